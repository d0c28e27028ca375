/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the software nodes and devices that seglcd-attach creates */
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
 * struct seglcd_device - a device that was made, or borrowed, for a description
 * @remove: undo that, and free this
 */
struct seglcd_device {
	void (*remove)(struct seglcd_device *device);
};

/* @name is the device's, and like @node, must last until it is removed. */
struct seglcd_device *seglcd_gpio_device_add(const char *name, const struct fwnode_handle *node);
struct seglcd_device *seglcd_spi_device_add(const char *name, const struct fwnode_handle *node);

/* quirk-spi-controller.c */
struct spi_controller *seglcd_spi_get_controller(unsigned int bus_num);

#endif /* _SEGLCD_ATTACH_H */
