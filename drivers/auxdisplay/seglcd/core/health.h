/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: when to check or retry, and what to count and log */
#ifndef _SEGLCD_HEALTH_H
#define _SEGLCD_HEALTH_H

#include <linux/types.h>

struct seglcd;

void seglcd_health_schedule(struct seglcd *lcd);
void seglcd_health_retry(struct seglcd *lcd, bool again);
void seglcd_health_count_error(struct seglcd *lcd);
void seglcd_health_log_error(struct seglcd *lcd, int err);
void seglcd_health_count_recovery(struct seglcd *lcd);

#endif /* _SEGLCD_HEALTH_H */
