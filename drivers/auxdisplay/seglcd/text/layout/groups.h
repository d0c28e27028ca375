/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: thousands separators */
#ifndef _SEGLCD_GROUPS_H
#define _SEGLCD_GROUPS_H

#include <linux/types.h>

unsigned int seglcd_groups_end(const u8 *text, unsigned int len, unsigned int pos);

#endif /* _SEGLCD_GROUPS_H */
