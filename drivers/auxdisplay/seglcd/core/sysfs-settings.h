/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the controller's sysfs files that set how the glass is driven */
#ifndef _SEGLCD_DRIVE_FILES_H
#define _SEGLCD_DRIVE_FILES_H

#include <linux/sysfs.h>

extern const struct attribute_group seglcd_drive_group;

#endif /* _SEGLCD_DRIVE_FILES_H */
