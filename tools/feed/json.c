// SPDX-License-Identifier: GPL-2.0-only
/*
 * Extract one member from a JSON object, for --key.
 *
 * The parser walks the whole object, so that a truncated message is rejected instead of giving
 * a truncated number. The "path" argument is the part of the key that is still to be matched.
 * For the key "a.b" in {"a": {"b": 1}, "c": 2}, the path is "a.b" at the top, "b" inside a, ""
 * at the wanted value, and NULL at c.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

struct json {
	char *pos;
	const char *match;	/* the wanted value, or NULL */
	size_t match_len;
	bool too_deep;
};

static bool parse_value(struct json *json, const char *path, int depth);

/* Skip spaces. If the next character is @c, skip it too and return true. */
static bool accept(struct json *json, char c)
{
	json->pos += strspn(json->pos, " ");
	if (*json->pos != c)
		return false;

	json->pos++;

	return true;
}

/* Decode the four digits of a \u escape to UTF-8. Return the new end of @out, or NULL. */
static char *decode_unicode(struct json *json, char *out)
{
	char hex[5] = "";
	unsigned long code;

	for (int i = 0; i < 4; i++) {
		if (!isxdigit((unsigned char)*json->pos))
			return NULL;
		hex[i] = *json->pos++;
	}

	code = strtoul(hex, NULL, 16);
	if (code < 0x80) {
		*out++ = code ?: ' ';
	} else if (code >= 0xd800 && code < 0xe000) {
		/* The display cannot draw any character that needs a surrogate pair. */
		*out++ = '?';
	} else {
		if (code < 0x800) {
			*out++ = 0xc0 | code >> 6;
		} else {
			*out++ = 0xe0 | code >> 12;
			*out++ = 0x80 | (code >> 6 & 0x3f);
		}
		*out++ = 0x80 | (code & 0x3f);
	}

	return out;
}

/* Decode a string in place, from after its opening quote. Return it, or NULL. */
static char *parse_string(struct json *json)
{
	char *start = json->pos, *out = start;

	while (out && *json->pos) {
		char c = *json->pos++;

		if (c == '"') {
			*out = '\0';
			return start;
		}
		if (c != '\\') {
			*out++ = c;
			continue;
		}

		c = *json->pos++;
		if (c == 'u')
			out = decode_unicode(json, out);
		else if (c && strchr("\"\\/bfnrt", c))
			*out++ = isalpha(c) ? ' ' : c;	/* \n, \t etc. become spaces */
		else
			break;
	}

	return NULL;
}

/* Return what remains of @path inside the member @name, or NULL if @path goes elsewhere. */
static const char *descend(const char *path, const char *name)
{
	size_t len = strlen(name);

	if (!path || !*path || strncmp(path, name, len))
		return NULL;
	if (path[len] == '.' && path[len + 1])
		return path + len + 1;

	return path[len] ? NULL : "";
}

/* Parse an object or array up to @close. An array's members are named 0, 1 and so on. */
static bool parse_members(struct json *json, const char *path, int depth, char close)
{
	unsigned int index = 0;
	char number[12];

	json->too_deep = depth > MAX_JSON_DEPTH;
	if (json->too_deep)
		return false;
	if (accept(json, close))
		return true;

	do {
		const char *name = number;

		if (close == ']') {
			snprintf(number, sizeof(number), "%u", index++);
		} else {
			name = accept(json, '"') ? parse_string(json) : NULL;
			if (!name || !accept(json, ':'))
				return false;
		}
		if (!parse_value(json, descend(path, name), depth))
			return false;
	} while (accept(json, ','));

	return accept(json, close);
}

static bool parse_value(struct json *json, const char *path, int depth)
{
	const char *start;
	size_t len;

	if (accept(json, '{'))
		return parse_members(json, path, depth + 1, '}');
	if (accept(json, '['))
		return parse_members(json, path, depth + 1, ']');

	if (accept(json, '"')) {
		start = parse_string(json);
		if (!start)
			return false;
		len = strlen(start);
	} else {
		/* A number, true, false or null. The caller checks a number's syntax. */
		start = json->pos;
		len = strcspn(start, " ,:\"{}[]");
		if (!len)
			return false;
		json->pos += len;
		if (len == 4 && !memcmp(start, "null", 4))
			return true;
	}

	if (path && !*path) {
		json->match = start;
		json->match_len = len;
	}

	return true;
}

/* Replace the JSON in @text, which has no control characters, with the value of member @key. */
enum problem json_extract(char *text, const char *key)
{
	struct json json = { .pos = text };

	if ((*text != '{' && *text != '[') || !parse_value(&json, key, 0))
		return json.too_deep ? JSON_TOO_DEEP : BAD_JSON;
	if (!json.match)
		return NO_KEY;

	memmove(text, json.match, json.match_len);
	clean_text(text, json.match_len);

	return *text ? NO_PROBLEM : NO_TEXT;
}
