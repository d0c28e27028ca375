/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: properties that only some families have */
#ifndef _SEGLCD_PROPERTIES_H
#define _SEGLCD_PROPERTIES_H

struct device;

int seglcd_refuse_nxp_properties(struct device *dev);

#endif /* _SEGLCD_PROPERTIES_H */
