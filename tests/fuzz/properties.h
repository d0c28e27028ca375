/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What must hold of the parsers for any input. Each check returns NULL, or
 * what was broken. The fuzzer and KUnit both run these.
 */
#ifndef _SEGLCD_PROPERTIES_H
#define _SEGLCD_PROPERTIES_H

#include <linux/bitops.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <linux/string.h>

#include "core/parse.h"
#include "text/layout/layout.h"
#include "text/layout/stream.h"

/* The longest input that is looked at */
#define TEST_BYTES	256

/* Feed all the bytes, as a writer does. Return whether any were part of too long a line. */
static bool feed_all(struct seglcd_stream *stream, const char *bytes, size_t count)
{
	const char *end = bytes + count;
	unsigned int events, seen = 0;

	while (bytes < end) {
		events = seglcd_stream_feed(stream, &bytes, end);
		if (events & SEGLCD_STREAM_SWITCH)
			seglcd_stream_switch(stream);
		seen |= events;
	}

	return seen & SEGLCD_STREAM_TOO_LONG;
}

/* Whole or a byte at a time, the result is the same clean, bounded line. */
static const char *check_stream(const u8 *data, size_t size)
{
	static char storage[2][SEGLCD_STREAM_BYTES], flood[SEGLCD_MAX_TEXT - 8];
	static char undo[SEGLCD_STREAM_BYTES];
	struct seglcd_stream whole, split, saved;
	unsigned int i, len, split_len;
	const char *text, *split_text;
	bool ret, split_ret = false;

	seglcd_stream_init(&whole, storage[0]);
	seglcd_stream_init(&split, storage[1]);

	/* Bring the length limit within reach of a short input. */
	if (size && data[0] == 0xff) {
		memset(flood, '8', sizeof(flood));
		feed_all(&whole, flood, sizeof(flood));
		feed_all(&split, flood, sizeof(flood));
	}

	ret = feed_all(&whole, (const char *)data, size);
	for (i = 0; i < size; i++)
		split_ret |= feed_all(&split, (const char *)data + i, 1);

	text = seglcd_stream_text(&whole, &len);
	split_text = seglcd_stream_text(&split, &split_len);
	if (ret != split_ret || len != split_len || memcmp(text, split_text, len))
		return "splitting changed the result";
	if (whole.notice != split.notice || (whole.notice && !whole.started))
		return "a notice is lost";
	if (len > SEGLCD_MAX_TEXT || (ret && len > size))
		return "too long a line is shown";

	for (i = 0; i < len; i++)
		if ((u8)text[i] < ' ' || text[i] == 0x7f)
			return "a control byte got through";

	/* What a failed write did can be taken back. */
	seglcd_stream_save(&split, &saved, undo);
	feed_all(&split, (const char *)data, size);
	seglcd_stream_restore(&split, &saved, undo);
	split_text = seglcd_stream_text(&split, &split_len);
	if (len != split_len || memcmp(text, split_text, len))
		return "a write was not undone";

	/* No state outlasts the end of a line. */
	feed_all(&whole, "\n42", 3);
	text = seglcd_stream_text(&whole, &len);

	return len == 2 && !memcmp(text, "42", 2) ? NULL : "the next line is spoilt";
}

static unsigned int count_numerals(const u8 *chars, size_t len)
{
	unsigned int numerals = 0;

	while (len--)
		numerals += seglcd_is_digit(chars[len]);

	return numerals;
}

static unsigned int count_points(const u8 *chars, size_t len)
{
	unsigned int points = 0;

	while (len--)
		points += seglcd_is_point(chars[len]);

	return points;
}

static bool is_drawn_figure(u8 c)
{
	return seglcd_is_raised(c) && c < SEGLCD_EXPONENT;
}

/* Every result is in the font, no numeral is made or lost, and shapes are kept. */
static const char *check_utf8(const u8 *data, size_t size)
{
	const char *bytes = (const char *)data;
	unsigned int i, again, kept, len = 0;
	static u8 chars[SEGLCD_MAX_CHARS(TEST_BYTES)];

	if (seglcd_decode(chars, &len, bytes, size))
		return "a text has the shape of none";

	for (i = 0; i < len; i++)
		if (!chars[i] || chars[i] == SEGLCD_UNLIT || chars[i] >= SEGLCD_CHARS)
			return "no font has this character";
	if (len > SEGLCD_MAX_CHARS(size) ||
	    count_numerals(chars, len) != count_numerals(data, size))
		return "numerals changed";

	again = len;
	if (seglcd_decode(chars, &again, bytes, size) != !!len || again != len)
		return "a text has not its own shape";

	for (i = 1; i < len; i++)
		if ((seglcd_is_digit(chars[i - 1]) && is_drawn_figure(chars[i])) ||
		    (seglcd_is_digit(chars[i]) && is_drawn_figure(chars[i - 1])))
			return "a raised figure joins a number";

	/* Degrees Celsius are two characters, and group marks may come back. */
	kept = seglcd_drop_char(bytes, size);
	len += count_points(data, size) - count_points(chars, len);
	seglcd_decode(chars, &again, bytes, kept);
	again += count_points(data, kept) - count_points(chars, again);

	return len - again > 2 || (len && again == len) ? "backspace missed" : NULL;
}

