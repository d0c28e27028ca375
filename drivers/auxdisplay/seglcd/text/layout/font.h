/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: the strokes that draw each character */
#ifndef _SEGLCD_FONT_H
#define _SEGLCD_FONT_H

#include <linux/types.h>

struct seg7_conversion_map;
struct seg14_conversion_map;

void seglcd_font_fix_seg7(struct seg7_conversion_map *map);
void seglcd_font_from_seg7(u16 *glyphs, struct seg7_conversion_map *map);
void seglcd_font_from_seg14(u16 *glyphs, struct seg14_conversion_map *map, bool halves);
bool seglcd_looks_like_digit(const u16 *glyphs, u8 c);
bool seglcd_space_is_needed(const u16 *glyphs, const u8 *chars, unsigned int len, unsigned int pos);

#endif /* _SEGLCD_FONT_H */
