// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: fitting a text onto a line of digits, and scrolling a text
 *
 * line.c and notice.c call the seglcd_text_*() functions in this file. The result is a
 * pattern for each digit: a bitmask of the segments, decimal point and colon to light.
 * The main rule is that a number must never look like a different number.
 *
 * - A reading is a text that consists of one number and an optional unit.
 * - A symbol is a unit or word that is printed on the LCD panel, and that a text can
 *   light. The "body" of a text is the part that remains without its symbols.
 * - text->content holds all the characters that go on the digits, and the scroll
 *   position. The "window" is the part of the content that is visible.
 * - A fallback is a flag that allows a substitute if a text does not fit as written.
 *   For example, SEGLCD_POINT_IN_TIME shows "9:45" as "9.45" on a panel with no colon.
 * - A half step is an element after the last digit that is printed as ".5". A leading
 *   point is a decimal point before the first digit.
 * - A complete digit has all its outer and middle segments. A partial digit lacks some.
 *
 * seglcd_fit_text() tries the text as written, and then ever shorter forms of the text.
 * For example, take " 21.57 C" on four digits that all have a decimal point:
 *
 *	" 21.57 C"	needs 7 digits
 *	"21.57 C"	without the outer spaces, needs 6
 *	"21.57C"	without the space before the unit, needs 5
 *	"21.6C"		rounded, fits
 *
 * Rounding happens only in the overflow mode "round". In the other modes, this text
 * scrolls. A scroll step reads only the window, so a long text makes it no slower.
 */
#include <linux/array_size.h>
#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

#define SEGLCD_USUAL_FALLBACKS	(SEGLCD_PUNCT_OWN_DIGIT | SEGLCD_SPACE_AS_COLON)

/* These two limits bound the work of rounding; see seglcd_fit_rounded(). */
#define SEGLCD_ROUNDING_TRIES	8U
#define SEGLCD_FEW_DECIMALS	8U

/* The combinations of fallbacks in the order in which they are tried, strictest first */
static const u8 seglcd_fallback_order[] = {
	0,
	SEGLCD_POINT_IN_TIME,
	SEGLCD_POINT_IN_TIME | SEGLCD_PUNCT_OWN_DIGIT,
	SEGLCD_PUNCT_OWN_DIGIT,
	SEGLCD_SPACE_AS_COLON,
	SEGLCD_SPACE_AS_COLON | SEGLCD_POINT_IN_TIME,
	SEGLCD_SPACE_AS_COLON | SEGLCD_POINT_IN_TIME | SEGLCD_PUNCT_OWN_DIGIT,
	SEGLCD_SPACE_AS_COLON | SEGLCD_PUNCT_OWN_DIGIT,
};

/* Return whether @chars contains a colon between two numerals. */
static bool seglcd_has_time(const u8 *chars, unsigned int len)
{
	unsigned int pos;

	for (pos = 0; pos < len; pos++)
		if (seglcd_time_colon_at(chars, len, pos))
			return true;

	return false;
}

/*
 * Return whether the text at @cursor starts like ".5", and fits with that decimal point on
 * the leading point. The first numeral must then be on the first digit.
 */
static bool seglcd_fits_on_leading_point(const struct seglcd_line_caps *caps,
					 const struct seglcd_cursor *cursor, unsigned int fallbacks)
{
	const u8 *chars = cursor->chars + cursor->pos;
	unsigned int len = cursor->len - cursor->pos;

	return len > 1 && seglcd_is_point(chars[0]) && seglcd_is_numeral(chars[1]) &&
	       seglcd_find_start_digit(caps, chars + 1, len - 1, fallbacks, false) == 0;
}

/*
 * Try to fit @chars on the line without scrolling. On success, set the extras and the
 * patterns of @text and return true.
 *
 * The fallbacks in @forced apply to every attempt. The fallbacks in @allowed are added
 * only if needed. SEGLCD_POINT_IN_TIME is also allowed whenever @chars contains a time.
 */
