/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a misc device that is announced once its parent is bound */
#ifndef _SEGLCD_QUIRKS_MISC_H
#define _SEGLCD_QUIRKS_MISC_H

#include <linux/miscdevice.h>
#include <linux/notifier.h>

struct attribute_group;

/**
 * struct seglcd_misc - such a device
 * @misc: filled in by the caller, but for its groups
 * @groups: those
 * @bus_nb: sends the uevent
 */
struct seglcd_misc {
	struct miscdevice misc;
	const struct attribute_group *groups[3];
	struct notifier_block bus_nb;
};

int devm_seglcd_misc_register(struct seglcd_misc *own, const struct attribute_group *group);

#endif /* _SEGLCD_QUIRKS_MISC_H */