#define TEST_DIGITS	7
#define TEST_SIGN	(TEST_DIGITS * SEGLCD_PARTS)

/* A text on a row, in a font that can be read back: a glyph is its character. */
struct test_line {
	struct seglcd_digit digits[TEST_DIGITS];
	unsigned long places[SEGLCD_PLACE_SETS];
	struct seglcd_row row;
	struct seglcd_text text;
	u32 cells[TEST_DIGITS];
	u8 scratch[SEGLCD_SCRATCH(TEST_DIGITS)];
	u8 chars[SEGLCD_MAX_CHARS(TEST_BYTES)];
};

/* Wire a row as the first bytes say, and place the rest on it. */
static void make_line(struct test_line *line, const u8 *data, size_t size)
{
	struct seglcd_row *row = &line->row;
	unsigned int i, part;

	memset(line, 0, sizeof(*line));
	row->digits = line->digits;
	row->places = line->places;
	row->num_digits = 1 + data[0] % TEST_DIGITS;
	row->segments = 7;
	row->minus = data[0] & 2 ? TEST_SIGN : SEGLCD_NO_ELEMENT;
	row->plus[0] = data[0] & 4 ? TEST_SIGN + 1 : SEGLCD_NO_ELEMENT;
	row->plus[1] = SEGLCD_NO_ELEMENT;
	for (i = 0; i < SEGLCD_CHARS; i++)
		row->glyphs[i] = i == ' ' ? 0 : i;

	for (i = 0; i < row->num_digits; i++) {
		struct seglcd_digit *digit = &line->digits[i];
		u8 has = i + 1 < size ? data[i + 1] : 0;
		u32 parts = has & 4 ? '1' : BIT(row->segments) - 1;

		digit->complete = !(has & 4);
		parts |= (has & 3) << SEGLCD_POINT;
		for (part = 0; part < SEGLCD_PARTS; part++)
			digit->element[part] = parts & BIT(part) ? i * SEGLCD_PARTS + part :
								   SEGLCD_NO_ELEMENT;
	}
	seglcd_row_update_places(row);

	line->text = (struct seglcd_text) {
		.row = row, .cells = line->cells, .scratch = line->scratch,
		.chars = line->chars, .align_right = data[0] & 1,
		.overflow = (data[0] >> 4) % 3,
	};
	if (size > i + 1)
		seglcd_text_set(&line->text, line->chars, (const char *)data + i + 1,
				size - i - 1);
	seglcd_text_place(&line->text);
}

/* Read the glass, without its blanks and with all marks alike. Return the length. */
static unsigned int read_line(const struct test_line *line, u8 *seen)
{
	unsigned long frame[TEST_SIGN / BITS_PER_LONG + 1] = {};
	unsigned int i, part, len = 0;

	seglcd_text_draw(&line->text, frame);
	if (test_bit(TEST_SIGN, frame) || test_bit(TEST_SIGN + 1, frame))
		seen[len++] = test_bit(TEST_SIGN, frame) ? '-' : SEGLCD_PLUS;

	for (i = 0; i < TEST_SIGN; i += SEGLCD_PARTS) {
		u8 c = 0;

		for (part = 0; part < 7; part++)
			c |= test_bit(i + part, frame) << part;
		if (c)
			seen[len++] = c == ',' || c == ':' ? '.' : c;
		for (part = SEGLCD_POINT; part <= SEGLCD_COLON; part++)
			if (test_bit(i + part, frame))
				seen[len++] = '.';
	}

	return len;
}

/* Is what was read the number, rounded half away from zero? Zeros aside. */
static bool is_rounding(const struct seglcd_reading *number, const u8 *seen, unsigned int len)
{
	unsigned int i, shown = 0, wanted = 0;
	struct seglcd_reading read;

	if (!seglcd_reading_parse(&read, seen, len - number->unit_len))
		return false;

	for (i = 0; i < read.whole_len + read.decimals_len; i++)
		shown = 10 * shown + read.whole[i + (i >= read.whole_len)] - '0';
	for (i = 0; i < number->whole_len + read.decimals_len; i++)
		wanted = 10 * wanted + number->whole[i + (i >= number->whole_len)] - '0';
	if (read.decimals_len < number->decimals_len)
		wanted += number->decimals[read.decimals_len] >= '5';

	if (read.exponent_len != number->exponent_len ||
	    memcmp(read.exponent, number->exponent, read.exponent_len))
		return false;

	return shown == wanted && (!shown || read.sign == number->sign);
}