static bool seglcd_fit(struct seglcd_text *text, const u8 *chars, unsigned int len,
		       unsigned int allowed, unsigned int forced)
{
	const struct seglcd_line_caps *caps = text->caps;
	struct seglcd_cursor cursor = { chars, len };
	bool align_right = text->align_right || forced & SEGLCD_FORCE_RIGHT;
	unsigned int i, fallbacks;
	int start_digit = -1;
	u8 extras = 0;

	/* A leading sign needs no digit if the line has an element for that sign. */
	if (len && seglcd_is_sign(*chars)) {
		u16 sign_element = *chars == '-' ? caps->minus : caps->plus[0];

		if (sign_element != SEGLCD_NO_ELEMENT) {
			extras = *chars == '-' ? SEGLCD_EXTRA_MINUS : SEGLCD_EXTRA_PLUS;
			cursor.pos = 1;
		}
	}
	/* One more character than the digits hold may go on the leading point. */
	if (len - cursor.pos > SEGLCD_CHARS_PER_DIGIT * caps->num_digits + 1)
		return false;

	for (i = 0; i < ARRAY_SIZE(seglcd_fallback_order) && start_digit < 0; i++) {
		/* Most texts fit at once, so call seglcd_has_time() only if that fails. */
		if (i == 1 && !(forced & SEGLCD_POINT_AS_COLON) && seglcd_has_time(chars, len))
			allowed |= SEGLCD_POINT_IN_TIME;

		fallbacks = seglcd_fallback_order[i] | forced;
		if (seglcd_fallback_order[i] & ~allowed)
			continue;

		start_digit = seglcd_find_start_digit(caps, chars + cursor.pos, len - cursor.pos,
						      fallbacks, align_right);

		/* Starting on the leading point is the leftmost of all positions. */
		if (caps->point != SEGLCD_NO_ELEMENT && (start_digit < 0 || !align_right) &&
		    seglcd_fits_on_leading_point(caps, &cursor, fallbacks)) {
			extras |= SEGLCD_EXTRA_POINT;
			cursor.pos++;
			start_digit = 0;
		}
	}
	if (start_digit < 0)
		return false;

	text->extras = extras;
	for (i = 0; i < caps->num_digits; i++) {
		u32 pattern = 0;

		if (i >= start_digit && cursor.pos != len)
			pattern = seglcd_next_pattern(caps, &caps->digits[i], &cursor, fallbacks);
		text->patterns[i] = pattern;
	}

	return true;
}

/*
 * Try to fit @reading without the spaces around it, and then also without the spaces
 * before its unit. @decimals is the number of decimals to round to, or
 * SEGLCD_AS_WRITTEN. Return whether the reading fits.
 */
static bool seglcd_fit_trimmed(struct seglcd_text *text,
			       const struct seglcd_reading *reading,
			       unsigned int decimals, unsigned int allowed)
{
	unsigned int capacity = SEGLCD_SCRATCH_SIZE(text->caps->num_digits);
	unsigned int len, min_gap, gap = reading->gap;
	const u16 *glyphs = text->caps->glyphs;

	for (;;) {
		len = seglcd_reading_format(reading, decimals, gap, text->scratch, capacity);
		if (len && seglcd_fit(text, text->scratch, len, allowed, 0))
			return true;

		/* Shrink the gap. Keep one space before a unit like "S", which resembles a 5. */
		min_gap = gap && seglcd_looks_like_numeral(glyphs, glyphs[*reading->unit]);
		if (gap == min_gap)
			return false;
		gap = min_gap;
	}
}

/* Like seglcd_fit_trimmed(), but a line with a leading point may also show "0.5" as ".5". */
static bool seglcd_fit_reading(struct seglcd_text *text,
			       const struct seglcd_reading *reading,
			       unsigned int decimals, unsigned int allowed)
{
	struct seglcd_reading fraction;

	if (seglcd_fit_trimmed(text, reading, decimals, allowed))
		return true;

	if (text->caps->point == SEGLCD_NO_ELEMENT || !seglcd_reading_is_fraction(reading))
		return false;

	fraction = *reading;
	fraction.int_len = 0;

	return seglcd_fit_trimmed(text, &fraction, decimals, SEGLCD_SPACE_AS_COLON);
}

