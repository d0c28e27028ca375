// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: allocating and freeing a display */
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

#define SEGLCD_FRAMES	7

struct seglcd *seglcd_alloc(struct device *dev, struct seglcd_controller *ctrl)
{
	unsigned int words = BITS_TO_LONGS(ctrl->columns * ctrl->elements_per_output);
	struct seglcd *lcd;

	lcd = kzalloc(struct_size(lcd, frames, SEGLCD_FRAMES * words), GFP_KERNEL);
	if (!lcd)
		return NULL;

	lcd->dev = dev;
	lcd->ctrl = ctrl;
	lcd->fwnode = ctrl->fwnode;
	lcd->num_elements = ctrl->columns * ctrl->elements_per_output;
	lcd->words = words;
	lcd->state.needs_clock = ctrl->flags & SEGLCD_NEEDS_CLOCK;
	lcd->state.from_vdd = ctrl->flags & SEGLCD_DRIVES_FROM_VDD;

	lcd->content = lcd->frames;
	lcd->overlay = lcd->content + words;
	lcd->blink_elements = lcd->overlay + words;
	lcd->blink_digits = lcd->blink_elements + words;
	lcd->lit = lcd->blink_digits + words;
	lcd->steady = lcd->lit + words;
	ctrl->missing = lcd->steady + words;

	INIT_LIST_HEAD(&lcd->layers);
	kref_init(&lcd->ref);
	mutex_init(&lcd->lock);
	spin_lock_init(&lcd->content_lock);
	ratelimit_default_init(&lcd->log_limit);
	ratelimit_set_flags(&lcd->log_limit, RATELIMIT_MSG_ON_RELEASE);

	return lcd;
}

static void seglcd_free(struct kref *ref)
{
	struct seglcd *lcd = container_of(ref, struct seglcd, ref);

	mutex_destroy(&lcd->lock);
	kfree(lcd);
}

void seglcd_put(struct seglcd *lcd)
{
	kref_put(&lcd->ref, seglcd_free);
}
