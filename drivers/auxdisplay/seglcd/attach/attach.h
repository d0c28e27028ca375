/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * seglcd-attach: declarations that the module's files share
 *
 * seglcd-attach lets user space describe a segment LCD through configfs instead of the
 * device tree. The description is text with the same nodes and properties as the
 * device-tree binding. The module turns the text into software nodes for the driver to
 * read, and can also create the SPI or platform device.
 *
 * All functions below that create something return an ERR_PTR() on failure.
 */
#ifndef _SEGLCD_ATTACH_H
#define _SEGLCD_ATTACH_H

#include <linux/types.h>

struct fwnode_handle;
struct seglcd_nodes;
struct spi_controller;

/* nodes.c */
struct seglcd_nodes *seglcd_nodes_create(const char *name, const char *text, size_t len);
const struct fwnode_handle *seglcd_nodes_root(const struct seglcd_nodes *tree);
void seglcd_nodes_destroy(struct seglcd_nodes *tree);

/**
 * struct seglcd_dev_handle - handle for undoing the setup of an SPI or platform device
 * @remove: unregister the device if this module created it, or restore its old settings if
 *	it existed before. Then free the handle.
 */
struct seglcd_dev_handle {
	void (*remove)(struct seglcd_dev_handle *handle);
};

/*
 * gpio.c and spi.c: set up the device called @name from the description's root node, @node.
 * Both @name and @node must stay valid until the handle's remove() has been called.
 */
struct seglcd_dev_handle *seglcd_gpio_device_add(const char *name,
						 const struct fwnode_handle *node);
struct seglcd_dev_handle *seglcd_spi_device_add(const char *name, const struct fwnode_handle *node);

/* quirk-spi-controller.c */
struct spi_controller *seglcd_spi_get_controller(unsigned int bus_num);

#endif /* _SEGLCD_ATTACH_H */