/*
 * Try to fit @reading as a whole number, with the half step lit for ".5". Unless the
 * overflow mode is "round", the reading must be an exact multiple of 0.5.
 *
 * The number must end on the last digit, next to the half step, which leaves no room for
 * a unit or an exponent. "5.0" is placed like "5.5", so that the 5 does not move.
 */
static bool seglcd_fit_half_step(struct seglcd_text *text, const struct seglcd_reading *reading)
{
	const struct seglcd_line_caps *caps = text->caps;
	unsigned int i, len, hundredths = 0, rest = 0;
	struct seglcd_reading whole = *reading;
	bool half;

	if (caps->half_step == SEGLCD_NO_ELEMENT || !reading->decimals_len ||
	    reading->exponent_len || reading->unit_len)
		return false;

	for (i = 0; i < reading->decimals_len; i++) {
		if (i < 2)
			hundredths += (reading->decimals[i] - '0') * (i ? 1 : 10);
		else
			rest |= reading->decimals[i] - '0';
	}
	if (text->overflow != SEGLCD_ROUND && (hundredths % 50 || rest))
		return false;

	/* For a half, cut the decimals off instead of rounding, so that "-0.5" keeps its sign. */
	half = hundredths >= 25 && hundredths < 75;
	if (half) {
		whole.point = 0;
		whole.decimals_len = 0;
	}
	len = seglcd_reading_format(&whole, half ? SEGLCD_AS_WRITTEN : 0, 0, text->scratch,
				    SEGLCD_SCRATCH_SIZE(caps->num_digits));
	if (!len || !seglcd_fit(text, text->scratch, len, 0, SEGLCD_FORCE_RIGHT) ||
	    !text->patterns[caps->num_digits - 1])
		return false;

	if (half)
		text->extras |= SEGLCD_EXTRA_HALF_STEP;

	return true;
}

/*
 * Try to fit @reading with fewer and fewer decimals, and return whether it fits. Begin
 * with the most decimals that the line could show.
 */
static bool seglcd_fit_rounded(struct seglcd_text *text, const struct seglcd_reading *reading)
{
	const struct seglcd_line_caps *caps = text->caps;
	const unsigned long *points = seglcd_caps_mask(caps, SEGLCD_MASK_OF_POINTS);
	unsigned int tries, decimals = 0, digits_before_point = reading->int_len;

	/*
	 * Find the panel's first decimal point that leaves enough digits for the
	 * integer part. Bit n of the mask is set if the panel has a decimal point after
	 * its first n digits. The leading point suits any number below 1.
	 */
	if (caps->point != SEGLCD_NO_ELEMENT && seglcd_reading_is_fraction(reading))
		digits_before_point = 0;
	else
		while (digits_before_point < caps->num_digits &&
		       !test_bit(digits_before_point, points))
			digits_before_point++;
	if (digits_before_point < caps->num_digits && reading->decimals_len)
		decimals = min(caps->num_digits - digits_before_point, reading->decimals_len);

	for (tries = 0; decimals; decimals--) {
		/*
		 * Skip ahead after several failures. Only a long line with partial digits
		 * or few decimal points gets this far.
		 */
		if (tries++ == SEGLCD_ROUNDING_TRIES)
			decimals = min(decimals, SEGLCD_FEW_DECIMALS);

		if (seglcd_fit_reading(text, reading, decimals, SEGLCD_SPACE_AS_COLON))
			return true;
	}

	return seglcd_fit_half_step(text, reading) ||
	       seglcd_fit_reading(text, reading, 0, SEGLCD_USUAL_FALLBACKS);
}

