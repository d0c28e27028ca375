// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: loading the font of a line of digits
 *
 * A "map" is a font in the kernel's format, as user space reads and writes it in the
 * sysfs file map_seg7 or map_seg14. The layout code uses its own copy of the font, the
 * array of glyphs in struct seglcd_line_caps. line.c calls this file to fill in that
 * array.
 */
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

#include "text.h"

static const struct seg7_conversion_map seglcd_default_seg7 = { { MAP_ASCII7SEG_ALPHANUM } };
static const struct seg14_conversion_map seglcd_default_seg14 = { { MAP_ASCII14SEG_ALPHANUM } };

/* Convert @map into the glyphs of @caps, and work out again what each digit can show. */
void seglcd_font_map_load(union seglcd_font_map *map, struct seglcd_line_caps *caps)
{
	if (caps->segments == 7)
		seglcd_font_from_seg7(caps->glyphs, &map->seg7);
	else
		seglcd_font_from_seg14(caps->glyphs, &map->seg14, caps->segments == 16);

	seglcd_caps_update(caps);
}

/* Set @map to the default font for the line's number of segments, and load that font. */
void seglcd_font_map_init(union seglcd_font_map *map, struct seglcd_line_caps *caps)
{
	if (caps->segments == 7) {
		map->seg7 = seglcd_default_seg7;
		seglcd_font_fix_seg7(&map->seg7);
	} else {
		map->seg14 = seglcd_default_seg14;
	}

	seglcd_font_map_load(map, caps);
}
