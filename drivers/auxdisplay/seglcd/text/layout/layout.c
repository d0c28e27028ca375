// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: standing still, rounding and scrolling
 *
 * The one aim is that a number never reads as another number. A scroll step
 * looks at no more of a text than the row can show.
 */
#include <linux/array_size.h>
#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

#define SEGLCD_USUAL_FALLBACKS		(SEGLCD_STRAY_MARKS | SEGLCD_SPACE_COLON)
/* After this many tries at rounding, skip down to this many decimals. */
#define SEGLCD_ROUNDINGS	8U

/* The combinations of fallbacks, strictest first */
static const u8 seglcd_tries[] = {
	0,
	SEGLCD_TIME_COLON,
	SEGLCD_TIME_COLON | SEGLCD_STRAY_MARKS,
	SEGLCD_STRAY_MARKS,
	SEGLCD_SPACE_COLON,
	SEGLCD_SPACE_COLON | SEGLCD_TIME_COLON,
	SEGLCD_SPACE_COLON | SEGLCD_TIME_COLON | SEGLCD_STRAY_MARKS,
	SEGLCD_SPACE_COLON | SEGLCD_STRAY_MARKS,
};

static bool seglcd_has_time(const u8 *chars, unsigned int len)
{
	unsigned int pos;

	for (pos = 0; pos < len; pos++)
		if (seglcd_time_colon_at(chars, len, pos))
			return true;

	return false;
}

/*
 * Fill the cells if some characters can stand still. The fallbacks that are
 * @allowed are tried in each combination, on top of those @taken.
 */
static bool seglcd_fit(struct seglcd_text *text, const u8 *chars, unsigned int len,
		       unsigned int allowed, unsigned int taken)
{
	const struct seglcd_row *row = text->row;
	struct seglcd_cursor at = { chars, len };
	unsigned int i, fallbacks;
	int first = -1;

	if (len && seglcd_is_sign(*chars))
		at.pos = (*chars == '-' ? row->minus : row->plus[0]) != SEGLCD_NO_ELEMENT;
	if (len - at.pos > SEGLCD_CHARS_IN_CELL * row->num_digits)
		return false;

	for (i = 0; i < ARRAY_SIZE(seglcd_tries) && first < 0; i++) {
		/* Most texts fit at once, so look for a time only after that. */
		if (i == 1 && !(taken & SEGLCD_POINT_COLON) && seglcd_has_time(chars, len))
			allowed |= SEGLCD_TIME_COLON;

		fallbacks = seglcd_tries[i] | taken;
		if (!(seglcd_tries[i] & ~allowed))
			first = seglcd_cells_place(row, chars + at.pos, len - at.pos,
						   fallbacks, text->align_right);
	}
	if (first < 0)
		return false;

	text->sign = at.pos ? *chars : 0;
	for (i = 0; i < row->num_digits; i++)
		text->cells[i] = i < first || at.pos == len ? 0 :
				 seglcd_cell_take(row, &row->digits[i], &at, fallbacks);

	return true;
}

/* Try a reading without the spaces around it, then without those inside too. */
static bool seglcd_fit_reading(struct seglcd_text *text,
			       const struct seglcd_reading *reading,
			       unsigned int decimals, unsigned int allowed)
{
	unsigned int room = SEGLCD_SCRATCH(text->row->num_digits);
	unsigned int len, gap = reading->gap;

	for (;;) {
		len = seglcd_reading_format(reading, decimals, gap, text->scratch, room);
		if (len && seglcd_fit(text, text->scratch, len, allowed, 0))
			return true;

		/* Right after the number, an S would be taken for a 5. */
		if (gap > 1 && seglcd_looks_like_digit(text->row->glyphs, *reading->unit))
			gap = 1;
		else if (gap && !seglcd_looks_like_digit(text->row->glyphs, *reading->unit))
			gap = 0;
		else
			return false;
	}
}

/* Try fewer and fewer decimals, from the most that the points leave room for. */
static bool seglcd_fit_rounded(struct seglcd_text *text, const struct seglcd_reading *reading)
{
	const struct seglcd_row *row = text->row;
	unsigned int tries, decimals = 0, place = reading->whole_len;

	while (place < row->num_digits &&
	       !test_bit(place, seglcd_row_places(row, SEGLCD_AFTER_POINT)))
		place++;
	if (place < row->num_digits && reading->decimals_len)
		decimals = min(row->num_digits - place, reading->decimals_len);

	for (tries = 0; decimals; decimals--) {
		/* Only a long row with odd gaps in it comes to this. */
		if (tries++ == SEGLCD_ROUNDINGS)
			decimals = min(decimals, SEGLCD_ROUNDINGS);

		if (seglcd_fit_reading(text, reading, decimals, SEGLCD_SPACE_COLON))
			return true;
	}

	return seglcd_fit_reading(text, reading, 0, SEGLCD_USUAL_FALLBACKS);
}