/*
 * If @chars begins with a time such as "07:30" or "07 30", try to fit it with a blank
 * instead of the leading zero. The first digit of many clock panels cannot draw a 0.
 * Return whether the text fits.
 */
static bool seglcd_fit_without_zero(struct seglcd_text *text, const u8 *chars, unsigned int len)
{
	if (len < 4 || len > SEGLCD_SCRATCH_SIZE(text->caps->num_digits) || chars[0] != '0' ||
	    !seglcd_is_numeral(chars[1]) || !seglcd_is_numeral(chars[3]) ||
	    (!seglcd_is_colon(chars[2]) && chars[2] != ' '))
		return false;

	memcpy(text->scratch, chars, len);
	text->scratch[0] = ' ';

	return seglcd_fit(text, text->scratch, len, SEGLCD_USUAL_FALLBACKS, 0);
}

/* Put a dash on every digit that can draw one, to replace a number that cannot be shown. */
void seglcd_text_show_dashes(struct seglcd_text *text)
{
	const struct seglcd_line_caps *caps = text->caps;
	unsigned int i;

	text->extras = 0;
	for (i = 0; i < caps->num_digits; i++)
		text->patterns[i] = seglcd_caps_can_show(caps, i, '-') ? caps->glyphs['-'] : 0;
}

/*
 * Try each way to show the characters in @text->content without scrolling. Return true
 * if the patterns have been set, or false if the text has to scroll. In the overflow
 * mode "round", a reading never scrolls: a reading that cannot fit becomes dashes.
 */
static bool seglcd_fit_text(struct seglcd_text *text)
{
	const struct seglcd_line_caps *caps = text->caps;
	const u8 *chars = text->content.chars;
	unsigned int allowed = SEGLCD_USUAL_FALLBACKS, len = text->content.len;
	struct seglcd_reading reading;
	bool is_roundable_reading = text->overflow == SEGLCD_ROUND &&
				    seglcd_reading_parse(&reading, chars, len);

	/*
	 * Spending a whole digit on the decimal point is the last resort. Prefer dropping
	 * decimals, or using the leading point or the half step.
	 */
	if (is_roundable_reading && reading.point) {
		allowed = SEGLCD_SPACE_AS_COLON;
	} else if ((caps->point != SEGLCD_NO_ELEMENT || caps->half_step != SEGLCD_NO_ELEMENT) &&
		   seglcd_reading_parse(&reading, chars, len) && reading.point) {
		if (seglcd_fit(text, chars, len, SEGLCD_SPACE_AS_COLON, 0) ||
		    seglcd_fit_reading(text, &reading, SEGLCD_AS_WRITTEN, SEGLCD_SPACE_AS_COLON) ||
		    seglcd_fit_half_step(text, &reading))
			return true;
	}

	if (seglcd_fit(text, chars, len, allowed, 0))
		return true;

	if (seglcd_reading_parse(&reading, chars, len) &&
	    seglcd_fit_reading(text, &reading, SEGLCD_AS_WRITTEN, allowed))
		return true;

	if (!is_roundable_reading)
		return seglcd_fit(text, chars, len, allowed, SEGLCD_POINT_AS_COLON) ||
		       seglcd_fit_without_zero(text, chars, len);

	if (!seglcd_fit_rounded(text, &reading))
		seglcd_text_show_dashes(text);

	return true;
}

/**
 * seglcd_text_set() - decode a new string into @text
 * @text: the layout state to update
 * @chars: storage for @text->chars, of at least SEGLCD_MAX_CHARS(@count) bytes. It must
 *	still hold the old characters, which are compared with the new ones.
 * @bytes: the new string, in UTF-8
 * @count: length of @bytes
 *
 * The scroll position is kept if the new string has the same "shape" as the old one:
 * only numerals have changed, or colons and spaces have replaced each other. So a clock
 * can tick while it scrolls. The caller must call seglcd_text_lay_out() next.
 *
 * Return: true if the scroll position was kept, false if it was reset.
 */
