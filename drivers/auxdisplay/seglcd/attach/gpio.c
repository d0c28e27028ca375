// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: creating a platform device for an LCD controller on three GPIO lines
 *
 * configfs.c calls seglcd_gpio_device_add() when user space asks for a "gpio" device. The
 * display's description, which user space has written to configfs, names the lines like this:
 *
 *     gpio-controller-label pinctrl-bcm2711
 *     cs-gpios 17 1
 *     wr-gpios 27 0
 *     data-gpios 22 0
 *
 * Each pair is a line's offset on the GPIO controller, and 1 for active low or 0 for active
 * high. This file turns the pairs into a GPIO lookup table, in which the chip's driver
 * finds its lines.
 */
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

#define SEGLCD_GPIO_PINS	3

/* A platform driver that may get a device, and the names under which it requests its lines */
struct seglcd_gpio_driver {
	const char *name;
	const char *pins[SEGLCD_GPIO_PINS];
};

static const struct seglcd_gpio_driver seglcd_gpio_drivers[] = SEGLCD_GPIO_DRIVERS;

/**
 * struct seglcd_gpio_device - a platform device and its GPIO lines
 * @handle: the part of this structure that is returned to the caller
 * @driver: the driver that the platform device is named after
 * @id: the number at the end of the platform device's name
 * @pdev: the platform device
 * @lines: the GPIO lookup table for @pdev
 */
struct seglcd_gpio_device {
	struct seglcd_dev_handle handle;
	const struct seglcd_gpio_driver *driver;
	u16 id;
	struct platform_device *pdev;
	struct gpiod_lookup_table *lines;
};

/*
 * Take the driver and the number from the device's @name. Accept only the exact name that
 * the platform bus will give the device, which is DRIVER.NUMBER.
 */
static int seglcd_gpio_parse_name(struct seglcd_gpio_device *gpio_dev, const char *name)
{
	char expected_name[PLATFORM_NAME_SIZE + 8];
	const char *dot = strchr(name, '.');
	unsigned int i;

	/* If @name has no number or no known driver, suggest 0 or the first driver. */
	if (!dot || sscanf(dot, ".%hu", &gpio_dev->id) != 1)
		gpio_dev->id = 0;

	gpio_dev->driver = seglcd_gpio_drivers;
	for (i = 0; i < ARRAY_SIZE(seglcd_gpio_drivers); i++)
		if (strstarts(name, seglcd_gpio_drivers[i].name))
			gpio_dev->driver = &seglcd_gpio_drivers[i];

	snprintf(expected_name, sizeof(expected_name), "%s.%u", gpio_dev->driver->name,
		 gpio_dev->id);
	if (strcmp(name, expected_name)) {
		pr_err("seglcd %s: the configfs directory needs a name such as %s\n",
		       name, expected_name);
		return -EINVAL;
	}

	return 0;
}

/*
 * Fill in the lookup table from the *-gpios properties of @node. @label is the label of the
 * GPIO controller. @name is the device's name, for error messages.
 */
static int seglcd_gpio_read_lines(struct seglcd_gpio_device *gpio_dev, const char *name,
				  const struct fwnode_handle *node, const char *label)
{
	struct gpiod_lookup *lookup = gpio_dev->lines->table;
	const char * const *pins = gpio_dev->driver->pins;
	char property[16];
	unsigned int i;
	u32 cells[2];

	for (i = 0; i < SEGLCD_GPIO_PINS; i++) {
		snprintf(property, sizeof(property), "%s-gpios", pins[i]);
		/* The offset must fit in chip_hwnum, where U16_MAX means a lookup by name. */
		if (fwnode_property_read_u32_array(node, property, cells, ARRAY_SIZE(cells)) ||
		    cells[0] >= U16_MAX || cells[1] > 1) {
			pr_err("seglcd %s: %s must be a GPIO line number, then 1 for active low or 0 for active high\n",
			       name, property);
			return -EINVAL;
		}

		lookup[i].key = label;
		lookup[i].chip_hwnum = cells[0];
		lookup[i].con_id = pins[i];
		lookup[i].flags = cells[1] ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH;
	}

	return 0;
}

