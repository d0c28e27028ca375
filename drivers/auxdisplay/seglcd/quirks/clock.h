/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: asking whether the external clock runs */
#ifndef _SEGLCD_CLOCK_H
#define _SEGLCD_CLOCK_H

#include <linux/types.h>

struct clk;

bool seglcd_clock_runs(struct clk *clk);

#endif /* _SEGLCD_CLOCK_H */
