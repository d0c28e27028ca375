// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: the frame that text, LEDs and sysfs make between them */
#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>

#include "core.h"

void seglcd_layer_add(struct seglcd *lcd, struct seglcd_layer *layer)
{
	guard(mutex)(&lcd->lock);

	spin_lock_irq(&lcd->content_lock);
	list_add_tail(&layer->node, &lcd->layers);
	spin_unlock_irq(&lcd->content_lock);

	if (layer->set_motion)
		layer->set_motion(layer, lcd->motion);
}

void seglcd_layer_remove(struct seglcd *lcd, struct seglcd_layer *layer)
{
	guard(mutex)(&lcd->lock);

	spin_lock_irq(&lcd->content_lock);
	list_del(&layer->node);
	spin_unlock_irq(&lcd->content_lock);
}

/* Tell the lines whether they may scroll. */
void seglcd_set_motion(struct seglcd *lcd, enum seglcd_motion motion)
{
	struct seglcd_layer *layer;

	lockdep_assert_held(&lcd->lock);

	if (motion == lcd->motion)
		return;

	lcd->motion = motion;
	list_for_each_entry(layer, &lcd->layers, node)
		if (layer->set_motion)
			layer->set_motion(layer, motion);
}

/* Replace all that a layer lights at once, so that no update gets half of it. Safe in timers. */
void seglcd_layer_paint(struct seglcd *lcd, struct seglcd_layer *layer, const unsigned long *lit)
{
	unsigned int i;

	spin_lock_irq(&lcd->content_lock);
	for (i = 0; i < lcd->words; i++)
		layer->lit[i] = lit[i];
	spin_unlock_irq(&lcd->content_lock);
}

/*
 * From any context: of an LED's elements, light just those from @first up to @end.
 * Return whether that changed any.
 */
bool seglcd_frame_fill(struct seglcd *lcd, const u16 *elements, unsigned int count,
		       unsigned int first, unsigned int end)
{
	bool changed = false;
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&lcd->content_lock, flags);
	for (i = 0; i < count; i++) {
		bool on = i >= first && i < end;

		changed |= on != test_bit(elements[i], lcd->content);
		__assign_bit(elements[i], lcd->content, on);
	}
	spin_unlock_irqrestore(&lcd->content_lock, flags);

	return changed;
}

/* Put all that is lit into lcd->lit. */
void seglcd_frame_compose(struct seglcd *lcd)
{
	unsigned long rows = seglcd_rows(lcd->ctrl->elements_per_output, lcd->settings.backplanes);
	struct seglcd_layer *layer;
	unsigned int i;

	lockdep_assert_held(&lcd->lock);

	spin_lock_irq(&lcd->content_lock);
	for (i = 0; i < lcd->words; i++)
		lcd->lit[i] = (lcd->content[i] | lcd->overlay[i]) & rows;
	list_for_each_entry(layer, &lcd->layers, node)
		for (i = 0; i < lcd->words; i++)
			lcd->lit[i] |= layer->lit[i] & rows;
	spin_unlock_irq(&lcd->content_lock);
}
