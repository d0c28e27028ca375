/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD: workarounds for other parts of the kernel, and for old device trees
 *
 * The source file named above each declaration explains the problem and documents the
 * function.
 */
#ifndef _SEGLCD_QUIRKS_H
#define _SEGLCD_QUIRKS_H

#include <linux/types.h>

struct clk;
struct device;
struct fwnode_handle;
struct led_classdev;
struct led_init_data;

/* clock.c */
bool seglcd_clock_runs(struct clk *clk);

/* led.c */
int devm_seglcd_led_register(struct device *dev, struct led_classdev *cdev,
			     struct led_init_data *init);

/* properties.c */
#define SEGLCD_PROP_NAME_SIZE	32	/* buffer for a property name with a vendor prefix */

const char *seglcd_property_name(struct device *dev, const struct fwnode_handle *node,
				 const char *prefix, const char *name,
				 char buf[SEGLCD_PROP_NAME_SIZE]);
bool seglcd_flag_accepts_any_value(const char *name);
bool seglcd_ignores_unknown_rate(struct device *dev, const char *name);

/* signals.c */
int seglcd_call_uninterruptible(int (*func)(void *data), void *data);

#endif /* _SEGLCD_QUIRKS_H */
