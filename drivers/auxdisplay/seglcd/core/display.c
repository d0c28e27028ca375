// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: allocating and freeing a struct seglcd
 *
 * A struct seglcd represents one display: a controller chip and its LCD panel. The
 * structure is reference-counted, because open files can still use it after the driver is
 * unbound.
 */
#include <linux/bitops.h>
#include <linux/container_of.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/overflow.h>
#include <linux/ratelimit.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "core.h"

/*
 * The number of bitmaps that seglcd_alloc() places in lcd->bitmaps[]. Each bitmap has one
 * bit for each element (an area of the panel that can be lit).
 */
#define SEGLCD_NUM_BITMAPS	8

/* Allocate a display for the controller @ctrl, with one reference. Return NULL if out of memory. */
struct seglcd *seglcd_alloc(struct device *dev, struct seglcd_controller *ctrl)
{
	unsigned int words = BITS_TO_LONGS(ctrl->num_outputs * ctrl->elements_per_output);
	struct seglcd *lcd;

	lcd = kzalloc(struct_size(lcd, bitmaps, SEGLCD_NUM_BITMAPS * words), GFP_KERNEL);
	if (!lcd)
		return NULL;

	lcd->dev = dev;
	lcd->ctrl = ctrl;
	lcd->fwnode = ctrl->fwnode;
	lcd->num_elements = ctrl->num_outputs * ctrl->elements_per_output;
	lcd->num_words = words;
	lcd->state.needs_clock = ctrl->flags & SEGLCD_NEEDS_CLOCK;
	lcd->state.drives_from_vdd = ctrl->flags & SEGLCD_DRIVES_FROM_VDD;
	lcd->state.single_supply = ctrl->flags & SEGLCD_INTERNAL_VLCD;
	lcd->power.vdd_off_ms = ctrl->vdd_off_ms;

	lcd->led_elements = lcd->bitmaps;
	lcd->sysfs_elements = lcd->led_elements + words;
	lcd->blink_elements = lcd->sysfs_elements + words;
	lcd->blink_digits = lcd->blink_elements + words;
	lcd->lit = lcd->blink_digits + words;
	lcd->steady = lcd->lit + words;
	lcd->failsafe_picture = lcd->steady + words;
	ctrl->missing = lcd->failsafe_picture + words;

	INIT_LIST_HEAD(&lcd->layers);
	INIT_LIST_HEAD(&lcd->flashing_leds);
	kref_init(&lcd->ref);
	mutex_init(&lcd->lock);
	spin_lock_init(&lcd->draw_lock);
	ratelimit_default_init(&lcd->log_limit);
	/* This flag stops the rate limiter from logging its own "callbacks suppressed" messages. */
	ratelimit_set_flags(&lcd->log_limit, RATELIMIT_MSG_ON_RELEASE);

	return lcd;
}

static void seglcd_free(struct kref *ref)
{
	struct seglcd *lcd = container_of(ref, struct seglcd, ref);

	mutex_destroy(&lcd->lock);
	kfree(lcd);
}

/* Drop a reference, and free the display if that was the last reference. */
void seglcd_put(struct seglcd *lcd)
{
	kref_put(&lcd->ref, seglcd_free);
}
