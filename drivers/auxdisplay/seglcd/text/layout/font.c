// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text: the strokes that draw each character */
#include <linux/bits.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <linux/types.h>

#include "layout.h"

enum { A = BIT(0), B = BIT(1), C = BIT(2), D = BIT(3), E = BIT(4), F = BIT(5), G = BIT(6) };

/* With 14 strokes, G is the left half of the middle bar and this the right. */
#define G2	BIT(7)

/* The kernel's plus, which reads as -1 */
#define SEG7_PLUS	(B | C | G)

/* Change what the kernel's font draws like a digit, but for O, S, I and Z. */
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

/* Draw those of our characters that look like some in the font. */
static void seglcd_font_derive(u16 *glyphs)
{
	unsigned int i;

	glyphs[SEGLCD_OHM] = glyphs['?'];
	glyphs[SEGLCD_EURO] = glyphs['?'];
	glyphs[SEGLCD_POUND] = glyphs['?'];

	for (i = 0; i < 10; i++) {
		glyphs[SEGLCD_RAISED + i] = glyphs['0' + i];
		glyphs[SEGLCD_EXPONENT + i] = glyphs['?'];
	}
}

void seglcd_font_from_seg7(u16 *glyphs, struct seg7_conversion_map *map)
{
	unsigned int c;

	for (c = ' '; c < SEGLCD_CHARS; c++)
		glyphs[c] = map_to_seg7(map, c) & GENMASK(6, 0);

	glyphs[SEGLCD_DEGREE] = A | B | F | G;
	glyphs[SEGLCD_PLUS] = glyphs['+'] == SEG7_PLUS ? 0 : glyphs['+'];
	seglcd_font_derive(glyphs);
}

/* With 16 strokes, a and d each come in two @halves. */
void seglcd_font_from_seg14(u16 *glyphs, struct seg14_conversion_map *map, bool halves)
{
	unsigned int c;

	for (c = ' '; c < SEGLCD_CHARS; c++)
		glyphs[c] = map_to_seg14(map, c) & GENMASK(13, 0);

	glyphs[SEGLCD_DEGREE] = A | B | F | G | G2;
	glyphs[SEGLCD_PLUS] = glyphs['+'];

	for (c = 0; halves && c < SEGLCD_CHARS; c++)
		glyphs[c] = seglcd_seg14_to_seg16(glyphs[c]);

	seglcd_font_derive(glyphs);
}

/* Is a character drawn like a digit? */
bool seglcd_looks_like_digit(const u16 *glyphs, u8 c)
{
	unsigned int digit;

	for (digit = '0'; digit <= '9'; digit++)
		if (glyphs[digit] == glyphs[c])
			return true;

	return false;
}

/* Without the space at @pos, would a character that is no digit be read as one? */
bool seglcd_space_is_needed(const u16 *glyphs, const u8 *chars, unsigned int len, unsigned int pos)
{
	if (pos + 1 == len || !seglcd_looks_like_digit(glyphs, chars[pos + 1]))
		return false;

	if (!seglcd_is_digit(chars[pos + 1]))
		return true;

	return pos && !seglcd_is_digit(chars[pos - 1]) &&
	       seglcd_looks_like_digit(glyphs, chars[pos - 1]);
}
