// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: a misc device that is announced once its parent is bound
 *
 * misc_register() sends the uevent at once, but a udev rule may use what comes
 * later: the device's links, and the parent's dev_groups. And misc_deregister()
 * removes the files under a lock that all misc devices share. This could go
 * once the misc core can hold a uevent back, and removes files outside its lock.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kobject.h>
#include <linux/miscdevice.h>
#include <linux/notifier.h>
#include <linux/sysfs.h>

#include "misc.h"

/* The only callback before the uevent is the question whether a file is visible. */
static umode_t seglcd_misc_hold_uevent(struct kobject *kobj, struct attribute *attr, int n)
{
	struct device *dev = kobj_to_dev(kobj);
	struct miscdevice *misc = dev_get_drvdata(dev);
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

/* Removing a file waits for its writer, who may be waiting for a hung bus. */
static void seglcd_misc_deregister(struct miscdevice *misc)
{
	device_remove_groups(misc->this_device, misc->groups);
	misc_deregister(misc);
}

static void seglcd_misc_unregister(void *data)
{
	struct seglcd_misc *own = data;

	bus_unregister_notifier(own->misc.parent->bus, &own->bus_nb);
	seglcd_misc_deregister(&own->misc);
}

/* From the parent's probe */
int devm_seglcd_misc_register(struct seglcd_misc *own, const struct attribute_group *group)
{
	struct miscdevice *misc = &own->misc;
	int ret;

	own->groups[0] = &seglcd_misc_group;
	own->groups[1] = group;
	own->bus_nb.notifier_call = seglcd_misc_bus_event;
	misc->groups = own->groups;

	ret = misc_register(misc);
	if (ret)
		return ret;

	ret = bus_register_notifier(misc->parent->bus, &own->bus_nb);
	if (ret) {
		seglcd_misc_deregister(misc);
		return ret;
	}

	return devm_add_action_or_reset(misc->parent, seglcd_misc_unregister, own);
}
