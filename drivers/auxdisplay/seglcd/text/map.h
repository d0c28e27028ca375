/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a line's font, as users see it */
#ifndef _SEGLCD_LINE_MAP_H
#define _SEGLCD_LINE_MAP_H

#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

struct seglcd_row;

/* Digits of 16 strokes have the map for 14. */
union seglcd_map {
	struct seg7_conversion_map seg7;
	struct seg14_conversion_map seg14;
};

void seglcd_map_init(union seglcd_map *map, struct seglcd_row *row);
void seglcd_map_load(union seglcd_map *map, struct seglcd_row *row);

#endif /* _SEGLCD_LINE_MAP_H */
