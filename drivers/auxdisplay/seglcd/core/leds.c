// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: exposing icons, bars and needles as LED class devices
 *
 * Each of these LEDs consists of one or more elements (areas of the LCD panel that can be
 * lit), listed in order from the low end to the high end:
 *
 * - An icon is on or off. It has one element, or several "linked" elements.
 * - A bar at brightness N lights its first N elements.
 * - A needle at brightness N lights only its Nth element.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/limits.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/sprintf.h>
#include <linux/string.h>
#include <linux/uleds.h>

#include "core.h"
#include "quirks/quirks.h"

/* The on time and the off time of flashing, if the trigger leaves the choice to the driver */
#define SEGLCD_DEFAULT_FLASH_MS	500

static bool seglcd_led_has_trigger(struct led_classdev *cdev)
{
#ifdef CONFIG_LEDS_TRIGGERS
	return READ_ONCE(cdev->trigger);
#else
	return false;
#endif
}

/*
 * Set the brightness. LED triggers call this from any context, so a work item updates the chip.
 * As the LED class requires, 0 stops flashing. Any other value applies to the on phase.
 */
static void seglcd_led_set(struct led_classdev *cdev, enum led_brightness value)
{
	struct seglcd_led *led = container_of(cdev, struct seglcd_led, cdev);
	struct seglcd *lcd = led->lcd;
	unsigned long flags;
	bool changed;

	spin_lock_irqsave(&lcd->draw_lock, flags);
	if (!value)
		list_del_init(&led->flash_node);
	if (list_empty(&led->flash_node)) {
		changed = seglcd_led_redraw(led, value);
	} else {
		cdev->blink_brightness = value;
		changed = seglcd_flash_step(lcd);
	}
	spin_unlock_irqrestore(&lcd->draw_lock, flags);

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
	if (changed || (seglcd_shows_boot_picture(lcd) && !seglcd_led_has_trigger(cdev)))
		seglcd_schedule_update(lcd);
}

/* As with the LED core's own blinking, the brightness reads 0 in the off phase of flashing. */
static enum led_brightness seglcd_led_get(struct led_classdev *cdev)
{
	return READ_ONCE(container_of(cdev, struct seglcd_led, cdev)->drawn);
}

/* Stop flashing. The argument is a struct seglcd_led, so that this can be a devres action. */
static void seglcd_led_stop_flashing(void *data)
{
	struct seglcd_led *led = data;
	unsigned long flags;

	spin_lock_irqsave(&led->lcd->draw_lock, flags);
	list_del_init(&led->flash_node);
	spin_unlock_irqrestore(&led->lcd->draw_lock, flags);
}

/* Start flashing, or change the times. This may be called from any context. */
static int seglcd_led_blink_set(struct led_classdev *cdev, unsigned long *on_ms,
				unsigned long *off_ms)
{
	struct seglcd_led *led = container_of(cdev, struct seglcd_led, cdev);
	struct seglcd *lcd = led->lcd;
	unsigned long flags;

	if (!*on_ms && !*off_ms) {
		*on_ms = SEGLCD_DEFAULT_FLASH_MS;
		*off_ms = SEGLCD_DEFAULT_FLASH_MS;
	}

	/* After an error, the LED core takes over. It keeps the LED steady if one time is 0. */
	if (!*on_ms || !*off_ms || *on_ms > INT_MAX || *off_ms > INT_MAX) {
		seglcd_led_stop_flashing(led);
		return -EINVAL;
	}

	spin_lock_irqsave(&lcd->draw_lock, flags);
	/* Choose the brightness of the on phase as the LED core's own blinking does. */
	cdev->blink_brightness = led->drawn ?: cdev->blink_brightness ?: cdev->max_brightness;
	led->on_ms = *on_ms;
	led->period_ms = *on_ms + *off_ms;
	seglcd_flash_start(led);
	spin_unlock_irqrestore(&lcd->draw_lock, flags);

	seglcd_schedule_update(lcd);

	return 0;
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
	led->cdev.brightness_get = seglcd_led_get;
	led->cdev.blink_set = seglcd_led_blink_set;
	INIT_LIST_HEAD(&led->flash_node);
	/* An LED whose firmware node gives no name is named after the node. */
	snprintf(default_label, sizeof(default_label), ":%pfwP", wiring->fwnode);
	seglcd_led_set(&led->cdev, wiring->brightness);

	ret = devm_add_action_or_reset(lcd->dev, seglcd_led_stop_flashing, led);
	if (ret)
		return ret;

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
