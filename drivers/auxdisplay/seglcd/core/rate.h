/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: rates, as users write them */
#ifndef _SEGLCD_RATE_H
#define _SEGLCD_RATE_H

#include <linux/types.h>

int seglcd_parse_hz(const char *text, u64 *uhz);

#endif /* _SEGLCD_RATE_H */
