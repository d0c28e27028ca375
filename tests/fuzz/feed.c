// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer entry point for the parsers of seglcd-feed
 *
 * seglcd-feed reads values from sensors, files and pipes, and shows them on a display.
 * run.py compiles this file once for each check_*() function, with the macro CHECK set
 * to the function's name. Each buffer has exactly the size that the parser requires, so
 * that AddressSanitizer catches any overrun.
 */
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

/* Return a NUL-terminated copy of @data. */
static char *copy_text(const char *data, size_t size)
{
	char *text = calloc(size + 1, 1);

	return memcpy(text, data, size);
}

/*
 * Check select_value(), which extracts a value from its input. The value must not be
 * empty or start with a space. It must not contain control characters, so that the
 * input cannot send escape sequences to the display.
 */
void check_select(const char *data, size_t size)
{
	static const struct selector selectors[] = {
		{}, { .match = "a/b" }, { .field = 2 }, { .match = "t=", .field = 1 },
		{ .key = "a" }, { .key = "a.0.b" }, { .match = "a/b", .key = "a.b" },
	};
	char *out = malloc(size + 1);

	/* Try each selector twice, with the argument "newest" false and then true. */
	for (size_t i = 0; i < 2 * sizeof(selectors) / sizeof(*selectors); i++) {
		if (select_value(&selectors[i / 2], data, size, i % 2, out))
			continue;

		assert(*out && *out != ' ');
		for (char *c = out; *c; c++)
			assert(!iscntrl((unsigned char)*c));
	}
	free(out);
}

/*
 * Check the handling of numbers, using the input first as a number and then as a
 * format. An accepted number must be finite. An accepted format must be safe to pass to
 * printf().
 */
void check_number(const char *data, size_t size)
{
	char *text = copy_text(data, size), out[64], conversion = format_conversion(text);
	double number;

	if (!parse_reading(text, &number))
		assert(isfinite(number) && strpbrk(text, DIGITS));

	if (conversion && conversion != 's' && format_number(out, sizeof(out), text, -21.5))
		assert(strchr(out, '-') && strchr(out, '2'));
	free(text);
}

/* Check that split_words() stores the words one after another, from the start of its input. */
void check_words(const char *data, size_t size)
{
	char *text = copy_text(data, size), *end = text;
	char **words = calloc(strlen(text) / 2 + 1, sizeof(*words));
	int count = split_words(text, words);

	for (int i = 0; i < count; i++) {
		assert(words[i] == end);
		end += strlen(end) + 1;
	}
	free(words);
	free(text);
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	CHECK(data, size);

	return 0;
}
