// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: placing characters on the digits of a line
 *
 * layout.c calls seglcd_find_start_digit() to learn where a text fits. It then calls
 * seglcd_next_pattern() for each digit. A pattern is a bitmask of the segments, decimal
 * point and colon to light on one digit. Both functions follow these rules:
 *
 * - An ordinary character starts a new digit, which must be able to draw the whole
 *   character.
 * - Punctuation (a decimal point or a colon) joins the current digit, which is the
 *   digit that was started last. The digit must have an element for the punctuation.
 * - If there is no current digit yet, or the current digit already shows that type of
 *   punctuation, the punctuation starts a blank digit. An example is ".5".
 * - Punctuation is never dropped.
 *
 * The @fallbacks arguments are flags that relax these rules:
 *
 * - SEGLCD_PUNCT_OWN_DIGIT: if the current digit lacks the element, the punctuation
 *   starts a digit, and is drawn with segments (as a "glyph") like any other character.
 * - SEGLCD_SPACE_AS_COLON: a space joins a digit that has a colon, as an "unlit colon".
 * - SEGLCD_POINT_AS_COLON: a decimal point can replace a missing colon.
 */
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

/*
 * The types of punctuation. A variable named "used" holds the types that the current digit
 * already shows. Shifting these bits left by SEGLCD_POINT gives their bits in a pattern.
 */
#define PUNCT_POINT	BIT(0)
#define PUNCT_COLON	BIT(1)
#define PUNCT_BOTH	(PUNCT_POINT | PUNCT_COLON)

#define MAX_MASK_WORDS	SEGLCD_MASK_WORDS(SEGLCD_MAX_DIGITS)

/* Return PUNCT_POINT or PUNCT_COLON, or 0 if @c is not punctuation. */
static unsigned int seglcd_punct_type(u8 c)
{
	if (seglcd_is_point(c))
		return PUNCT_POINT;

	return seglcd_is_colon(c) ? PUNCT_COLON : 0;
}

/*
 * Return whether @c can take the fast paths, which handle only characters that start a
 * digit. Some such characters, like "-", are left out to keep this test cheap.
 */
static bool seglcd_is_simple_char(u8 c)
{
	return c >= '0' && c != ':';
}

/* Return the type of punctuation that @c would add to the current digit, or 0. */
static unsigned int seglcd_joins_as(u8 c, unsigned int fallbacks)
{
	return c == ' ' && fallbacks & SEGLCD_SPACE_AS_COLON ? PUNCT_COLON : seglcd_punct_type(c);
}

/*
 * Return the fallbacks that apply to the character at @pos, given its neighbours:
 *
 * - An unlit colon leaves no gap. So the space in "12 Sv" must stay a space, or the
 *   text would look like "125v".
 * - For the colon of a time, SEGLCD_POINT_IN_TIME turns on SEGLCD_POINT_AS_COLON.
 */
static unsigned int seglcd_fallbacks_at(const struct seglcd_line_caps *caps, const u8 *chars,
					unsigned int len, unsigned int pos, unsigned int fallbacks)
{
	if (fallbacks & SEGLCD_SPACE_AS_COLON && chars[pos] == ' ' &&
	    seglcd_space_is_needed(caps->glyphs, chars, len, pos))
		return fallbacks & ~SEGLCD_SPACE_AS_COLON;

	if (fallbacks & SEGLCD_POINT_IN_TIME && seglcd_time_colon_at(chars, len, pos))
		return fallbacks | SEGLCD_POINT_AS_COLON;

	return fallbacks;
}

static bool seglcd_digit_has_punct(const struct seglcd_digit *digit, unsigned int punct)
{
	return seglcd_digit_has(digit, punct == PUNCT_POINT ? SEGLCD_POINT : SEGLCD_COLON);
}

/*
 * Handle the case of seglcd_next_pattern() in which punctuation may join the digit. If
 * this function were inlined, the fast path would have to save more registers.
 */
static noinline u32 seglcd_next_pattern_punct(const struct seglcd_line_caps *caps,
					      const struct seglcd_digit *digit,
					      struct seglcd_cursor *cursor, unsigned int fallbacks)
{
	u8 c = cursor->chars[cursor->pos++];
	unsigned int punct, char_fallbacks, used = seglcd_punct_type(c);
	u32 pattern = caps->glyphs[c];

	/*
	 * Punctuation that starts this digit uses the digit's element if possible. But
	 * if the previous digit lacked the element, the punctuation is drawn as a glyph.
	 */
	if (used && !cursor->punct_needs_glyph && seglcd_digit_has_punct(digit, used))
		pattern = c == SEGLCD_UNLIT_COLON ? 0 : used << SEGLCD_POINT;

