/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: reading the wiring of the glass from firmware */
#ifndef _SEGLCD_GLASS_H
#define _SEGLCD_GLASS_H

#include <linux/types.h>

struct seglcd;

/**
 * struct seglcd_glass - what a glass has, to be registered
 * @lines: its lines, in order
 * @leds: its icons and bars
 */
struct seglcd_glass {
	struct list_head lines;
	struct list_head leds;
};

int seglcd_glass_read(struct seglcd *lcd, struct seglcd_glass *glass);

#endif /* _SEGLCD_GLASS_H */
