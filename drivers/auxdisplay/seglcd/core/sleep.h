/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: suspend, shutdown and unbind, dark or lit */
#ifndef _SEGLCD_SLEEP_H
#define _SEGLCD_SLEEP_H

#include <linux/types.h>

#include "display.h"
#include "state.h"

void seglcd_sleep(struct seglcd *lcd, enum seglcd_event event, enum seglcd_motion motion,
		  bool lit);
int seglcd_sleep_verify(struct seglcd *lcd);
void seglcd_wake(struct seglcd *lcd, bool hibernated);

#endif /* _SEGLCD_SLEEP_H */
