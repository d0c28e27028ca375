/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a line as a line-display device */
#ifndef _SEGLCD_LINEDISP_H
#define _SEGLCD_LINEDISP_H

struct seglcd_line;

int seglcd_linedisp_register(struct seglcd_line *line);

#endif /* _SEGLCD_LINEDISP_H */
