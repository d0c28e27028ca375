/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: how the driver of a chip hands its device over */
#ifndef _SEGLCD_H
#define _SEGLCD_H

#include <linux/pm.h>
#include <linux/sysfs.h>

struct device;
struct seglcd_controller;

int seglcd_probe(struct device *dev, struct seglcd_controller *ctrl);
void seglcd_shutdown(struct device *dev);

extern const struct attribute_group *seglcd_groups[];
extern const struct dev_pm_ops seglcd_pm_ops;

#endif /* _SEGLCD_H */
