// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: icons, bars and needles as LEDs */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/minmax.h>
#include <linux/sprintf.h>
#include <linux/string.h>
#include <linux/uleds.h>

#include "core.h"
#include "quirks/quirks.h"

/**
 * struct seglcd_led - an icon, a bar or a needle
 * @cdev: the LED
 * @lcd: its display
 * @wiring: its elements
 * @registered: changes are sent to the chip from now on
 */
struct seglcd_led {
	struct led_classdev cdev;
	struct seglcd *lcd;
	const struct seglcd_panel_led *wiring;
	bool registered;
};

static bool seglcd_led_draw(struct seglcd_led *led, unsigned int brightness)
{
	const struct seglcd_panel_led *wiring = led->wiring;
	unsigned int level = min(brightness, wiring->count);

	return seglcd_frame_fill(led->lcd, wiring->elements, wiring->count,
				 wiring->needle && level ? level - 1 : 0, level);
}

static bool seglcd_led_has_trigger(struct led_classdev *cdev)
{
#ifdef CONFIG_LEDS_TRIGGERS
	return READ_ONCE(cdev->trigger);
#else
	return false;
#endif
}

/* Triggers call this from any context, so it never touches the bus. */
static void seglcd_led_set(struct led_classdev *cdev, enum led_brightness value)
{
	struct seglcd_led *led = container_of(cdev, struct seglcd_led, cdev);
	bool changed = seglcd_led_draw(led, value);

	/* What a default trigger sets at once is a default state, and waits like one. */
	if (!READ_ONCE(led->registered))
		return;

	/*
	 * The boot loader may have lit this LED, so a user who sets it always
	 * takes the glass over. A trigger that is merely idle does not.
	 */
	if (changed || (seglcd_keeps_boot_picture(led->lcd) && !seglcd_led_has_trigger(cdev)))
		seglcd_schedule_update(led->lcd);
}

/* The LED core refuses such a name, or cuts it and then finds no room to tell two apart. */
static bool seglcd_led_name_is_too_long(struct device *dev, struct led_init_data *init)
{
	char name[LED_MAX_NAME_SIZE];
	int ret;

	ret = led_compose_name(dev, init, name);

	return ret ? ret == -E2BIG : strlen(name) + strlen("_1") >= sizeof(name);
}

/* Draw the default state of an LED, and register it until unbind. */
int seglcd_led_register(struct seglcd *lcd, const struct seglcd_panel_led *wiring)
{
	char unnamed[LED_MAX_NAME_SIZE];
	struct led_init_data init = {
		.fwnode = wiring->fwnode,
		.devicename = lcd->label,
		.devname_mandatory = true,
		.default_label = unnamed,
	};
	struct seglcd_led *led;
	int ret;

	led = devm_kzalloc(lcd->dev, sizeof(*led), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	led->lcd = lcd;
	led->wiring = wiring;
	led->cdev.max_brightness = wiring->max_brightness;
	led->cdev.brightness = wiring->brightness;
	led->cdev.brightness_set = seglcd_led_set;
	snprintf(unnamed, sizeof(unnamed), ":%pfwP", wiring->fwnode);
	seglcd_led_draw(led, wiring->brightness);

	ret = devm_seglcd_led_register(lcd->dev, &led->cdev, &init);
	if (ret && seglcd_led_name_is_too_long(lcd->dev, &init))
		return seglcd_fw_error(lcd->dev, wiring->fwnode,
				       "the display's label makes the LED's name longer than %u bytes",
				       LED_MAX_NAME_SIZE - 1);
	if (ret)
		return dev_err_probe(lcd->dev, ret, "%pfw: cannot register the LED\n",
				     wiring->fwnode);

	WRITE_ONCE(led->registered, true);

	return 0;
}
