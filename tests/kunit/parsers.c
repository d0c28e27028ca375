// SPDX-License-Identifier: GPL-2.0-only
/* The parsers and the layout: known answers, and the fuzzer's properties */
#include <kunit/test.h>
#include <linux/prandom.h>

#include "core/rate.c"
#include "text/layout/cells.c"
#include "text/layout/chars.c"
#include "text/layout/font.c"
#include "text/layout/groups.c"
#include "text/layout/layout.c"
#include "text/layout/number.c"
#include "text/layout/row.c"
#include "text/layout/stream.c"
#include "text/layout/symbols.c"

#include "properties.h"

#define ROUNDS	1500

/* Random input, rich in the bytes that mean something to the parser. */
static void try_property(struct kunit *test, const char *(*check)(const u8 *, size_t),
			 const char *alphabet)
{
	unsigned int round, i, len;
	struct rnd_state rnd;
	const char *broken;
	u8 data[40];

	prandom_seed_state(&rnd, 1);

	for (round = 0; round < ROUNDS; round++) {
		len = prandom_u32_state(&rnd) % sizeof(data);
		for (i = 0; i < len; i++) {
			u32 r = prandom_u32_state(&rnd);

			data[i] = r % 16 ? alphabet[(r >> 8) % strlen(alphabet)] : r >> 8;
		}

		broken = check(data, len);
		KUNIT_ASSERT_NULL_MSG(test, broken, "%s: %*ph", broken, len, data);
	}
}

static void stream_properties(struct kunit *test)
{
	try_property(test, check_stream, "\e\e[[L]xy0;m12GHJ\b\r\n\f\t\a\\\xff");
}

static void utf8_properties(struct kunit *test)
{
	try_property(test, check_utf8, "1\xc2\xb0\xe2\x88\x92\xcc\x81\xed\xa0\xf0\x9f\xf4");
	try_property(test, check_utf8, "111111,,.\xb2\xdf");
}

static void layout_properties(struct kunit *test)
{
	try_property(test, check_layout, "118..:: -\x01\x02\x03\x05\x11\x21");
	try_property(test, check_layout, "\x22\x26\x2d 0459959.-e");
}

static void symbol_properties(struct kunit *test)
{
	try_property(test, check_symbols, "\x01\x02\x03 1123.:-kkmm/h$");
}

static void hz_properties(struct kunit *test)
{
	try_property(test, check_hz, "0000159.\n");
}

static void known_rates(struct kunit *test)
{
	static const struct { const char *text; u64 uhz; } rates[] = {
		{ "0", 0 }, { "1.5625\n", 1562500 }, { ".5", 500000 }, { "2.", 2000000 },
		{ "0.00000000001", 1 }, { "4294967295", 4294967295000000 },
	};
	unsigned int i;
	u64 uhz = 0;

	for (i = 0; i < ARRAY_SIZE(rates); i++) {
		KUNIT_EXPECT_EQ(test, seglcd_parse_hz(rates[i].text, &uhz), 0);
		KUNIT_EXPECT_EQ(test, uhz, rates[i].uhz);
	}
}

/* Overlong forms, surrogates and what lies past Unicode are Latin-1 bytes. */
static void invalid_utf8(struct kunit *test)
{
	static const char * const cases[][2] = {
		{ "\xc0\xae", "A?" }, { "\xe0\x80\xb0", "a?\1" }, { "\xed\xa0\xba", "i \1" },
		{ "\xf4\x90\x80\x80", "o???" }, { "\xe2\x88", "a?" }, { "\xf0\x9f\x98\x80", "?" },
	};
	unsigned int i, len = 0;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		char drawn[8] = "";

		seglcd_decode(drawn, &len, cases[i][0], strlen(cases[i][0]));
		KUNIT_EXPECT_STREQ(test, drawn, cases[i][1]);
	}
}

static struct kunit_case parser_cases[] = {
	KUNIT_CASE(stream_properties),
	KUNIT_CASE(utf8_properties),
	KUNIT_CASE(layout_properties),
	KUNIT_CASE(symbol_properties),
	KUNIT_CASE(hz_properties),
	KUNIT_CASE(known_rates),
	KUNIT_CASE(invalid_utf8),
	{ }
};

static struct kunit_suite parser_suite = {
	.name = "seglcd-parsers",
	.test_cases = parser_cases,
};

kunit_test_suite(parser_suite);
