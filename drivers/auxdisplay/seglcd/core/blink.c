// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: blinking
 *
 * Users can blink the whole glass (the LCD panel), or only selected elements (the areas
 * that can be lit). There are three ways to blink, and seglcd_blink_prepare() chooses one
 * before each update of the chip:
 *
 * - Most chips can blink the whole glass by themselves. The core just passes the rate on.
 * - Some chips have two RAM banks when they drive one or two backplanes, and can alternate
 *   between the banks. One bank gets the full picture, lcd->lit. The other bank gets
 *   lcd->steady, which is the picture without the blinking elements.
 * - In all other cases, the blink timer (lcd->blink_work, in update.c) sends lcd->lit and
 *   lcd->steady in turn. Each is shown for one phase, which is half of the blink period.
 *
 * The caller of each function must hold lcd->lock.
 */
#include <linux/bitmap.h>
#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/time64.h>
#include <linux/units.h>
#include <linux/workqueue.h>

#include "core.h"

/* Set the blink timer to fire at the end of the phase that is now beginning. */
static void seglcd_blink_arm(struct seglcd *lcd)
{
	u32 uhz = seglcd_get_rates(lcd).blink_uhz[lcd->settings.blink - 1];
	u32 phase_len = usecs_to_jiffies(div_u64((u64)MICRO * USEC_PER_SEC / 2, uhz));
	unsigned long now = jiffies;

	/*
	 * Count from the scheduled end of the previous phase, so that timer delays do not
	 * accumulate. If the result is already past or more than one phase away, count
	 * from now.
	 */
	lcd->blink_phase_end += phase_len;
	if (!time_in_range(lcd->blink_phase_end, now + 1, now + phase_len))
		lcd->blink_phase_end = now + phase_len;

	mod_delayed_work(seglcd_wq, &lcd->blink_work, lcd->blink_phase_end - now);
}

/* Begin the next phase. The caller must then update the chip. */
void seglcd_blink_toggle(struct seglcd *lcd)
{
	lcd->blink_hidden = !lcd->blink_hidden;
	seglcd_blink_arm(lcd);
}

/* Stop the blink timer. From the next update on, the elements that were blinking stay lit. */
void seglcd_blink_stop(struct seglcd *lcd)
{
	if (!lcd->blink_timer_on)
		return;

	lcd->blink_timer_on = false;
	lcd->blink_hidden = false;
	cancel_delayed_work(&lcd->blink_work);
}

/*
 * Compute lcd->steady, the picture without the blinking elements.
 *
 * Return true if blinking has to alternate between lcd->lit and lcd->steady. Return false
 * if the chip blinks the whole glass by itself.
 */
static bool seglcd_blink_compute_steady(struct seglcd *lcd)
{
	unsigned long any_selected = 0;
	unsigned int i;

	for (i = 0; i < lcd->num_words; i++) {
		unsigned long selected = lcd->blink_elements[i] | lcd->blink_digits[i];

		lcd->steady[i] = lcd->lit[i] & ~selected;
		any_selected |= selected;
	}

	if (any_selected || lcd->ctrl->flags & SEGLCD_HAS_BLINK)
		return any_selected;

	/*
	 * Nothing is selected, so the whole glass must blink, but the chip cannot do that.
	 * Alternate with a blank picture.
	 */
	bitmap_zero(lcd->steady, lcd->num_elements);

	return true;
}

/*
 * Choose how to blink, and start or stop the blink timer to match. lcd->lit must hold the
 * full picture, and @set is the copy of the settings that will be sent to the chip.
 *
 * If the chip is to alternate between its two banks, return the picture for the second
 * bank. Otherwise return NULL. If the timer does the blinking, also turn off the chip's
 * own blinking in @set, and remove the blinking elements from lcd->lit during the phase
 * that hides them.
 */
const unsigned long *seglcd_blink_prepare(struct seglcd *lcd, struct seglcd_settings *set)
{
	bool alternates = set->blink && seglcd_blink_compute_steady(lcd);

	if (!alternates || (lcd->ctrl->flags & SEGLCD_HAS_BANKS && set->backplanes <= 2)) {
		seglcd_blink_stop(lcd);
		return alternates ? lcd->steady : NULL;
	}

	set->blink = 0;

	/* The timer is not needed if the display is off or stopping, or nothing lit blinks. */
	if (lcd->animation != SEGLCD_ANIM_RUNNING ||
	    bitmap_equal(lcd->lit, lcd->steady, lcd->num_elements)) {
		seglcd_blink_stop(lcd);
	} else if (!lcd->blink_timer_on) {
		lcd->blink_timer_on = true;
		lcd->blink_phase_end = jiffies;
		seglcd_blink_arm(lcd);
	} else if (lcd->blink_hidden) {
		bitmap_copy(lcd->lit, lcd->steady, lcd->num_elements);
	}

	return NULL;
}
