/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the deprecated spellings of the settings' properties */
#ifndef _SEGLCD_QUIRKS_PROPERTIES_H
#define _SEGLCD_QUIRKS_PROPERTIES_H

#include <linux/types.h>

#define SEGLCD_NAME_SIZE	32

struct device;
struct fwnode_handle;

const char *seglcd_property_name(struct device *dev, const struct fwnode_handle *node,
				 const char *prefix, const char *name, char buf[SEGLCD_NAME_SIZE]);
bool seglcd_flag_takes_any_value(const char *name);
bool seglcd_ignores_unknown_rate(struct device *dev, const char *name);

#endif /* _SEGLCD_QUIRKS_PROPERTIES_H */