/* A text that stands still reads back as itself, less any leading 0, its rounding, or dashes. */
static const char *check_layout(const u8 *data, size_t size)
{
	u8 seen[1 + SEGLCD_CHARS_IN_CELL * TEST_DIGITS];
	static struct test_line line;
	struct seglcd_text *text = &line.text;
	unsigned int i, len, wanted = 0;
	struct seglcd_reading number;
	static u8 plain[SEGLCD_MAX_CHARS(TEST_BYTES)];

	if (!size)
		return NULL;

	make_line(&line, data, size);

	for (i = 0; text->scrolls && i < 2 * text->start.len + 2; i++) {
		seglcd_text_step(text);
		seglcd_text_window(text, true);
		for (len = 0; len < line.row.num_digits; len++)
			if (text->cells[len] && !line.digits[len].complete)
				return "it scrolls over a partial digit";
		if (line.row.minus != SEGLCD_NO_ELEMENT && !seglcd_text_has_passed(text) &&
		    seglcd_reading_parse(&number, line.chars, text->len) &&
		    (number.sign == '-') != (text->sign == '-'))
			return "a reading scrolls with the wrong sign";
	}
	if (text->scrolls)
		return text->overflow == SEGLCD_ONCE && line.row.num_complete &&
		       !seglcd_text_has_passed(text) ? "once never ends" : NULL;

	for (i = 0; i < text->start.len; i++)
		if (line.chars[i] != ' ')
			plain[wanted++] = line.chars[i] == ',' || line.chars[i] == ':' ?
					  '.' : line.chars[i];

	len = read_line(&line, seen);
	if (len == wanted && !memcmp(seen, plain, len))
		return NULL;
	if (len == wanted - 1 && *plain == '0' && !memcmp(seen, plain + 1, len) &&
	    seglcd_is_digit(plain[1]))
		return NULL;
	if (text->overflow != SEGLCD_ROUND ||
	    !seglcd_reading_parse(&number, line.chars, text->start.len))
		return "it reads as something else";

	if (!count_numerals(seen, len))
		return len == line.row.num_complete ? NULL : "neither number nor dashes";

	for (i = number.unit_len; i--;)
		number.unit_len -= number.unit[i] == ' ';

	return is_rounding(&number, seen, len) ? NULL : "it is rounded wrongly";
}

/* Is each of some characters in one of the symbols that are lit? */
static bool is_made_of(const struct seglcd_symbols *symbols, const unsigned long *lit,
		       const u8 *chars, unsigned int len)
{
	unsigned int i;
	bool found;

	while (len--) {
		u8 c = seglcd_is_raised(chars[len]) ? '0' + chars[len] % 10 : chars[len];

		found = c == ' ';
		for_each_set_bit(i, lit, symbols->count)
			found |= !!memchr(symbols->list[i].text, c == SEGLCD_DEGREE ? 'd' : c,
					  symbols->list[i].len);
		if (!found)
			return false;
	}

	return true;
}

/* Only symbols are taken off a text, a number is left, and none is cut. */
static const char *check_symbols(const u8 *data, size_t size)
{
	static const struct seglcd_symbol all[] = {
		{ "k", 1, 0 }, { "m", 1, 1 }, { "/", 1, 2 }, { "h", 1, 3 }, { "$", 1, 4 },
		{ "km/h", 4, 5 }, { "m3", 2, 6 }, { "degC", 4, 7 }, { "deg", 3, 8 },
		{ "2", 1, 9 }, { "-", 1, 10 }, { ".", 1, 11 },
	};
	unsigned long lit[BITS_TO_LONGS(SEGLCD_MAX_SYMBOLS)] = {};
	struct seglcd_symbols symbols = { all };
	static u8 chars[SEGLCD_MAX_CHARS(TEST_BYTES)];
	struct seglcd_span left, number = {};
	unsigned int len = 0;

	if (!size)
		return NULL;

	symbols.count = ARRAY_SIZE(all) - data[0] % 4;
	seglcd_decode(chars, &len, (const char *)data + 1, size - 1);
	left = seglcd_symbols_find(&symbols, chars, len, lit);

	if (left.first > left.end || left.end > len)
		return "what is left is outside the text";
	if (left.end - left.first == len)
		return *lit ? "a symbol is lit and on the digits too" : NULL;
	if (!seglcd_number_next(chars + left.first, left.end - left.first, &number))
		return "no number is left";
	if (seglcd_splits_number(chars, len, left.first) ||
	    seglcd_splits_number(chars, len, left.end))
		return "a number is cut";

	return is_made_of(&symbols, lit, chars, left.first) &&
	       is_made_of(&symbols, lit, chars + left.end, len - left.end) ?
	       NULL : "text is lost";
}

/* Only plain decimals are taken, and only zero is zero. */
static const char *check_hz(const u8 *data, size_t size)
{
	char text[24] = "";
	size_t len;
	u64 uhz;

	memcpy(text, data, size < sizeof(text) ? size : sizeof(text) - 1);
	if (seglcd_parse_hz(text, &uhz))
		return NULL;

	len = strspn(text, "0123456789.");
	if (!strpbrk(text, "0123456789") || strchr(text, '.') != strrchr(text, '.') ||
	    (text[len] && strcmp(text + len, "\n")))
		return "it took what is no number";

	return !uhz == !strpbrk(text, "123456789") ? NULL : "zero is confused";
}

#endif /* _SEGLCD_PROPERTIES_H */
