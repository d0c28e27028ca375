// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the font
 *
 * A glyph is a bitmask of the segments that draw one character. font-map.c calls this
 * file to convert a font from the kernel's format (map_to_7segment.h or
 * map_to_14segment.h) into an array of glyphs. The array is indexed by character code,
 * and also covers the special SEGLCD_* codes in layout.h. The layout code calls the
 * last two functions to find letters that look like numerals.
 */
#include <linux/bits.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <linux/types.h>

#include "layout.h"

/* The segments: A is the top bar, B to F follow clockwise, and G is the middle bar. */
enum { A = BIT(0), B = BIT(1), C = BIT(2), D = BIT(3), E = BIT(4), F = BIT(5), G = BIT(6) };

/* On a 14-segment digit, G is the left half of the middle bar and G2 is the right half. */
#define G2	BIT(7)

/* The "+" of the kernel's 7-segment font, which looks like "-1" */
#define KERNEL_SEG7_PLUS	(B | C | G)

/*
 * Change the glyphs in the kernel's 7-segment font that could be mistaken for numerals.
 * For example, "B" becomes "b" so that it differs from "8". The letters O, S, I and Z
 * are left unchanged, and still look like numerals.
 */
void seglcd_font_fix_seg7(struct seg7_conversion_map *map)
{
	static const u8 changes[][2] = {
		{ 'B', C | D | E | F | G },
		{ 'D', B | C | D | E | G },
		{ 'G', A | C | D | E | F },
		{ 'g', A | C | D | E | F },
		{ 'Q', A | B | D | F | G },
		{ 'q', A | B | D | F | G },
		{ 'Y', B | C | D | F | G },
		{ '?', A | B | E | G },
		{ '$', A | C | D | F },
		{ '&', A | C | D | E | G },
		{ '#', A | D | G },
		{ '!', B | D },
		{ '|', F },
		{ '.', D },
		{ ',', D },
		{ }
	};
	unsigned int i;

	for (i = 0; changes[i][0]; i++)
		map->table[changes[i][0]] = changes[i][1];
}

/* Fill in the glyphs of the special codes that are drawn like an ASCII character. */
static void seglcd_font_copy_special(u16 *glyphs)
{
	unsigned int i;

	glyphs[SEGLCD_OHM] = glyphs['?'];
	glyphs[SEGLCD_EURO] = glyphs['?'];
	glyphs[SEGLCD_POUND] = glyphs['?'];

	for (i = 0; i < 10; i++) {
		glyphs[SEGLCD_SMALL_0 + i] = glyphs['0' + i];
		glyphs[SEGLCD_EXPONENT_0 + i] = glyphs['?'];
	}
}

/* Fill in @glyphs from a 7-segment font. */
void seglcd_font_from_seg7(u16 *glyphs, struct seg7_conversion_map *map)
{
	unsigned int c;

	for (c = ' '; c < SEGLCD_CHARS; c++)
		glyphs[c] = map_to_seg7(map, c) & GENMASK(6, 0);

	glyphs[SEGLCD_DEGREE] = A | B | F | G;
	/* Before a number, a blank is better than a plus sign that looks like "-1". */
	glyphs[SEGLCD_PLUS] = glyphs['+'] == KERNEL_SEG7_PLUS ? 0 : glyphs['+'];
	seglcd_font_copy_special(glyphs);
}

/*
 * Fill in @glyphs from a 14-segment font. If @seg16 is set, convert the glyphs for
 * 16-segment digits, whose segments A and D each have two halves.
 */
void seglcd_font_from_seg14(u16 *glyphs, struct seg14_conversion_map *map, bool seg16)
{
	unsigned int c;

	for (c = ' '; c < SEGLCD_CHARS; c++)
		glyphs[c] = map_to_seg14(map, c) & GENMASK(13, 0);

	glyphs[SEGLCD_DEGREE] = A | B | F | G | G2;
	glyphs[SEGLCD_PLUS] = glyphs['+'];

	for (c = 0; seg16 && c < SEGLCD_CHARS; c++)
		glyphs[c] = seglcd_seg14_to_seg16(glyphs[c]);

	seglcd_font_copy_special(glyphs);
}

/* Return whether the line draws one of the numerals 0 to 9 as @glyph. */
bool seglcd_looks_like_numeral(const u16 *glyphs, u16 glyph)
{
	unsigned int n;

	for (n = 0; n < 10; n++)
		if (glyph == glyphs['0' + n] || glyph == glyphs[SEGLCD_PLAIN_0 + n])
			return true;

	return false;
}

/*
 * Return whether the space at @pos must stay, because a letter could otherwise be read
 * as part of a number. On 7-segment digits, "S" looks like "5", so the space is needed
 * in both "12 S" and "S 12".
 */
bool seglcd_space_is_needed(const u16 *glyphs, const u8 *chars, unsigned int len, unsigned int pos)
{
	if (pos + 1 == len || !seglcd_looks_like_numeral(glyphs, glyphs[chars[pos + 1]]))
		return false;

	/* A letter that looks like a numeral follows the space. */
	if (!seglcd_is_numeral(chars[pos + 1]))
		return true;

	/* A real numeral follows the space. Check for a lookalike before the space. */
	return pos && !seglcd_is_numeral(chars[pos - 1]) &&
	       seglcd_looks_like_numeral(glyphs, glyphs[chars[pos - 1]]);
}
