// SPDX-License-Identifier: GPL-2.0-only
/*
 * Workaround: a misc device whose "add" uevent waits until its parent has probed
 *
 * chardev.c uses this wrapper for /dev/linedisp<N>, to avoid two problems in the misc
 * core:
 *
 * - misc_register() sends the uevent at once. But a udev rule may need files that are
 *   created later: the device's sysfs links, and the dev_groups of the parent's driver.
 * - misc_deregister() removes the device's sysfs files while it holds a lock that all
 *   misc devices share. If the removal blocks, every misc device is blocked.
 *
 * This file can be removed when the misc core can delay a uevent, and removes sysfs
 * files outside its lock.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kobject.h>
#include <linux/miscdevice.h>
#include <linux/notifier.h>
#include <linux/sysfs.h>

#include "misc.h"

/*
 * Suppress the uevent that misc_register() is about to send. An is_visible() callback
 * is the only driver code that runs between the creation of the device and the uevent.
 * The device has a dummy attribute only to get this call, and returning 0 hides it.
 */
static umode_t seglcd_misc_hold_uevent(struct kobject *kobj, struct attribute *attr, int n)
{
	struct device *dev = kobj_to_dev(kobj);
	struct miscdevice *misc = dev_get_drvdata(dev);
	/* misc_register() sets this_device only after it has created the device. */
	bool registering = !misc->this_device;

	if (registering)
		dev_set_uevent_suppress(dev, true);

	return 0;
}

static struct attribute seglcd_misc_hidden = { .name = "hidden" };
static struct attribute *seglcd_misc_attrs[] = { &seglcd_misc_hidden, NULL };

static const struct attribute_group seglcd_misc_group = {
	.attrs = seglcd_misc_attrs,
	.is_visible = seglcd_misc_hold_uevent,
};

/* Send the delayed uevent when the parent device has been bound to its driver. */
static int seglcd_misc_bus_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct miscdevice *misc = &container_of(nb, struct seglcd_misc, bus_nb)->misc;
	struct device *dev = misc->this_device;

	if (event != BUS_NOTIFY_BOUND_DRIVER || data != misc->parent)
		return NOTIFY_DONE;

	dev_set_uevent_suppress(dev, false);
	kobject_uevent(&dev->kobj, KOBJ_ADD);

	return NOTIFY_OK;
}

/*
 * Remove the sysfs files before misc_deregister() takes the shared lock. Removing a
 * file waits for any write to that file, and the write may be waiting for a hung bus.
 */
static void seglcd_misc_deregister(struct miscdevice *misc)
{
	device_remove_groups(misc->this_device, misc->groups);
	misc_deregister(misc);
}

static void seglcd_misc_unregister(void *data)
{
	struct seglcd_misc *wrapper = data;

	bus_unregister_notifier(wrapper->misc.parent->bus, &wrapper->bus_nb);
	seglcd_misc_deregister(&wrapper->misc);
}

/*
 * Register @wrapper->misc with the sysfs files in @group, until the parent's driver
 * unbinds. Call this function from the parent's probe function.
 */
int devm_seglcd_misc_register(struct seglcd_misc *wrapper, const struct attribute_group *group)
{
	struct miscdevice *misc = &wrapper->misc;
	int ret;

	wrapper->groups[0] = &seglcd_misc_group;
	wrapper->groups[1] = group;
	wrapper->bus_nb.notifier_call = seglcd_misc_bus_event;
	misc->groups = wrapper->groups;

	ret = misc_register(misc);
	if (ret)
		return ret;

	ret = bus_register_notifier(misc->parent->bus, &wrapper->bus_nb);
	if (ret) {
		seglcd_misc_deregister(misc);
		return ret;
	}

	return devm_add_action_or_reset(misc->parent, seglcd_misc_unregister, wrapper);
}
