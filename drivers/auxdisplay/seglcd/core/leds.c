// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: icons, bars and needles as LEDs */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/sprintf.h>
#include <linux/string.h>
#include <linux/uleds.h>

#include "core.h"
#include "quirks/quirks.h"

/**
 * struct seglcd_led - an icon, a bar or a needle
 * @cdev: the LED
 * @lcd: its display
 * @node: place among the LEDs of the glass, during probe
 * @fwnode: its description
 * @elements: from low to high
 * @count: how many
 * @needle: light only the element that the brightness counts up to
 * @registered: changes are sent to the chip from now on
 */
struct seglcd_led {
	struct led_classdev cdev;
	struct seglcd *lcd;
	struct list_head node;
	struct fwnode_handle *fwnode;
	const u16 *elements;
	unsigned int count;
	bool needle;
	bool registered;
};

static bool seglcd_led_draw(struct seglcd_led *led, unsigned int brightness)
{
	unsigned int level = min(brightness, led->count);

	return seglcd_frame_fill(led->lcd, led->elements, led->count,
				 led->needle && level ? level - 1 : 0, level);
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

int seglcd_led_add(struct seglcd *lcd, struct list_head *leds, struct fwnode_handle *node,
		   const u16 *elements, unsigned int count)
{
	const char *state = "off";
	struct seglcd_led *led;
	u32 most = count, level;

	fwnode_property_read_u32(node, "max-brightness", &most);
	if (!most)
		return seglcd_fw_error(lcd->dev, node, "max-brightness <0> lights nothing");

	/* No chip is read to find out what is lit, so there is nothing to keep. */
	fwnode_property_read_string(node, "default-state", &state);
	if (strcmp(state, "on") && strcmp(state, "off") && strcmp(state, "keep"))
		return seglcd_fw_error(lcd->dev, node,
				       "default-state \"%s\" is not on, off or keep", state);

	if (fwnode_property_read_u32(node, "default-brightness", &level))
		level = most;

	led = devm_kzalloc(lcd->dev, sizeof(*led), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	led->lcd = lcd;
	led->fwnode = node;
	led->elements = elements;
	led->count = count;
	led->needle = fwnode_property_read_bool(node, "needle");
	led->cdev.max_brightness = most;
	led->cdev.brightness = strcmp(state, "on") ? 0 : min(level, most);
	led->cdev.brightness_set = seglcd_led_set;

	list_add_tail(&led->node, leds);

	return 0;
}

/* The LED core refuses such a name, or cuts it and then finds no room to tell two apart. */
static bool seglcd_led_name_is_too_long(struct device *dev, struct led_init_data *init)
{
	char name[LED_MAX_NAME_SIZE];
	int ret;

	ret = led_compose_name(dev, init, name);

	return ret ? ret == -E2BIG : strlen(name) + strlen("_1") >= sizeof(name);
}

int seglcd_leds_register(struct seglcd *lcd, struct list_head *leds)
{
	char unnamed[LED_MAX_NAME_SIZE];
	struct seglcd_led *led;
	int ret;

	list_for_each_entry(led, leds, node) {
		struct led_init_data init = {
			.fwnode = led->fwnode,
			.devicename = lcd->label,
			.devname_mandatory = true,
			.default_label = unnamed,
		};

		snprintf(unnamed, sizeof(unnamed), ":%pfwP", led->fwnode);
		seglcd_led_draw(led, led->cdev.brightness);

		ret = devm_seglcd_led_register(lcd->dev, &led->cdev, &init);
		if (ret && seglcd_led_name_is_too_long(lcd->dev, &init))
			return seglcd_fw_error(lcd->dev, led->fwnode,
					       "the display's label makes the LED's name longer than %u bytes",
					       LED_MAX_NAME_SIZE - 1);
		if (ret)
			return dev_err_probe(lcd->dev, ret,
					     "%pfw: cannot register the LED\n",
					     led->fwnode);

		WRITE_ONCE(led->registered, true);
	}

	return 0;
}
