// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: finding the node that describes a display
 *
 * A description that is given at run time is not made the device's node. That
 * one stays, and with it the supplies, the clock and the pins.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/string.h>

#include "lookup.h"
#include "seglcd.h"

static LIST_HEAD(seglcd_lookups);
/* Protects seglcd_lookups, and the user of each. */
static DEFINE_MUTEX(seglcd_lookup_lock);

/* This takes effect when the device is next probed. */
void seglcd_lookup_add(struct seglcd_lookup *lookup)
{
	guard(mutex)(&seglcd_lookup_lock);

	lookup->user = NULL;
	list_add(&lookup->node, &seglcd_lookups);
}
EXPORT_SYMBOL_NS_GPL(seglcd_lookup_add, "SEGLCD");

/* Return whether the driver that took the description is still bound to the device. */
static bool seglcd_lookup_in_use(const struct seglcd_lookup *lookup)
{
	bool in_use;

	/* This also waits for a probe or an unbind that is under way. */
	device_lock(lookup->user);
	in_use = lookup->user->driver == lookup->driver;
	device_unlock(lookup->user);

	return in_use;
}

/* Unbind the device that uses the description, which may then be freed. */
void seglcd_lookup_remove(struct seglcd_lookup *lookup)
{
	scoped_guard(mutex, &seglcd_lookup_lock)
		list_del(&lookup->node);

	if (lookup->user && seglcd_lookup_in_use(lookup))
		device_release_driver(lookup->user);
	put_device(lookup->user);
}
EXPORT_SYMBOL_NS_GPL(seglcd_lookup_remove, "SEGLCD");

/* The node with the glass and the settings. Call it in probe; it lasts until unbind. */
const struct fwnode_handle *seglcd_fwnode(struct device *dev)
{
	struct seglcd_lookup *lookup;

	guard(mutex)(&seglcd_lookup_lock);

	list_for_each_entry(lookup, &seglcd_lookups, node) {
		if (strcmp(lookup->dev_name, dev_name(dev)))
			continue;

		put_device(lookup->user);
		lookup->user = get_device(dev);
		lookup->driver = dev->driver;

		return lookup->fwnode;
	}

	return dev_fwnode(dev);
}
EXPORT_SYMBOL_NS_GPL(seglcd_fwnode, "SEGLCD");
