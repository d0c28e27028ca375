// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: backlight control
 *
 * If the controller's firmware node has a "backlight" property, the core switches that
 * backlight on and off together with the display.
 */
#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/kconfig.h>
#include <linux/property.h>

#include "core.h"

/* Look up the backlight. If there is no usable backlight, succeed and leave light->device NULL. */
int seglcd_backlight_get(struct device *dev, struct seglcd_backlight *light)
{
	struct backlight_device *backlight;

	if (!device_property_present(dev, "backlight"))
		return 0;

	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE)) {
		dev_warn(dev,
			 "backlight is ignored, because CONFIG_BACKLIGHT_CLASS_DEVICE is not available to this driver\n");
		return 0;
	}

	backlight = devm_of_find_backlight(dev);
	if (IS_ERR(backlight))
		return dev_err_probe(dev, PTR_ERR(backlight), "cannot get backlight\n");

	light->device = backlight;

	return 0;
}

/*
 * Switch the backlight on or off, without changing its brightness. If switching fails, the
 * next call tries again. Every update of the display calls this.
 */
void seglcd_backlight_switch(struct seglcd_backlight *light, bool on)
{
	int ret;

	if (light->on_is_valid && light->on == on)
		return;

	ret = on ? backlight_enable(light->device) : backlight_disable(light->device);
	light->on_is_valid = !ret;
	light->on = on;
}
