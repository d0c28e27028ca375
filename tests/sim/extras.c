// SPDX-License-Identifier: GPL-2.0-only
/* What a product has beside its display: a backlight, and a thermometer */
#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/hwmon.h>
#include <linux/jiffies.h>
#include <linux/mod_devicetable.h>
#include <linux/platform_device.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "sim.h"

static int sim_backlight_update(struct backlight_device *light)
{
	guard(mutex)(&sim.lock);

	sim.backlight = backlight_get_brightness(light);
	sim_log("%llu backlight %s\n", ktime_to_us(ktime_get()), sim.backlight ? "on" : "off");

	return 0;
}

static const struct backlight_ops sim_backlight_ops = {
	.update_status = sim_backlight_update,
};

/* It starts dark, as one does that a display refers to. */
static int sim_backlight_probe(struct platform_device *pdev)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.max_brightness = 10,
		.brightness = 7,
		.state = BL_CORE_FBBLANK,
	};

	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE))
		return -ENODEV;

	sim.backlight = 0;

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(&pdev->dev, "sim", &pdev->dev, NULL,
							      &sim_backlight_ops, &props));
}

static const struct of_device_id sim_backlight_of_match[] = {
	{ .compatible = "test,seglcd-backlight" },
	{ }
};

static struct platform_driver sim_backlight_driver = {
	.driver.name = "sim-backlight",
	.driver.of_match_table = sim_backlight_of_match,
	.probe = sim_backlight_probe,
};

/* Room temperature, wavering by a tenth of a degree */
static ssize_t temp1_input_show(struct device *dev, struct device_attribute *attr,
				char *buf)
{
	return sysfs_emit(buf, "%u\n", jiffies / HZ % 3 ? 21500 : 21600);
}
static DEVICE_ATTR_RO(temp1_input);

static struct attribute *sim_hwmon_attrs[] = { &dev_attr_temp1_input.attr, NULL };
ATTRIBUTE_GROUPS(sim_hwmon);

/* Give the thermometer another name, or with none, take it away. */
int sim_set_sensor(const char *name)
{
	static struct device *sensor;
	static char kept[16];

	if (!IS_REACHABLE(CONFIG_HWMON))
		return -ENODEV;

	if (!IS_ERR_OR_NULL(sensor))
		hwmon_device_unregister(sensor);

	strscpy(kept, name, sizeof(kept));
	sensor = *name ? hwmon_device_register_with_groups(sim.dev, kept, NULL, sim_hwmon_groups) :
			 NULL;

	return PTR_ERR_OR_ZERO(sensor);
}

int sim_extras_init(void)
{
	return platform_driver_register(&sim_backlight_driver);
}