	/* Consume the following characters for as long as they can join this digit. */
	for (cursor->punct_needs_glyph = false; cursor->pos < cursor->len; cursor->pos++) {
		c = cursor->chars[cursor->pos];
		punct = seglcd_joins_as(c, fallbacks);
		if (!punct || used & punct)
			break;

		char_fallbacks = seglcd_fallbacks_at(caps, cursor->chars, cursor->len, cursor->pos,
						     fallbacks);
		if (!seglcd_joins_as(c, char_fallbacks))
			break;

		if (seglcd_digit_has_punct(digit, punct)) {
			used |= punct;
		} else if (!used && c != ' ' && seglcd_digit_has_punct(digit, PUNCT_POINT) &&
			   char_fallbacks & SEGLCD_POINT_AS_COLON) {
			/* The decimal point replaces the colon. Nothing more can join. */
			punct = PUNCT_POINT;
			used = PUNCT_BOTH;
		} else {
			cursor->punct_needs_glyph = c != ' ';
			break;
		}

		if (c != ' ' && c != SEGLCD_UNLIT_COLON)
			pattern |= punct << SEGLCD_POINT;
	}

	return pattern;
}

/*
 * Return the pattern that @digit shows for the characters at @cursor, and move @cursor
 * past those characters. At least one character must remain at @cursor.
 */
u32 seglcd_next_pattern(const struct seglcd_line_caps *caps, const struct seglcd_digit *digit,
			struct seglcd_cursor *cursor, unsigned int fallbacks)
{
	const u8 *c = cursor->chars + cursor->pos;

	if (!seglcd_is_simple_char(c[0]) ||
	    (cursor->pos + 1 < cursor->len && !seglcd_is_simple_char(c[1])))
		return seglcd_next_pattern_punct(caps, digit, cursor, fallbacks);

	cursor->pos++;
	cursor->punct_needs_glyph = false;

	return caps->glyphs[*c];
}

/*
 * Finding where a text fits
 *
 * Digits differ: only some have a decimal point or a colon, and some lack segments. So a
 * text may fit at one position and not at another. The code below tests all positions
 * at once, by dynamic programming over bitmasks. It begins with an empty "tail" of the
 * text, and prepends one character at a time until the tail is the whole text.
 *
 * Think of position n as the boundary between digit n - 1, the current digit, and digit
 * n. Bit n of a bitmask in the table "fits" is set if the tail fits from position n.
 * The answer depends on the punctuation that the current digit already shows, so there
 * is one bitmask for each of the four values of "used". A long line needs several words
 * for each bitmask, so the table is indexed as fits[word][used].
 *
 * seglcd_caps_mask() gives a mask for each character, one for the decimal point
 * elements, and one for the colon elements. Bit n is set if the digit to the left of
 * position n can draw that character, or has that element. A prepended character is one step:
 *
 * - If the character starts a digit, AND with its mask, and shift right by one position.
 * - If the character joins the current digit, take the entry whose "used" includes the
 *   new punctuation, and AND that entry with the mask of the element.
 *
 * For example, take "1.5" on a line of four digits that looks like 88.88. Only digit 1
 * has a decimal point. The mask of each numeral has bits 1 to 4, and the mask of decimal
 * points has bit 2. The bitmask for used == 0 develops like this:
 *
 *	tail	bits set	reason
 *	""	all		An empty tail fits anywhere.
 *	"5"	0, 1, 2, 3	AND with bits 1 to 4, then shift.
 *	".5"	2		The decimal point joins a digit: AND with bit 2.
 *	"1.5"	1		AND with bits 1 to 4, then shift.
 *
 * So the text must start at digit 1.
 */

/*
 * Prepend @c to the tail, and return whether the new tail fits anywhere. This is the
 * fast path: @c starts a digit, so the result is the same for every value of "used".
 */
static bool seglcd_prepend_simple(const struct seglcd_line_caps *caps, u8 c,
				  unsigned long (*fits)[PUNCT_BOTH + 1])
{
	const unsigned long *can_draw = seglcd_caps_mask(caps, c);
	unsigned int word = SEGLCD_MASK_WORDS(caps->num_digits);
	unsigned long starts_digit, new_fits, any_fit = 0, carry = 0;

	/* Go from the highest word down, because the shift carries a bit into the word below. */
	while (word--) {
		starts_digit = fits[word][0] & can_draw[word];
		new_fits = starts_digit >> 1 | carry;
		carry = starts_digit << (BITS_PER_LONG - 1);

		fits[word][0] = new_fits;
		fits[word][PUNCT_POINT] = new_fits;
		fits[word][PUNCT_COLON] = new_fits;
		fits[word][PUNCT_BOTH] = new_fits;
		any_fit |= new_fits;
	}

	return any_fit;
}

