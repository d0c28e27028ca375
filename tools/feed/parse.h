/* SPDX-License-Identifier: GPL-2.0-only */
/* The parsers of seglcd-feed. They do no I/O, so they can be tested and fuzzed alone. */
#ifndef FEED_PARSE_H
#define FEED_PARSE_H

#include <stdbool.h>
#include <stddef.h>

/* The most bytes in one input line, including its newline, and the most read from a file */
#define INPUT_SIZE	65536
#define MAX_JSON_DEPTH	32
/* The most bytes in a value. Longer text is truncated, and a longer number is rejected. */
#define MAX_TEXT	1000

#define DIGITS		"0123456789"

/* Why a source has no value. report_problem() has the messages. */
enum problem {
	NO_PROBLEM,
	NO_INPUT,
	MISSING,
	READ_FAILED,
	STALE,
	NO_TEXT,
	TOO_LONG,
	NO_MATCH,
	NO_FIELD,
	NO_KEY,
	BAD_JSON,
	JSON_TOO_DEEP,
	NOT_A_NUMBER,
	AMBIGUOUS_COMMA,
	OUT_OF_RANGE,
};

/* The options --match, --field and --key. Each is NULL or 0 if it was not given. */
struct selector {
	const char *match;
	unsigned int field;
	const char *key;
};

/* number.c */
const char *parse_number(const char *text, double *number);
bool parse_plain_number(const char *text, double *number);
enum problem parse_reading(const char *text, double *number);
char format_conversion(const char *format);
bool format_number(char *out, size_t size, const char *format, double number);

/* select.c */
void clean_text(char *text, size_t len);
enum problem select_value(const struct selector *selector, const char *input, size_t len,
			  bool newest, char *out);

/* json.c */
enum problem json_extract(char *text, const char *key);

/* words.c */
int split_words(char *text, char **words);

#endif
