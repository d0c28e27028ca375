/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Compatibility definitions for building the seglcd driver on older kernels
 *
 * The driver is written for the newest kernel. An out-of-tree build includes this header
 * before every source file. Makefile.flags searches the kernel's headers, and defines a
 * SEGLCD_HAVE_* macro for each feature that it finds.
 */
#ifndef _SEGLCD_COMPAT_H
#define _SEGLCD_COMPAT_H

#include <linux/version.h>

#if KERNEL_VERSION(5, 10, 0) > LINUX_VERSION_CODE
#error "seglcd needs Linux 5.10 or later"
#endif

#if !IS_ENABLED(CONFIG_LEDS_CLASS)
#error "seglcd needs a kernel with CONFIG_LEDS_CLASS"
#endif

/*
 * Out of tree, ../Kbuild chooses the driver's options, so override any values from the
 * kernel's .config. ../Kbuild defines SEGLCD_BASIC when CONFIG_SEGLCD_TEXT is n.
 */
#undef CONFIG_SEGLCD_LOOKUP
#define CONFIG_SEGLCD_LOOKUP 1
#undef CONFIG_SEGLCD_TEXT
#ifndef SEGLCD_BASIC
#define CONFIG_SEGLCD_TEXT 1
#endif

#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/regmap.h>
#include <linux/string.h>
#include <linux/timer.h>
#include <linux/units.h>

#include "scoped.h"

#ifndef SEGLCD_HAVE_I2C_MATCH_DATA
/*
 * Return the match data from the firmware node. If the device has no firmware node, use
 * the entry of the driver's ID table that has the device's name.
 */
static inline const void *i2c_get_match_data(struct i2c_client *client)
{
	const struct i2c_device_id *id = to_i2c_driver(client->dev.driver)->id_table;

	while (id->name[0] && strcmp(id->name, client->name))
		id++;

	return device_get_match_data(&client->dev) ?: (const void *)id->driver_data;
}
#endif

#ifdef SEGLCD_HAVE_PROBE_NEW
/*
 * On these kernels, the I2C probe callback with a single argument is called probe_new.
 * This macro also renames the probe member of any structure that is declared later, such
 * as struct spi_driver. That is harmless, because the code that uses the member is renamed
 * too.
 */
#define probe probe_new
#endif

#ifndef SEGLCD_HAVE_SPI_MATCH_DATA
#include <linux/spi/spi.h>

static inline const void *spi_get_device_match_data(struct spi_device *spi)
{
	const struct spi_device_id *id = spi_get_device_id(spi);

	return device_get_match_data(&spi->dev) ?: (id ? (const void *)id->driver_data : NULL);
}
#endif

/* The driver passes symbol namespaces as strings, but these kernels expect identifiers. */
#ifndef SEGLCD_HAVE_STRING_NAMESPACES
#undef MODULE_IMPORT_NS
#define MODULE_IMPORT_NS(ns)		MODULE_INFO(import_ns, ns)
#undef EXPORT_SYMBOL_NS_GPL
#ifdef SEGLCD_HAVE_GPL_SECTION
#define EXPORT_SYMBOL_NS_GPL(sym, ns)	__EXPORT_SYMBOL(sym, "_gpl", ns)
#else
#define EXPORT_SYMBOL_NS_GPL(sym, ns)	__EXPORT_SYMBOL(sym, "GPL", ns)
#endif
#endif

#ifndef pm_sleep_ptr
#define pm_sleep_ptr(ops)		(IS_ENABLED(CONFIG_PM_SLEEP) ? (ops) : NULL)
#endif

#ifndef MICRO
#define MICRO				1000000UL
#endif

#ifndef SEGLCD_HAVE_TIMER_DELETE
#define timer_delete_sync		del_timer_sync
#endif

#ifndef SEGLCD_HAVE_GPIO_SET_RESULT
#include "gpio-set.h"
#endif

#if IS_ENABLED(CONFIG_GPIOLIB) && !defined(SEGLCD_HAVE_GPIO_DEVICE)
#include <linux/gpio/driver.h>

/*
 * These kernels look up a GPIO controller as a struct gpio_chip, not a struct gpio_device.
 * The macros below disguise the gpio_chip pointer as a gpio_device pointer. The driver
 * only reads gpio_device_to_device(gdev)->parent, and struct gpio_chip has an equivalent
 * parent member.
 */
static inline int seglcd_gpio_has_label(struct gpio_chip *gc, void *label)
{
	return gc->label && !strcmp(gc->label, label);
}

#define gpio_device_find_by_label(label) \
	((struct gpio_device *)gpiochip_find((void *)(label), seglcd_gpio_has_label))
#define gpio_device_to_device(gdev)	((struct gpio_chip *)(gdev))
#define gpio_device_put(gdev)		((void)(gdev))
#endif

/*
 * The remaining differences are not visible in any header, so they are detected by
 * version.
 *
 * Before Linux 5.14, bitmap_parselist() does not accept the word "all".
 */
#if KERNEL_VERSION(5, 14, 0) > LINUX_VERSION_CODE
static inline int seglcd_parselist(const char *buf, unsigned long *bitmap, int bits)
{
	if (!sysfs_streq(buf, "all"))
		return bitmap_parselist(buf, bitmap, bits);

	bitmap_zero(bitmap, bits);
	bitmap_set(bitmap, 0, bits);

	return 0;
}

#define bitmap_parselist		seglcd_parselist
#endif

/* Before Linux 5.12, software nodes do not count as available, and would be skipped. */
#if KERNEL_VERSION(5, 12, 0) > LINUX_VERSION_CODE
static inline struct fwnode_handle *seglcd_next_available(const struct fwnode_handle *parent,
							  struct fwnode_handle *child)
{
	return is_software_node(parent) ? fwnode_get_next_child_node(parent, child) :
					  fwnode_get_next_available_child_node(parent, child);
}

#define fwnode_get_next_available_child_node	seglcd_next_available
#endif

/*
 * Before Linux 5.15, regmap ignores an I2C adapter's limit on the length of a message. If
 * the adapter has such a limit, transfer one register at a time.
 */
#if KERNEL_VERSION(5, 15, 0) > LINUX_VERSION_CODE
static inline struct regmap *seglcd_regmap_i2c(struct i2c_client *client,
					       const struct regmap_config *base_config)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	struct regmap_config config = *base_config;

	config.use_single_read = quirks && quirks->max_read_len;
	config.use_single_write = quirks && quirks->max_write_len;

	return devm_regmap_init_i2c(client, &config);
}

#undef devm_regmap_init_i2c
#define devm_regmap_init_i2c		seglcd_regmap_i2c
#endif

#endif /* _SEGLCD_COMPAT_H */
