/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: registering a display's description at run time
 *
 * A description is a firmware node with the LCD panel's wiring and the controller's
 * settings. The seglcd-attach module builds descriptions from configfs, and registers them
 * with these functions.
 */
#ifndef _SEGLCD_LOOKUP_H
#define _SEGLCD_LOOKUP_H

#include <linux/types.h>

struct device;
struct device_driver;
struct fwnode_handle;

/**
 * struct seglcd_lookup - a description to use instead of the one in a device's own node
 * @dev_name: name of the device, which need not exist yet
 * @fwnode: the description
 * @node: entry in the list of all lookups
 * @consumer: the device that most recently got @fwnode during probe, or NULL
 * @driver: the driver that was probing @consumer. Its module may have been unloaded since,
 *	so the pointer is only compared, never dereferenced.
 *
 * The caller of seglcd_lookup_add() sets @dev_name and @fwnode. The other members are
 * private.
 */
struct seglcd_lookup {
	const char *dev_name;
	const struct fwnode_handle *fwnode;
	struct list_head node;
	struct device *consumer;
	const struct device_driver *driver;
};

void seglcd_lookup_add(struct seglcd_lookup *lookup);
void seglcd_lookup_remove(struct seglcd_lookup *lookup);

#endif /* _SEGLCD_LOOKUP_H */
