// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: blinking that the chip cannot do alone: by its second bank, or a timer */
#include <linux/bitmap.h>
#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/time64.h>
#include <linux/units.h>
#include <linux/workqueue.h>

#include "core.h"

/* Arm the timer for the end of the next phase. */
static void seglcd_blink_arm(struct seglcd *lcd)
{
	u32 uhz = seglcd_get_rates(lcd).blink_uhz[lcd->settings.blink - 1];
	u32 half = usecs_to_jiffies(div_u64((u64)MICRO * USEC_PER_SEC / 2, uhz));
	unsigned long now = jiffies;

	/* Count from the last edge, or the delays of each would add up. */
	lcd->blink_edge += half;
	if (!time_in_range(lcd->blink_edge, now + 1, now + half))
		lcd->blink_edge = now + half;

	mod_delayed_work(seglcd_wq, &lcd->blink_work, lcd->blink_edge - now);
}

void seglcd_blink_toggle(struct seglcd *lcd)
{
	lcd->dark = !lcd->dark;
	seglcd_blink_arm(lcd);
}

/* The parts stay lit from the next update on. */
void seglcd_blink_stop(struct seglcd *lcd)
{
	if (!lcd->blinking)
		return;

	lcd->blinking = false;
	lcd->dark = false;
	cancel_delayed_work(&lcd->blink_work);
}

/*
 * If only parts of the glass blink, put the rest into lcd->steady. On a chip that
 * cannot blink, the whole glass is such a part.
 */
static bool seglcd_parts_blink(struct seglcd *lcd)
{
	unsigned long any = 0;
	unsigned int i;

	if (!lcd->settings.blink)
		return false;

	for (i = 0; i < lcd->words; i++) {
		unsigned long parts = lcd->blink_elements[i] | lcd->blink_digits[i];

		lcd->steady[i] = lcd->lit[i] & ~parts;
		any |= parts;
	}

	if (any || lcd->ctrl->flags & SEGLCD_HAS_BLINK)
		return any;

	bitmap_zero(lcd->steady, lcd->num_elements);

	return true;
}

/*
 * Fit the composed frame and the settings to the way that parts are blinked.
 * Return the frame that the chip is to alternate with, if it does so itself.
 */
const unsigned long *seglcd_blink_prepare(struct seglcd *lcd, struct seglcd_settings *set)
{
	bool parts = seglcd_parts_blink(lcd);

	if (!parts || (lcd->ctrl->flags & SEGLCD_HAS_BANKS && set->backplanes <= 2)) {
		seglcd_blink_stop(lcd);
		return parts ? lcd->steady : NULL;
	}

	set->blink = 0;

	if (lcd->motion != SEGLCD_MOVING ||
	    bitmap_equal(lcd->lit, lcd->steady, lcd->num_elements)) {
		seglcd_blink_stop(lcd);
	} else if (!lcd->blinking) {
		lcd->blinking = true;
		lcd->blink_edge = jiffies;
		seglcd_blink_arm(lcd);
	} else if (lcd->dark) {
		bitmap_copy(lcd->lit, lcd->steady, lcd->num_elements);
	}

	return NULL;
}
