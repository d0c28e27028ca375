// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD workaround: unregistering an LED safely
 *
 * The LED core has two problems when it unregisters an LED:
 *
 * - It removes the LED's trigger before it removes the "trigger" sysfs file. If a user
 *   sets a trigger between those two steps, that trigger keeps firing after the LED is
 *   freed. The workaround is to disable the LED's sysfs interface first.
 * - It assigns the firmware node to the LED's device only after adding the device. If the
 *   node is a software node, removing the device then drops a reference that was never
 *   taken. The workaround is to detach the node first.
 *
 * This file can be removed once the LED core fixes both problems.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/mutex.h>
#include <linux/property.h>

#include "quirks.h"

static void seglcd_led_prepare_unregister(void *data)
{
	struct led_classdev *cdev = data;

	guard(mutex)(&cdev->led_access);

	led_sysfs_disable(cdev);

	if (is_software_node(dev_fwnode(cdev->dev)))
		device_set_node(cdev->dev, NULL);
}

/*
 * Register an LED as devm_led_classdev_register_ext() does. At unbind, devres runs its
 * actions in reverse order, so the workarounds are applied just before the LED is
 * unregistered.
 */
int devm_seglcd_led_register(struct device *dev, struct led_classdev *cdev,
			     struct led_init_data *init)
{
	int ret;

	ret = devm_led_classdev_register_ext(dev, cdev, init);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, seglcd_led_prepare_unregister, cdev);
}