/* Try a time such as 07:30 with a blank for its first figure. */
static bool seglcd_fit_without_zero(struct seglcd_text *text, const u8 *chars, unsigned int len)
{
	if (len < 4 || len > SEGLCD_SCRATCH(text->row->num_digits) || chars[0] != '0' ||
	    !seglcd_is_digit(chars[1]) || !seglcd_is_digit(chars[3]) ||
	    (!seglcd_is_colon(chars[2]) && chars[2] != ' '))
		return false;

	memcpy(text->scratch, chars, len);
	text->scratch[0] = ' ';

	return seglcd_fit(text, text->scratch, len, SEGLCD_USUAL_FALLBACKS, 0);
}

/* Fill the cells with dashes, in place of a number that cannot be shown. */
void seglcd_text_dashes(struct seglcd_text *text)
{
	const struct seglcd_row *row = text->row;
	unsigned int i;

	text->sign = 0;
	for (i = 0; i < row->num_digits; i++)
		text->cells[i] = seglcd_row_can_show(row, i, '-') ? row->glyphs['-'] : 0;
}

static bool seglcd_fit_text(struct seglcd_text *text)
{
	const u8 *chars = text->start.chars;
	unsigned int allowed = SEGLCD_USUAL_FALLBACKS, len = text->start.len;
	struct seglcd_reading reading;
	bool rounds = text->overflow == SEGLCD_ROUND &&
		      seglcd_reading_parse(&reading, chars, len);

	/* Rather than give its point a digit, a number loses decimals. */
	if (rounds && reading.point)
		allowed = SEGLCD_SPACE_COLON;

	if (seglcd_fit(text, chars, len, allowed, 0))
		return true;

	if (seglcd_reading_parse(&reading, chars, len) &&
	    seglcd_fit_reading(text, &reading, SEGLCD_AS_WRITTEN, allowed))
		return true;

	if (!rounds)
		return seglcd_fit(text, chars, len, allowed, SEGLCD_POINT_COLON) ||
		       seglcd_fit_without_zero(text, chars, len);

	if (!seglcd_fit_rounded(text, &reading))
		seglcd_text_dashes(text);

	return true;
}

/**
 * seglcd_text_set() - take a new text, which seglcd_text_place() must then place
 * @text: the old one
 * @chars: the old characters, with room for SEGLCD_MAX_CHARS(@count)
 * @bytes: the new text
 * @count: its length
 *
 * Return: whether it keeps the scrolling position of the old one.
 */
bool seglcd_text_set(struct seglcd_text *text, u8 *chars, const char *bytes, unsigned int count)
{
	const struct seglcd_symbols *symbols = &text->row->symbols;
	bool same_shape = seglcd_decode(chars, &text->len, bytes, count);
	struct seglcd_span before = text->body;
	unsigned int pos;

	for (pos = 0; same_shape && pos < text->len; pos++)
		if (chars[pos] == SEGLCD_UNLIT &&
		    seglcd_space_is_needed(text->row->glyphs, chars, text->len, pos))
			chars[pos] = ' ';

	text->chars = chars;
	text->body = (struct seglcd_span) { 0, text->len };
	if (symbols->count) {
		memset(text->symbols, 0, sizeof(text->symbols));
		text->body = seglcd_symbols_find(symbols, chars, text->len, text->symbols);
	}

	if (same_shape && before.first == text->body.first && before.end == text->body.end &&
	    !seglcd_text_has_passed(text))
		return true;

	seglcd_text_rewind(text);

	return false;
}

bool seglcd_text_has_figure(const struct seglcd_text *text)
{
	unsigned int pos;

	for (pos = text->body.first; pos < text->body.end; pos++)
		if (seglcd_is_digit(text->chars[pos]))
			return true;

	return false;
}

