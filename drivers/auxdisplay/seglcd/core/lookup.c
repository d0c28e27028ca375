// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: finding the firmware node that describes a display
 *
 * A display's description (the panel's wiring and the settings) is normally in the
 * device's own firmware node. The seglcd-attach module can supply another description at
 * run time, through configfs. It registers that description here as a lookup entry, keyed
 * by device name.
 *
 * The entry does not replace the device's own node. The driver still gets the supplies,
 * the clock and the GPIO pins from the device's own node.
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
/* Protects seglcd_lookups, and the consumer member of each entry. */
static DEFINE_MUTEX(seglcd_lookup_lock);

/* Register a description. It takes effect when the named device is next probed. */
void seglcd_lookup_add(struct seglcd_lookup *lookup)
{
	guard(mutex)(&seglcd_lookup_lock);

	lookup->consumer = NULL;
	list_add(&lookup->node, &seglcd_lookups);
}
EXPORT_SYMBOL_NS_GPL(seglcd_lookup_add, "SEGLCD");

/* Return whether the driver that was given the description is still bound to the device. */
static bool seglcd_lookup_in_use(const struct seglcd_lookup *lookup)
{
	bool in_use;

	/* Taking the device lock also waits for any probe or unbind that is in progress. */
	device_lock(lookup->consumer);
	in_use = lookup->consumer->driver == lookup->driver;
	device_unlock(lookup->consumer);

	return in_use;
}

/*
 * Unregister a description, and unbind the device that uses it. Afterwards, the caller may
 * free the description.
 */
void seglcd_lookup_remove(struct seglcd_lookup *lookup)
{
	scoped_guard(mutex, &seglcd_lookup_lock)
		list_del(&lookup->node);

	if (lookup->consumer && seglcd_lookup_in_use(lookup))
		device_release_driver(lookup->consumer);
	put_device(lookup->consumer);
}
EXPORT_SYMBOL_NS_GPL(seglcd_lookup_remove, "SEGLCD");

/*
 * Return the node that describes @dev's display: the registered description if there is
 * one, otherwise the device's own node. Call this during probe. The node stays valid until
 * unbind.
 */
const struct fwnode_handle *seglcd_fwnode(struct device *dev)
{
	struct seglcd_lookup *lookup;

	guard(mutex)(&seglcd_lookup_lock);

	list_for_each_entry(lookup, &seglcd_lookups, node) {
		if (strcmp(lookup->dev_name, dev_name(dev)))
			continue;

		put_device(lookup->consumer);
		lookup->consumer = get_device(dev);
		lookup->driver = dev->driver;

		return lookup->fwnode;
	}

	return dev_fwnode(dev);
}
EXPORT_SYMBOL_NS_GPL(seglcd_fwnode, "SEGLCD");
