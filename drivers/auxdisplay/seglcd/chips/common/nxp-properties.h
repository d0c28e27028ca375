/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: refusing NXP's properties on other makers' chips */
#ifndef _SEGLCD_NXP_PROPERTIES_H
#define _SEGLCD_NXP_PROPERTIES_H

#include <linux/array_size.h>
#include <linux/property.h>

#include "seglcd.h"

/*
 * Many nodes start as a copy of one for an NXP chip. If its properties were
 * ignored, the glass would quietly be driven wrongly. And the core would take a
 * reset pin that the chip lacks as a way to stop the drive.
 */
static inline int seglcd_refuse_nxp_properties(struct device *dev, const struct fwnode_handle *node)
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
