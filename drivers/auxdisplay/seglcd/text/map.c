// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: a line's font, as users see it */
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

#include "text.h"

static const struct seg7_conversion_map seglcd_default_seg7 = { { MAP_ASCII7SEG_ALPHANUM } };
static const struct seg14_conversion_map seglcd_default_seg14 = { { MAP_ASCII14SEG_ALPHANUM } };

/* Have a row draw with this map. */
void seglcd_map_load(union seglcd_map *map, struct seglcd_row *row)
{
	if (row->segments == 7)
		seglcd_font_from_seg7(row->glyphs, &map->seg7);
	else
		seglcd_font_from_seg14(row->glyphs, &map->seg14, row->segments == 16);

	seglcd_row_update_places(row);
}

/* Start with the kernel's font for such a row. */
void seglcd_map_init(union seglcd_map *map, struct seglcd_row *row)
{
	if (row->segments == 7) {
		map->seg7 = seglcd_default_seg7;
		seglcd_font_fix_seg7(&map->seg7);
	} else {
		map->seg14 = seglcd_default_seg14;
	}

	seglcd_map_load(map, row);
}
