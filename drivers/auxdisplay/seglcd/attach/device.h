/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the devices that user space cannot make by itself */
#ifndef _SEGLCD_DEVICE_H
#define _SEGLCD_DEVICE_H

struct fwnode_handle;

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

#endif /* _SEGLCD_DEVICE_H */