/* Fill the cells of a text that can stand still, or else note that it scrolls. */
void seglcd_text_place(struct seglcd_text *text)
{
	struct seglcd_cursor *start = &text->start;
	struct seglcd_reading reading;

	start->chars = text->chars + text->body.first;
	start->len = text->body.end - text->body.first;

	text->spelt_out = false;
	text->scrolls = !seglcd_fit_text(text);
	if (!text->scrolls) {
		seglcd_text_rewind(text);
		return;
	}

	/* A symbol would stay lit beside each of the numbers in turn. */
	if (start->len < text->len && seglcd_has_several_numbers(start->chars, start->len)) {
		text->spelt_out = true;
		start->chars = text->chars;
		start->len = text->len;
	}

	/* A sign that scrolled out of sight would leave a positive number. */
	text->negative = text->row->minus != SEGLCD_NO_ELEMENT &&
			 seglcd_reading_parse(&reading, start->chars, start->len) &&
			 reading.sign == '-';
	if (text->negative) {
		start->len -= reading.whole - start->chars;
		start->chars = reading.whole;
	}

	if (start->pos > start->len)
		seglcd_text_rewind(text);
}

/* The next cell of a scrolling text, which starts again after one blank. */
static u32 seglcd_advance(const struct seglcd_text *text, const struct seglcd_digit *digit,
			  struct seglcd_cursor *at)
{
	if (at->pos < at->len)
		return seglcd_cell_take(text->row, digit, at,
					SEGLCD_STRAY_MARKS | SEGLCD_TIME_COLON);

	if (text->overflow != SEGLCD_ONCE)
		at->pos = 0;

	return 0;
}

/* Move a scrolling text on by one digit. */
void seglcd_text_step(struct seglcd_text *text)
{
	const struct seglcd_digit *digit = text->row->digits;

	if (!text->row->num_complete)
		return;

	while (!digit->complete)
		digit++;
	seglcd_advance(text, digit, &text->start);
}

/*
 * Does a window that ends at @end cut a number, miss a reading's, or change its
 * unit? It has a @gap if a digit within it had to stay blank.
 */
static bool seglcd_window_misleads(const struct seglcd_text *text, unsigned int end, bool gap)
{
	const struct seglcd_cursor *start = &text->start;
	const u8 *first = start->chars + start->pos, *cut = start->chars + end;
	struct seglcd_reading reading;

	if (seglcd_splits_number(start->chars, start->len, start->pos) ||
	    seglcd_splits_number(start->chars, start->len, end))
		return true;

	if (!seglcd_reading_parse(&reading, start->chars, start->len))
		return gap && seglcd_text_has_figure(text);

	if (gap || first > reading.whole || (first < cut && cut <= reading.whole))
		return true;

	return cut > reading.unit && cut < reading.unit + reading.unit_len &&
	       seglcd_is_letter(cut[-1]);
}

/* Fill the cells of a scrolling text. Unless it @moves, no number may read wrongly. */
void seglcd_text_window(struct seglcd_text *text, bool moves)
{
	bool passed = seglcd_text_has_passed(text);
	bool gap = false, begun = false, skipped = false;
	const struct seglcd_row *row = text->row;
	struct seglcd_cursor at = text->start;
	unsigned int i;

	text->sign = text->negative && !passed ? '-' : 0;

	for (i = 0; i < row->num_digits; i++) {
		u8 c = at.pos < at.len ? at.chars[at.pos] : ' ';
		u32 *cell = &text->cells[i];

		if (!row->digits[i].complete) {
			*cell = 0;
			skipped = begun;
			continue;
		}

		begun = true;
		gap |= skipped;
		*cell = seglcd_advance(text, &row->digits[i], &at);
		if (*cell & SEGLCD_ALL_SEGMENTS && !seglcd_row_can_show(row, i, c)) {
			*cell &= ~SEGLCD_ALL_SEGMENTS;
			gap = true;
		}
	}

	if (!moves && !passed && seglcd_window_misleads(text, at.pos, gap))
		seglcd_text_dashes(text);
}

/* Set the elements of the cells and the symbols in a frame. */
void seglcd_text_draw(const struct seglcd_text *text, unsigned long *frame)
{
	const struct seglcd_row *row = text->row;
	unsigned int i;

	if (text->sign)
		seglcd_row_draw_sign(row, text->sign, frame);
	if (row->symbols.count && !text->spelt_out && !seglcd_text_has_passed(text))
		seglcd_symbols_draw(&row->symbols, text->symbols, frame);

	for (i = 0; i < row->num_digits; i++)
		seglcd_digit_draw(&row->digits[i], text->cells[i], frame);
}