/*
 * Register the platform device @name. @controller is the device that provides the GPIO
 * lines, or NULL if the GPIO controller has no parent device.
 */
static int seglcd_gpio_register(struct seglcd_gpio_device *gpio_dev, const char *name,
				struct device *controller)
{
	struct device *existing;

	existing = bus_find_device_by_name(&platform_bus_type, NULL, name);
	put_device(existing);
	if (existing)
		return -EEXIST;

	gpio_dev->pdev = platform_device_register_simple(gpio_dev->driver->name, gpio_dev->id,
							 NULL, 0);
	if (IS_ERR(gpio_dev->pdev))
		return PTR_ERR(gpio_dev->pdev);

	/* The link makes the display suspend and unbind before the GPIO controller does. */
	if (controller && !device_link_add(&gpio_dev->pdev->dev, controller,
					   DL_FLAG_AUTOPROBE_CONSUMER)) {
		platform_device_unregister(gpio_dev->pdev);
		return -ENODEV;
	}

	return 0;
}

/*
 * Return the parent device of the GPIO controller with this @label, with a reference held.
 * Return NULL if the controller has no parent, or an ERR_PTR() if no controller has the
 * label.
 */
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

static void seglcd_gpio_device_remove(struct seglcd_dev_handle *handle)
{
	struct seglcd_gpio_device *gpio_dev =
		container_of(handle, struct seglcd_gpio_device, handle);

	platform_device_unregister(gpio_dev->pdev);
	gpiod_remove_lookup_table(gpio_dev->lines);
	kfree(gpio_dev->lines);
	kfree(gpio_dev);
}

/* Fill in and install the GPIO lookup table, and then register the platform device. */
static int seglcd_gpio_create(struct seglcd_gpio_device *gpio_dev, const char *name,
			      const struct fwnode_handle *node)
{
	struct device *controller;
	const char *label = "";
	int ret;

	ret = seglcd_gpio_parse_name(gpio_dev, name);
	if (ret)
		return ret;

	fwnode_property_read_string(node, "gpio-controller-label", &label);

	ret = seglcd_gpio_read_lines(gpio_dev, name, node, label);
	if (ret)
		return ret;

	controller = seglcd_gpio_get_controller(label);
	if (IS_ERR(controller)) {
		pr_err("seglcd %s: no GPIO controller has the label \"%s\"\n", name, label);
		return PTR_ERR(controller);
	}

	gpio_dev->lines->dev_id = name;
	gpiod_add_lookup_table(gpio_dev->lines);

	ret = seglcd_gpio_register(gpio_dev, name, controller);
	put_device(controller);
	if (ret)
		gpiod_remove_lookup_table(gpio_dev->lines);

	return ret;
}

/* Create the platform device @name (DRIVER.NUMBER) from the description's root @node. */
struct seglcd_dev_handle *seglcd_gpio_device_add(const char *name,
						 const struct fwnode_handle *node)
{
	struct seglcd_gpio_device *gpio_dev;
	int ret;

	gpio_dev = kzalloc(sizeof(*gpio_dev), GFP_KERNEL);
	if (!gpio_dev)
		return ERR_PTR(-ENOMEM);

	gpio_dev->handle.remove = seglcd_gpio_device_remove;

	/* The table ends with an empty entry. */
	gpio_dev->lines = kzalloc(struct_size(gpio_dev->lines, table, SEGLCD_GPIO_PINS + 1),
				  GFP_KERNEL);

	ret = gpio_dev->lines ? seglcd_gpio_create(gpio_dev, name, node) : -ENOMEM;
	if (ret) {
		kfree(gpio_dev->lines);
		kfree(gpio_dev);
		return ERR_PTR(ret);
	}

	return &gpio_dev->handle;
}
