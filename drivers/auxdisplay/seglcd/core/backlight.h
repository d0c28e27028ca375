/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: the backlight, which is on while the glass is */
#ifndef _SEGLCD_BACKLIGHT_H
#define _SEGLCD_BACKLIGHT_H

#include <linux/types.h>

struct backlight_device;
struct device;

/**
 * struct seglcd_backlight - a display's backlight
 * @device: NULL if firmware names none
 * @known: @on holds
 * @on: what it was last switched to
 */
struct seglcd_backlight {
	struct backlight_device *device;
	bool known;
	bool on;
};

int seglcd_backlight_get(struct device *dev, struct seglcd_backlight *light);
void seglcd_backlight_switch(struct seglcd_backlight *light, bool on);

#endif /* _SEGLCD_BACKLIGHT_H */
