/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: the external clock, which may have to outlast the binding */
#ifndef _SEGLCD_CLOCK_H
#define _SEGLCD_CLOCK_H

#include <linux/types.h>

struct clk;
struct device;

struct clk *seglcd_clock_get(struct device *dev, bool *enabled);
void seglcd_clock_put(struct device *dev, struct clk *clk, bool enabled);
bool seglcd_clock_runs(struct clk *clk);
void seglcd_clock_exit(void);

#endif /* _SEGLCD_CLOCK_H */
