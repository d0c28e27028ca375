/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the controller's sysfs files that hold a set of elements */
#ifndef _SEGLCD_ELEMENT_FILES_H
#define _SEGLCD_ELEMENT_FILES_H

#include <linux/sysfs.h>

extern const struct attribute_group seglcd_element_group;

#endif /* _SEGLCD_ELEMENT_FILES_H */