bool seglcd_text_set(struct seglcd_text *text, u8 *chars, const char *bytes, unsigned int count)
{
	const struct seglcd_symbols *symbols = &text->caps->symbols;
	bool same_shape = seglcd_decode(chars, &text->len, bytes, count);
	struct seglcd_span old_body = text->body;
	unsigned int pos;

	/*
	 * When "12 34" follows "12:34", the space is decoded as an unlit colon, which
	 * needs no digit. But "12 S" must keep its space, or it would look like "125".
	 */
	for (pos = 0; same_shape && pos < text->len; pos++)
		if (chars[pos] == SEGLCD_UNLIT_COLON &&
		    seglcd_space_is_needed(text->caps->glyphs, chars, text->len, pos))
			chars[pos] = ' ';

	text->chars = chars;
	text->body = (struct seglcd_span) { 0, text->len };
	if (symbols->count) {
		memset(text->symbols, 0, sizeof(text->symbols));
		text->body = seglcd_symbols_find(symbols, chars, text->len, text->symbols);
	}

	if (same_shape && old_body.first == text->body.first && old_body.end == text->body.end &&
	    !seglcd_text_scrolled_off(text))
		return true;

	seglcd_text_rewind(text);

	return false;
}

/* Return whether the text contains a numeral, not counting numerals in its symbols. */
bool seglcd_text_has_numeral(const struct seglcd_text *text)
{
	unsigned int pos;

	for (pos = text->body.first; pos < text->body.end; pos++)
		if (seglcd_is_numeral(text->chars[pos]))
			return true;

	return false;
}

/*
 * Lay out @text. If the text fits, set its patterns. Otherwise set @text->scrolls and
 * prepare @text->content; the caller must then call seglcd_text_fill_window().
 */
void seglcd_text_lay_out(struct seglcd_text *text)
{
	struct seglcd_cursor *content = &text->content;
	struct seglcd_reading reading;
	bool has_symbols;

	content->chars = text->chars + text->body.first;
	content->len = text->body.end - text->body.first;

	text->symbols_as_text = false;
	text->scrolls = !seglcd_fit_text(text);
	if (!text->scrolls) {
		seglcd_text_rewind(text);
		return;
	}

	/*
	 * A lit symbol would seem to apply to every number that scrolls past. So if the
	 * text has several numbers, scroll its symbols as ordinary characters.
	 */
	has_symbols = content->len < text->len;
	if (has_symbols && seglcd_has_several_numbers(content->chars, content->len)) {
		text->symbols_as_text = true;
		content->chars = text->chars;
		content->len = text->len;
	}

	/* Keep the minus sign lit. If it scrolled away, the number would look positive. */
	text->minus_pinned = text->caps->minus != SEGLCD_NO_ELEMENT &&
			     seglcd_reading_parse(&reading, content->chars, content->len) &&
			     reading.sign == '-';
	if (text->minus_pinned) {
		content->len -= reading.int_part - content->chars;
		content->chars = reading.int_part;
	}

	if (content->pos > content->len)
		seglcd_text_rewind(text);
}

/*
 * Return the pattern of @digit for a scrolling text, and advance @cursor. At the end of
 * the text, return a blank, and wrap to the start unless the overflow mode is "once".
 */
static u32 seglcd_next_scroll_pattern(const struct seglcd_text *text,
				      const struct seglcd_digit *digit,
				      struct seglcd_cursor *cursor)
{
	if (cursor->pos < cursor->len)
		return seglcd_next_pattern(text->caps, digit, cursor,
					   SEGLCD_PUNCT_OWN_DIGIT | SEGLCD_POINT_IN_TIME);

	if (text->overflow != SEGLCD_ONCE)
		cursor->pos = 0;

	return 0;
}

/* Advance the scroll position past the leftmost visible character and its point or colon. */
void seglcd_text_step(struct seglcd_text *text)
{
	const struct seglcd_digit *digit = text->caps->digits;

	if (!text->caps->num_complete)
		return;

	while (!digit->complete)
		digit++;
	seglcd_next_scroll_pattern(text, digit, &text->content);
}

