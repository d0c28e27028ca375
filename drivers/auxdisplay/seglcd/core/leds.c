// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: exposing icons, bars and needles as LED class devices
 *
 * Each of these LEDs consists of one or more elements (areas of the LCD panel that can be
 * lit), listed in order from the low end to the high end:
 *
 * - An icon has a single element, which is on or off.
 * - A bar at brightness N lights its first N elements.
 * - A needle at brightness N lights only its Nth element.
 */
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
 * @cdev: the LED class device
 * @lcd: the display that the LED belongs to
 * @wiring: the LED's elements and default state, from its firmware node
 * @registered: registration has finished, so a change of brightness schedules an update of
 *	the chip
 */
struct seglcd_led {
	struct led_classdev cdev;
	struct seglcd *lcd;
	const struct seglcd_panel_led *wiring;
	bool registered;
};

/* Draw the LED in the display's bitmap in memory. Return whether any element changed. */
static bool seglcd_led_draw(struct seglcd_led *led, unsigned int brightness)
{
	const struct seglcd_panel_led *wiring = led->wiring;
	unsigned int level = min(brightness, wiring->count);
	unsigned int first = wiring->needle && level ? level - 1 : 0;

	return seglcd_set_led_elements(led->lcd, wiring->elements, wiring->count, first, level);
}

static bool seglcd_led_has_trigger(struct led_classdev *cdev)
{
#ifdef CONFIG_LEDS_TRIGGERS
	return READ_ONCE(cdev->trigger);
#else
	return false;
#endif
}

/* Set the brightness. LED triggers call this from any context, so a work item updates the chip. */
static void seglcd_led_set(struct led_classdev *cdev, enum led_brightness value)
{
	struct seglcd_led *led = container_of(cdev, struct seglcd_led, cdev);
	bool changed = seglcd_led_draw(led, value);

	/*
	 * A default trigger may set the brightness during registration. Treat that value
	 * as the LED's default state, which is sent with the display's first update.
	 */
	if (!READ_ONCE(led->registered))
		return;

	/*
	 * While the panel still shows the boot loader's picture, this LED may be lit
	 * although the bitmap says that it is off. So a user's write, recognised by the
	 * lack of a trigger, always causes an update. A trigger must change the bitmap to
	 * cause an update, because an idle trigger must not erase the boot loader's
	 * picture.
	 */
	if (changed || (seglcd_shows_boot_picture(led->lcd) && !seglcd_led_has_trigger(cdev)))
		seglcd_schedule_update(led->lcd);
}

/*
 * Return whether the length of the LED's name explains a failed registration.
 *
 * Newer kernels reject a long name with -E2BIG. Older kernels truncate the name. If two
 * truncated names are equal, registration then fails, because there is no room for the
 * suffix "_1" that would make the second name unique.
 */
static bool seglcd_led_name_is_too_long(struct device *dev, struct led_init_data *init)
{
	char name[LED_MAX_NAME_SIZE];
	int ret;

	ret = led_compose_name(dev, init, name);
	if (ret)
		return ret == -E2BIG;

	return strlen(name) + strlen("_1") >= sizeof(name);
}

/* Draw an LED's default state, and register the LED. Unbinding the driver unregisters it. */
int seglcd_led_register(struct seglcd *lcd, const struct seglcd_panel_led *wiring)
{
	char default_label[LED_MAX_NAME_SIZE];
	struct led_init_data init = {
		.fwnode = wiring->fwnode,
		.devicename = lcd->label,
		.devname_mandatory = true,
		.default_label = default_label,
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
	/* An LED whose firmware node gives no name is named after the node. */
	snprintf(default_label, sizeof(default_label), ":%pfwP", wiring->fwnode);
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
