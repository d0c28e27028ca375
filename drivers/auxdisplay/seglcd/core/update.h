/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: making the chip match what is wanted */
#ifndef _SEGLCD_UPDATE_H
#define _SEGLCD_UPDATE_H

#include <linux/bits.h>

#include "display.h"

/* Look for changes made behind our back, and for chips that have returned. */
#define SEGLCD_CHECK	BIT(0)
/* Disable the glass, whatever the settings say. */
#define SEGLCD_BLANK	BIT(1)

/* With the display's lock held */
int __seglcd_update(struct seglcd *lcd, unsigned int flags);
int seglcd_update(struct seglcd *lcd, const unsigned long *needed);

/* Without it */
int __seglcd_change_begin(struct seglcd *lcd, unsigned int ticket);
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed);
void seglcd_update_init(struct seglcd *lcd);
void seglcd_update_background(struct seglcd *lcd);
void seglcd_schedule_update(struct seglcd *lcd);

/* Take this before waiting for anything, to tell later if an update has failed meanwhile. */
static inline unsigned int seglcd_ticket(const struct seglcd *lcd)
{
	return READ_ONCE(lcd->failures);
}

static inline int seglcd_change_begin(struct seglcd *lcd)
{
	return __seglcd_change_begin(lcd, seglcd_ticket(lcd));
}

#endif /* _SEGLCD_UPDATE_H */
