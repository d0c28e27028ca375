/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: /dev/linedisp */
#ifndef _SEGLCD_CHARDEV_H
#define _SEGLCD_CHARDEV_H

struct seglcd_line;

int seglcd_chardev_register(struct seglcd_line *line);

#endif /* _SEGLCD_CHARDEV_H */
