/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: making the chip match what is wanted */
#ifndef _SEGLCD_UPDATE_H
#define _SEGLCD_UPDATE_H

#include <linux/bits.h>

struct seglcd;

/* Look for changes made behind our back, and for chips that have returned. */
#define SEGLCD_CHECK	BIT(0)
/* Disable the glass, whatever the settings say. */
#define SEGLCD_BLANK	BIT(1)

/* With the display's lock held */
int __seglcd_update(struct seglcd *lcd, unsigned int flags);
int seglcd_update(struct seglcd *lcd, const unsigned long *needed);

/* Without it */
int seglcd_change_begin(struct seglcd *lcd);
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed);
void seglcd_update_init(struct seglcd *lcd);
void seglcd_update_background(struct seglcd *lcd);
void seglcd_schedule_update(struct seglcd *lcd);

#endif /* _SEGLCD_UPDATE_H */
