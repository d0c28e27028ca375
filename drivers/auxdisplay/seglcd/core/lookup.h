/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: finding the node that describes a display */
#ifndef _SEGLCD_LOOKUP_H
#define _SEGLCD_LOOKUP_H

#include <linux/types.h>

struct device;
struct device_driver;
struct fwnode_handle;

/**
 * struct seglcd_lookup - a description that stands in for a device's own node
 * @dev_name: the device, which need not exist yet
 * @fwnode: the description
 * @node: place among all lookups
 * @user: the last device that was given @fwnode, or NULL
 * @driver: the driver that was probing @user; only compared, as it may be unloaded
 */
struct seglcd_lookup {
	const char *dev_name;
	const struct fwnode_handle *fwnode;
	struct list_head node;
	struct device *user;
	const struct device_driver *driver;
};

void seglcd_lookup_add(struct seglcd_lookup *lookup);
void seglcd_lookup_remove(struct seglcd_lookup *lookup);

#endif /* _SEGLCD_LOOKUP_H */
