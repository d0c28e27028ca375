/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: an LED that cannot get a trigger while it goes */
#ifndef _SEGLCD_QUIRKS_LED_H
#define _SEGLCD_QUIRKS_LED_H

struct device;
struct led_classdev;
struct led_init_data;

int devm_seglcd_led_register(struct device *dev, struct led_classdev *cdev,
			     struct led_init_data *init);

#endif /* _SEGLCD_QUIRKS_LED_H */
