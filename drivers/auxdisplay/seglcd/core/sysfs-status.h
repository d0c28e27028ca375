/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the controller's sysfs files for the health check, suspend and shutdown */
#ifndef _SEGLCD_UPKEEP_FILES_H
#define _SEGLCD_UPKEEP_FILES_H

#include <linux/sysfs.h>

extern const struct attribute_group seglcd_upkeep_group;

#endif /* _SEGLCD_UPKEEP_FILES_H */
