/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Workaround: a misc device whose "add" uevent waits until its parent has probed
 *
 * The delay ensures that all sysfs files exist when udev runs its rules; see misc.c.
 */
#ifndef _SEGLCD_QUIRKS_MISC_H
#define _SEGLCD_QUIRKS_MISC_H

#include <linux/miscdevice.h>
#include <linux/notifier.h>

struct attribute_group;

/**
 * struct seglcd_misc - a misc device with a delayed uevent
 * @misc: the device. The caller fills in the usual members, except for groups.
 * @groups: storage for @misc.groups: an internal group, the caller's group, and NULL
 * @bus_nb: notifier on the parent's bus, which sends the uevent
 */
struct seglcd_misc {
	struct miscdevice misc;
	const struct attribute_group *groups[3];
	struct notifier_block bus_nb;
};

int devm_seglcd_misc_register(struct seglcd_misc *wrapper, const struct attribute_group *group);

#endif /* _SEGLCD_QUIRKS_MISC_H */
