/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: rejecting NXP-only properties on other vendors' chips */
#ifndef _SEGLCD_NXP_PROPERTIES_H
#define _SEGLCD_NXP_PROPERTIES_H

#include <linux/array_size.h>
#include <linux/property.h>

#include "seglcd.h"

/*
 * Fail if a property that only NXP's chips support is set. The other vendors' drivers call this
 * at probe. @node describes the display. If the description came from configfs, the device may
 * also have a firmware node of its own, so that node is checked too.
 *
 * Many nodes are written by copying the node of an NXP chip. Ignoring the leftover "nxp,"
 * properties would drive the LCD panel with the wrong settings, without any warning. A
 * leftover reset-gpios is harmful too: these chips have no reset pin, but the seglcd core
 * would assume that asserting the reset line stops the chip from driving the panel.
 */
static inline int seglcd_reject_nxp_properties(struct device *dev, const struct fwnode_handle *node)
{
	static const char * const names[] = {
		"nxp,backplanes", "nxp,bias-divisor", "nxp,boost", "nxp,clock-output",
		"nxp,frame-inversion", "nxp,frame-rate-hz", "nxp,subaddresses", "reset-gpios",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		if (fwnode_property_present(node, names[i]) ||
		    device_property_present(dev, names[i]))
			return seglcd_fw_error(dev, node,
					       "%s is set, but is only for NXP's chips", names[i]);

	return 0;
}

#endif /* _SEGLCD_NXP_PROPERTIES_H */
