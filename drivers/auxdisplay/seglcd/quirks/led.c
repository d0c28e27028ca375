// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: an LED that goes cleanly
 *
 * The LED core drops the trigger before it removes the "trigger" file. One set
 * in between would go on firing after the LED is freed, so shut users out first.
 *
 * It also gives the LED's device its node after adding it. Removing the device
 * then drops a reference to a software node that was never taken.
 *
 * This could go once the LED core sees to both.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/mutex.h>
#include <linux/property.h>

#include "quirks.h"

static void seglcd_led_close(void *data)
{
	struct led_classdev *cdev = data;

	guard(mutex)(&cdev->led_access);

	led_sysfs_disable(cdev);

	if (is_software_node(dev_fwnode(cdev->dev)))
		device_set_node(cdev->dev, NULL);
}

int devm_seglcd_led_register(struct device *dev, struct led_classdev *cdev,
			     struct led_init_data *init)
{
	int ret;

	ret = devm_led_classdev_register_ext(dev, cdev, init);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, seglcd_led_close, cdev);
}
