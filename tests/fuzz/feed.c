// SPDX-License-Identifier: GPL-2.0-only
/* libFuzzer's entry to the parsers of seglcd-feed. CHECK names one of the functions below. */
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "parse.h"

/* Each buffer has exactly the size that the parser asks for, so that ASan sees any overrun. */
static char *copy_text(const char *data, size_t size)
{
	char *text = calloc(size + 1, 1);

	return memcpy(text, data, size);
}

/* Whatever is selected has no control characters, and so no escape sequences. */
void check_select(const char *data, size_t size)
{
	static const struct selector selectors[] = {
		{}, { .match = "a/b" }, { .field = 2 }, { .match = "t=", .field = 1 },
		{ .key = "a" }, { .key = "a.0.b" }, { .match = "a/b", .key = "a.b" },
	};
	char *out = malloc(size + 1);

	for (size_t i = 0; i < 2 * sizeof(selectors) / sizeof(*selectors); i++) {
		if (select_value(&selectors[i / 2], data, size, i % 2, out))
			continue;

		assert(*out && *out != ' ');
		for (char *c = out; *c; c++)
			assert(!iscntrl((unsigned char)*c));
	}
	free(out);
}

/* An accepted reading is finite, and an accepted format is safe to pass to printf(). */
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

/* The words lie inside the text, in order. */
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
