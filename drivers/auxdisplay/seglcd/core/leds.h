/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: icons, bars and needles as LEDs */
#ifndef _SEGLCD_LEDS_H
#define _SEGLCD_LEDS_H

#include <linux/types.h>

struct fwnode_handle;
struct list_head;
struct seglcd;

int seglcd_led_add(struct seglcd *lcd, struct list_head *leds, struct fwnode_handle *node,
		   const u16 *elements, unsigned int count);
int seglcd_leds_register(struct seglcd *lcd, struct list_head *leds);

#endif /* _SEGLCD_LEDS_H */
