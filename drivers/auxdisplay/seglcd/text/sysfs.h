/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the sysfs files of a line's character device */
#ifndef _SEGLCD_LINE_FILES_H
#define _SEGLCD_LINE_FILES_H

struct attribute_group;

extern const struct attribute_group seglcd_line_group;

#endif /* _SEGLCD_LINE_FILES_H */
