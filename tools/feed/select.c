// SPDX-License-Identifier: GPL-2.0-only
/* Pick one value out of lines of input, as --match, --field and --key ask. */
#include <ctype.h>
#include <string.h>

#include "parse.h"

/*
 * Replace control characters with spaces, so that input can never reach the
 * driver as an escape sequence. Then trim the spaces at both ends and terminate
 * the text. The buffer must have room for @len + 1 bytes.
 */
void clean_text(char *text, size_t len)
{
	size_t out_len = 0;

	for (size_t i = 0; i < len; i++) {
		char c = iscntrl((unsigned char)text[i]) ? ' ' : text[i];

		if (out_len || c != ' ')
			text[out_len++] = c;
	}

	while (out_len && text[out_len - 1] == ' ')
		out_len--;
	text[out_len] = '\0';
}

/* If the text from @line to @end starts with @word, return what follows. Otherwise return NULL. */
static const char *skip_word(const char *line, const char *end, const char *word)
{
	size_t len = strlen(word);

	while (line < end && isblank((unsigned char)*line))
		line++;

	if ((size_t)(end - line) < len || memcmp(line, word, len))
		return NULL;

	/* "home/hall" must not match "home/hallway", but "temp=" matches "temp=21". */
	line += len;
	if (line == end || isspace((unsigned char)*line) || line[-1] == '=' || line[-1] == ':')
		return line;

	return NULL;
}

/* Replace the trimmed @text with its word number @field. The first word is number 1. */
static enum problem extract_field(char *text, unsigned int field)
{
	const char *word = text;
	size_t len;

	while (--field && *word) {
		word += strcspn(word, " ");
		word += strspn(word, " ");
	}

	len = strcspn(word, " ");
	memmove(text, word, len);
	text[len] = '\0';

	return len ? NO_PROBLEM : NO_FIELD;
}

/*
 * Find the first matching line of @input, or the last one if @newest is set, and
 * copy the selected part of it to @out. @out must have room for @len + 1 bytes.
 */
enum problem select_value(const struct selector *selector, const char *input, size_t len,
			  bool newest, char *out)
{
	const char *input_end = input + len, *start = NULL, *stop = NULL, *end;

	for (const char *line = input; line < input_end; line = end + 1) {
		const char *rest = line;

		end = memchr(line, '\n', input_end - line) ?: input_end;
		if (selector->match)
			rest = skip_word(line, end, selector->match);
		if (!rest)
			continue;

		start = rest;
		stop = end;
		if (!newest)
			break;
	}
	if (!start)
		return len ? NO_MATCH : NO_TEXT;

	/* In a file (@newest is false), a JSON object may continue on the following lines. */
	if (selector->key && !newest)
		stop = input_end;

	memcpy(out, start, stop - start);
	clean_text(out, stop - start);
	if (!*out)
		return NO_TEXT;

	if (selector->key)
		return json_extract(out, selector->key);

	return selector->field ? extract_field(out, selector->field) : NO_PROBLEM;
}
