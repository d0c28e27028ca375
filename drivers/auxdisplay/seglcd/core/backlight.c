// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: the backlight, which is on while the glass is */
#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/kconfig.h>
#include <linux/property.h>

#include "core.h"

int seglcd_backlight_get(struct device *dev, struct seglcd_backlight *light)
{
	struct backlight_device *found;

	if (!device_property_present(dev, "backlight"))
		return 0;

	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE)) {
		dev_warn(dev, "backlight is ignored, as this kernel lacks that class\n");
		return 0;
	}

	found = devm_of_find_backlight(dev);
	if (IS_ERR(found))
		return dev_err_probe(dev, PTR_ERR(found), "cannot get backlight\n");

	light->device = found;

	return 0;
}

/* This leaves the brightness alone. If it fails, the next update tries again. */
void seglcd_backlight_switch(struct seglcd_backlight *light, bool on)
{
	if (light->known && light->on == on)
		return;

	light->known = !(on ? backlight_enable(light->device) : backlight_disable(light->device));
	light->on = on;
}
