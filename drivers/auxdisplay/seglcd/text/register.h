/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the lines of a display */
#ifndef _SEGLCD_USER_LINES_H
#define _SEGLCD_USER_LINES_H

struct list_head;
struct seglcd;
struct seglcd_line;

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd, unsigned int digits);
int seglcd_lines_register(struct list_head *lines);

#endif /* _SEGLCD_USER_LINES_H */