/*
 * Return whether the window would mislead a reader if it stood still. The window ends
 * before index @end. @has_hole means that a digit inside the window had to stay blank.
 */
static bool seglcd_window_misleads(const struct seglcd_text *text, unsigned int end, bool has_hole)
{
	const struct seglcd_cursor *content = &text->content;
	const u8 *window_start = content->chars + content->pos, *window_end = content->chars + end;
	struct seglcd_reading reading;

	if (seglcd_splits_number(content->chars, content->len, content->pos) ||
	    seglcd_splits_number(content->chars, content->len, end))
		return true;

	if (!seglcd_reading_parse(&reading, content->chars, content->len))
		return has_hole && seglcd_text_has_numeral(text);

	/* The number has a hole, or starts before the window, or lies after a non-empty window. */
	if (has_hole || window_start > reading.int_part ||
	    (window_start < window_end && window_end <= reading.int_part))
		return true;

	/* The unit is cut after a letter, which could turn "5 mm" into "5 m". */
	return window_end > reading.unit && window_end < reading.unit + reading.unit_len &&
	       seglcd_is_letter(window_end[-1]);
}

/*
 * Set the patterns for the window of a text that does not fit. Partial digits stay
 * blank. @can_scroll is false if scrolling is turned off or has stopped, as at
 * shutdown. In that case, show dashes if the window would mislead a reader.
 */
void seglcd_text_fill_window(struct seglcd_text *text, bool can_scroll)
{
	bool scrolled_off = seglcd_text_scrolled_off(text);
	bool has_hole = false, seen_complete = false, partial_after_complete = false;
	const struct seglcd_line_caps *caps = text->caps;
	struct seglcd_cursor cursor = text->content;
	unsigned int i;

	text->extras = text->minus_pinned && !scrolled_off ? SEGLCD_EXTRA_MINUS : 0;

	for (i = 0; i < caps->num_digits; i++) {
		u8 c = cursor.pos < cursor.len ? cursor.chars[cursor.pos] : ' ';
		u32 *pattern = &text->patterns[i];

		if (!caps->digits[i].complete) {
			*pattern = 0;
			partial_after_complete = seen_complete;
			continue;
		}

		seen_complete = true;
		has_hole |= partial_after_complete;
		*pattern = seglcd_next_scroll_pattern(text, &caps->digits[i], &cursor);
		/* Leave out a character that this digit would draw wrongly. */
		if (*pattern & SEGLCD_ALL_SEGMENTS && !seglcd_caps_can_show(caps, i, c)) {
			*pattern &= ~SEGLCD_ALL_SEGMENTS;
			has_hole = true;
		}
	}

	if (!can_scroll && !scrolled_off && seglcd_window_misleads(text, cursor.pos, has_hole))
		seglcd_text_show_dashes(text);
}

/* Set the bits in @frame_buffer of all elements that the extras, symbols and digits light. */
void seglcd_text_draw(const struct seglcd_text *text, unsigned long *frame_buffer)
{
	const struct seglcd_line_caps *caps = text->caps;
	unsigned int i;

	if (text->extras)
		seglcd_draw_extras(caps, text->extras, frame_buffer);
	if (caps->symbols.count && !text->symbols_as_text && !seglcd_text_scrolled_off(text))
		seglcd_symbols_draw(&caps->symbols, text->symbols, frame_buffer);

	for (i = 0; i < caps->num_digits; i++) {
		u32 pattern = text->patterns[i];

		if (caps->has_plain)
			pattern = (pattern & ~SEGLCD_ALL_SEGMENTS) |
				  seglcd_caps_substitute(caps, i, pattern & SEGLCD_ALL_SEGMENTS);
		seglcd_digit_draw(&caps->digits[i], pattern, frame_buffer);
	}
}
