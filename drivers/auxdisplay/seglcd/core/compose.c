// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: combining text, LEDs and sysfs into one frame buffer
 *
 * A frame buffer is a bitmap with one bit for each element (an area of the LCD panel that
 * can be lit). Three kinds of source light elements, and each has its own frame buffer:
 *
 * - Each line (row of digits) draws its text into a struct seglcd_layer.
 * - Icons and bar graphs, which are exposed as LED class devices, share lcd->led_elements.
 * - The sysfs file "segments" sets lcd->sysfs_elements.
 *
 * Before each update of the chip, seglcd_compose() ORs all these frame buffers together.
 * While the watchdog is expired, it uses the fail-safe picture instead; see watchdog.c.
 */
#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>

#include "core.h"

/* Add a line's layer to the display, and pass lcd->animation (whether to scroll) to the line. */
void seglcd_layer_add(struct seglcd *lcd, struct seglcd_layer *layer)
{
	guard(mutex)(&lcd->lock);

	spin_lock_irq(&lcd->draw_lock);
	list_add_tail(&layer->node, &lcd->layers);
	spin_unlock_irq(&lcd->draw_lock);

	if (layer->set_animation)
		layer->set_animation(layer, lcd->animation);
}

void seglcd_layer_remove(struct seglcd *lcd, struct seglcd_layer *layer)
{
	guard(mutex)(&lcd->lock);

	spin_lock_irq(&lcd->draw_lock);
	list_del(&layer->node);
	spin_unlock_irq(&lcd->draw_lock);
}

/* Record whether text may scroll and LEDs may flash. Redraw them if the value has changed. */
void seglcd_set_animation(struct seglcd *lcd, enum seglcd_animation animation)
{
	struct seglcd_layer *layer;

	lockdep_assert_held(&lcd->lock);

	if (animation == lcd->animation)
		return;

	spin_lock_irq(&lcd->draw_lock);
	lcd->animation = animation;
	seglcd_flash_step(lcd);
	spin_unlock_irq(&lcd->draw_lock);

	list_for_each_entry(layer, &lcd->layers, node)
		if (layer->set_animation)
			layer->set_animation(layer, animation);
}

/*
 * Copy the frame buffer @lit into a layer. The copy is made under a lock, so an update
 * never sees a half-drawn line. This function does not sleep, and may be called from a
 * timer.
 */
void seglcd_layer_paint(struct seglcd *lcd, struct seglcd_layer *layer, const unsigned long *lit)
{
	unsigned int i;

	spin_lock_irq(&lcd->draw_lock);
	for (i = 0; i < lcd->num_words; i++)
		layer->lit[i] = lit[i];
	spin_unlock_irq(&lcd->draw_lock);
}

/* Combine all sources into lcd->lit. Leave out elements on backplanes that are not being driven. */
void seglcd_compose(struct seglcd *lcd)
{
	struct seglcd_layer *layer;
	unsigned long driven;
	unsigned int i;

	lockdep_assert_held(&lcd->lock);

	driven = seglcd_backplane_mask(lcd->ctrl->elements_per_output, lcd->settings.backplanes);

	if (lcd->failsafe) {
		for (i = 0; i < lcd->num_words; i++)
			lcd->lit[i] = lcd->failsafe_picture[i] & driven;
		return;
	}

	spin_lock_irq(&lcd->draw_lock);
	for (i = 0; i < lcd->num_words; i++)
		lcd->lit[i] = (lcd->led_elements[i] | lcd->sysfs_elements[i]) & driven;
	list_for_each_entry(layer, &lcd->layers, node)
		for (i = 0; i < lcd->num_words; i++)
			lcd->lit[i] |= layer->lit[i] & driven;
	spin_unlock_irq(&lcd->draw_lock);
}
