/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: a clock or a supply that has to outlast the binding */
#ifndef _SEGLCD_HANDOVER_H
#define _SEGLCD_HANDOVER_H

struct clk;
struct device;
struct regulator;

void seglcd_handover_leave(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_take(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_exit(void);

#endif /* _SEGLCD_HANDOVER_H */