/*
 * Prepend any character @c to the tail, and return whether the new tail fits anywhere.
 *
 * The table is updated in place, so each entry must be read before it is overwritten:
 *
 * - If @c starts a digit, the old tail follows a digit that shows only @c. The entry
 *   for that case is fits[word][punct], where punct is 0 for an ordinary character. It
 *   is saved in fits_if_started before the inner loop.
 * - If @c joins the current digit, the entry to read is used | joins_as, which is
 *   higher than "used". The inner loop counts upwards, so that entry is still unchanged.
 */
static bool seglcd_prepend_any(const struct seglcd_line_caps *caps, u8 c, unsigned int fallbacks,
			       unsigned long (*fits)[PUNCT_BOTH + 1])
{
	const unsigned long *points = seglcd_caps_mask(caps, SEGLCD_MASK_OF_POINTS);
	const unsigned long *colons = seglcd_caps_mask(caps, SEGLCD_MASK_OF_COLONS);
	unsigned int used, punct = seglcd_punct_type(c), joins_as = seglcd_joins_as(c, fallbacks);
	bool may_use_glyph = !punct || fallbacks & SEGLCD_PUNCT_OWN_DIGIT;
	unsigned int word = SEGLCD_MASK_WORDS(caps->num_digits);
	/* For each bitmask, the bit that the shift carries down from the word above */
	unsigned long carry[PUNCT_BOTH + 1] = {};
	unsigned long any_fit = 0;

	while (word--) {
		/* The digits that have the element for @c; unused if @c cannot join */
		unsigned long has_element = joins_as == PUNCT_POINT ? points[word] : colons[word];
		unsigned long can_draw = may_use_glyph ? seglcd_caps_mask(caps, c)[word] : 0;
		unsigned long point_no_colon = points[word] & ~colons[word];
		unsigned long fits_if_started = fits[word][punct];

		for (used = 0; used <= PUNCT_BOTH; used++) {
			unsigned long new_fits, starts_digit = fits_if_started & can_draw;
			bool may_join = joins_as & ~used;

			/*
			 * If the current digit already shows this punctuation, start a blank digit
			 * that has the element. The shift below makes it the next digit.
			 */
			if (punct && !may_join)
				starts_digit |= fits_if_started & has_element;

			new_fits = starts_digit >> 1 | carry[used];
			carry[used] = starts_digit << (BITS_PER_LONG - 1);

			/* Where the current digit has the element, @c joins that digit instead. */
			if (may_join)
				new_fits = (new_fits & ~has_element) |
					   (fits[word][used | joins_as] & has_element);

			/* Where the current digit has no colon, its decimal point may serve. */
			if (!used && punct == PUNCT_COLON && fallbacks & SEGLCD_POINT_AS_COLON)
				new_fits = (new_fits & ~point_no_colon) |
					   (fits[word][PUNCT_BOTH] & point_no_colon);

			fits[word][used] = new_fits;
			any_fit |= new_fits;
		}
	}

	return any_fit;
}

/*
 * Return the leftmost digit at which @chars can start and fit, or the rightmost such digit
 * if @align_right is set. Return -1 if the characters do not fit anywhere.
 */
int seglcd_find_start_digit(const struct seglcd_line_caps *caps, const u8 *chars, unsigned int len,
			    unsigned int fallbacks, bool align_right)
{
	unsigned int i, char_fallbacks, words = SEGLCD_MASK_WORDS(caps->num_digits);
	unsigned long fits[MAX_MASK_WORDS][PUNCT_BOTH + 1];
	bool any_fit = true;
	int start_digit = -1;

	if (!len)
		return 0;
	if (len > SEGLCD_CHARS_PER_DIGIT * caps->num_digits)
		return -1;

	memset(fits, 0xff, words * sizeof(*fits));
	for (i = len; i-- && any_fit;) {
		if (seglcd_is_simple_char(chars[i])) {
			any_fit = seglcd_prepend_simple(caps, chars[i], fits);
		} else {
			char_fallbacks = seglcd_fallbacks_at(caps, chars, len, i, fallbacks);
			any_fit = seglcd_prepend_any(caps, chars[i], char_fallbacks, fits);
		}
	}
	if (!any_fit)
		return -1;

	/*
	 * The first character has no current digit to join. The entry for PUNCT_BOTH
	 * describes that case, because nothing can join a digit that shows both types.
	 */
	for (i = 0; i < words && (align_right || start_digit < 0); i++) {
		unsigned long starts = fits[i][PUNCT_BOTH];

		if (starts)
			start_digit = i * BITS_PER_LONG +
				      (align_right ? __fls(starts) : __ffs(starts));
	}

	return start_digit;
}
