// SPDX-License-Identifier: GPL-2.0-only
/* Split an argument file from /etc/seglcd into words. */
#include <ctype.h>
#include <string.h>

#include "parse.h"

/* Remove carriage returns, and the lines that start with "#". */
static void strip_comments(char *text)
{
	bool line_start = true;
	char *out = text;

	for (; *text; text++) {
		if (line_start && *text == '#') {
			text += strcspn(text, "\n") - 1;
		} else if (*text != '\r') {
			line_start = *text == '\n' || (line_start && isspace((unsigned char)*text));
			*out++ = *text;
		}
	}
	*out = '\0';
}

/*
 * Split @text in place, with the quoting rules of xargs(1). Return the number of
 * words, or -1 if a quote is not closed on its line. @words must have room for
 * strlen(@text) / 2 + 1 pointers.
 */
int split_words(char *text, char **words)
{
	bool in_word = false;
	char *out = text;
	int count = 0;

	strip_comments(text);

	while (*text) {
		char c = *text++;

		/* A backslash at the end of a line is allowed, but is not needed. */
		if (strchr(" \t\n", c) || (c == '\\' && (*text == '\n' || !*text))) {
			if (in_word)
				*out++ = '\0';
			in_word = false;
			continue;
		}

		if (!in_word)
			words[count++] = out;
		in_word = true;

		if (c == '\'' || c == '"') {
			while (*text && *text != c && *text != '\n')
				*out++ = *text++;
			if (*text++ != c)
				return -1;
		} else {
			*out++ = c == '\\' ? *text++ : c;
		}
	}
	*out = '\0';

	return count;
}
