// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: a platform device for a chip on three GPIO lines */
#include <linux/array_size.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/limits.h>
#include <linux/overflow.h>
#include <linux/platform_device.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/sprintf.h>
#include <linux/string.h>

#include "attach.h"
#include "chips/common/device-names.h"

static const char * const seglcd_gpio_pins[] = { "cs", "wr", "data" };

/**
 * struct seglcd_gpio_device - a chip on GPIO lines
 * @device: what the caller holds
 * @pdev: its device
 * @lines: where its driver finds the lines
 */
struct seglcd_gpio_device {
	struct seglcd_device device;
	struct platform_device *pdev;
	struct gpiod_lookup_table *lines;
};

/* Each pin has a line of the controller @label, and 1 if it is active low. */
static int seglcd_gpio_read_lines(struct gpiod_lookup *lookup, const char *name,
				  const struct fwnode_handle *node, const char *label)
{
	char property[16];
	unsigned int i;
	u32 cells[2];

	for (i = 0; i < ARRAY_SIZE(seglcd_gpio_pins); i++) {
		snprintf(property, sizeof(property), "%s-gpios", seglcd_gpio_pins[i]);
		if (fwnode_property_read_u32_array(node, property, cells, ARRAY_SIZE(cells)) ||
		    cells[0] >= U16_MAX || cells[1] > 1) {
			pr_err("seglcd %s: %s is not a line and a polarity\n", name, property);
			return -EINVAL;
		}

		lookup[i].key = label;
		lookup[i].chip_hwnum = cells[0];
		lookup[i].con_id = seglcd_gpio_pins[i];
		lookup[i].flags = cells[1] ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH;
	}

	return 0;
}

static int seglcd_gpio_register(struct seglcd_gpio_device *own, const char *name,
				struct device *controller)
{
	char canonical[PLATFORM_NAME_SIZE + 8];
	struct device *existing;
	u16 id;

	if (sscanf(name, SEGLCD_GPIO_DRIVER ".%hu", &id) != 1)
		id = 0;

	snprintf(canonical, sizeof(canonical), SEGLCD_GPIO_DRIVER ".%u", id);
	if (strcmp(name, canonical)) {
		pr_err("seglcd %s: the directory needs a name such as %s\n", name, canonical);
		return -EINVAL;
	}

	existing = bus_find_device_by_name(&platform_bus_type, NULL, name);
	put_device(existing);
	if (existing)
		return -EEXIST;

	own->pdev = platform_device_register_simple(SEGLCD_GPIO_DRIVER, id, NULL, 0);
	if (IS_ERR(own->pdev))
		return PTR_ERR(own->pdev);

	/* The display must sleep before its lines do, and go before they do. */
	if (controller && !device_link_add(&own->pdev->dev, controller,
					   DL_FLAG_AUTOPROBE_CONSUMER)) {
		platform_device_unregister(own->pdev);
		return -ENODEV;
	}

	return 0;
}

/* The device that provides the GPIO controller @label; NULL if it names none. */
static struct device *seglcd_gpio_get_controller(const char *label)
{
	struct gpio_device *gdev = gpio_device_find_by_label(label);
	struct device *controller;

	if (!gdev)
		return ERR_PTR(-ENODEV);

	controller = get_device(gpio_device_to_device(gdev)->parent);
	gpio_device_put(gdev);

	return controller;
}

static void seglcd_gpio_device_remove(struct seglcd_device *device)
{
	struct seglcd_gpio_device *own = container_of(device, struct seglcd_gpio_device, device);

	platform_device_unregister(own->pdev);
	gpiod_remove_lookup_table(own->lines);
	kfree(own->lines);
	kfree(own);
}

static int seglcd_gpio_create(struct seglcd_gpio_device *own, const char *name,
			      const struct fwnode_handle *node)
{
	struct device *controller;
	const char *label = "";
	int ret;

	fwnode_property_read_string(node, "gpio-controller-label", &label);

	ret = seglcd_gpio_read_lines(own->lines->table, name, node, label);
	if (ret)
		return ret;

	controller = seglcd_gpio_get_controller(label);
	if (IS_ERR(controller)) {
		pr_err("seglcd %s: no GPIO controller has the label \"%s\"\n", name, label);
		return PTR_ERR(controller);
	}

	own->lines->dev_id = name;
	gpiod_add_lookup_table(own->lines);

	ret = seglcd_gpio_register(own, name, controller);
	put_device(controller);
	if (ret)
		gpiod_remove_lookup_table(own->lines);

	return ret;
}

/* @name is the driver's with a number, as in NAME.0. */
struct seglcd_device *seglcd_gpio_device_add(const char *name, const struct fwnode_handle *node)
{
	struct seglcd_gpio_device *own;
	int ret;

	own = kzalloc(sizeof(*own), GFP_KERNEL);
	if (!own)
		return ERR_PTR(-ENOMEM);

	own->device.remove = seglcd_gpio_device_remove;
	own->lines = kzalloc(struct_size(own->lines, table, ARRAY_SIZE(seglcd_gpio_pins) + 1),
			     GFP_KERNEL);

	ret = own->lines ? seglcd_gpio_create(own, name, node) : -ENOMEM;
	if (ret) {
		kfree(own->lines);
		kfree(own);
		return ERR_PTR(ret);
	}

	return &own->device;
}
