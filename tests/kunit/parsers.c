// SPDX-License-Identifier: GPL-2.0-only
/*
 * KUnit tests of the driver's parsers and text layout
 *
 * Most tests give random input to a check in tests/fuzz/properties.h, which the fuzzer
 * also uses. The last two tests compare the results for fixed inputs with known
 * answers.
 */
#include <kunit/test.h>
#include <linux/prandom.h>

#include "core/rate.c"
#include "text/layout/caps.c"
#include "text/layout/chars.c"
#include "text/layout/font.c"
#include "text/layout/layout.c"
#include "text/layout/number.c"
#include "text/layout/placement.c"
#include "text/layout/stream.c"
#include "text/layout/symbols.c"
#include "text/layout/thousands.c"

#include "properties.h"

#define ROUNDS	1500

/*
 * Call @check with ROUNDS random inputs. On average, 15 of 16 bytes come from
 * @alphabet, which lists the bytes that are significant to the code under test. A byte
 * that is repeated in @alphabet is chosen more often. @check returns NULL, or a message
 * that describes the failure.
 */
static void check_random_inputs(struct kunit *test, const char *(*check)(const u8 *, size_t),
				const char *alphabet)
{
	unsigned int round, i, len;
	struct rnd_state rnd;
	const char *failure;
	u8 data[40];

	prandom_seed_state(&rnd, 1);

	for (round = 0; round < ROUNDS; round++) {
		len = prandom_u32_state(&rnd) % sizeof(data);
		for (i = 0; i < len; i++) {
			u32 r = prandom_u32_state(&rnd);

			data[i] = r % 16 ? alphabet[(r >> 8) % strlen(alphabet)] : r >> 8;
		}

		failure = check(data, len);
		KUNIT_ASSERT_NULL_MSG(test, failure, "%s: %*ph", failure, len, data);
	}
}

static void stream_properties(struct kunit *test)
{
	check_random_inputs(test, check_stream, "\e\e[[L]xy0;m12GHJ\b\r\n\f\t\a\\\xff");
}

static void utf8_properties(struct kunit *test)
{
	check_random_inputs(test, check_utf8, "1\xc2\xb0\xe2\x88\x92\xcc\x81\xed\xa0\xf0\x9f\xf4");
	check_random_inputs(test, check_utf8, "111111,,.\xb2\xdf");
}

/* The first bytes of an input select the wiring of the digits, hence the hex escapes. */
static void layout_properties(struct kunit *test)
{
	check_random_inputs(test, check_layout, "118..:: -\x01\x02\x03\x05\x11\x21");
	check_random_inputs(test, check_layout, "\x22\x26\x2d 0459959.-e");
}

static void symbol_properties(struct kunit *test)
{
	check_random_inputs(test, check_symbols, "\x01\x02\x03 1123.:-kkmm/h$");
}

static void hz_properties(struct kunit *test)
{
	check_random_inputs(test, check_hz, "0000159.\n");
}

/* Check the conversion from a frequency in hertz, as text, to microhertz. */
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

/*
 * Check that invalid UTF-8 is decoded as Latin-1, one byte at a time. The cases are two
 * overlong forms, a surrogate, a value beyond Unicode and a truncated sequence. The
 * last case is valid, and so becomes a single "?". In the expected texts, \1 is
 * SEGLCD_DEGREE.
 */
static void invalid_utf8(struct kunit *test)
{
	static const char * const cases[][2] = {
		{ "\xc0\xae", "A?" }, { "\xe0\x80\xb0", "a?\1" }, { "\xed\xa0\xba", "i \1" },
		{ "\xf4\x90\x80\x80", "o???" }, { "\xe2\x88", "a?" }, { "\xf0\x9f\x98\x80", "?" },
	};
	unsigned int i, len = 0;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		char decoded[8] = "";

		seglcd_decode(decoded, &len, cases[i][0], strlen(cases[i][0]));
		KUNIT_EXPECT_STREQ(test, decoded, cases[i][1]);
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
