// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: drawing LEDs, and flashing them in step
 *
 * An "LED" is an icon, bar or needle on the LCD panel that leds.c exposes as an LED class
 * device. This file sets the LED's bits in a frame buffer. It never updates the chip.
 *
 * All flashing LEDs of a display follow one clock, which is the time since lcd->flash_start_ms.
 * An LED is lit while that clock, modulo the LED's period, is less than the LED's on time. For
 * example, an LED with 250 ms on and 250 ms off lights at 0, 500 and 1000 ms. An LED with
 * 500 ms on and 500 ms off lights at 0 and 1000 ms. So the two LEDs are in step, even if the
 * user started them at different times.
 */
#include <linux/bitops.h>
#include <linux/jiffies.h>
#include <linux/limits.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/workqueue.h>

#include "core.h"

/* Twice the delay of a queued update. A picture that lasts this long is sure to be sent. */
#define SEGLCD_MIN_FLASH_MS	40U

/*
 * Draw an LED into @lit, a bitmap of lit elements. Return whether any bit changed.
 *
 * At brightness N, a bar lights its first N elements, and a needle only its Nth element. A
 * "linked" LED is one icon, and lights all its elements at any brightness above 0.
 */
bool seglcd_led_draw(const struct seglcd_panel_led *wiring, unsigned int brightness,
		     unsigned long *lit)
{
	unsigned int level = wiring->linked && brightness ? wiring->count :
							    min(brightness, wiring->count);
	unsigned int first = wiring->needle && level ? level - 1 : 0;
	bool changed = false;
	unsigned int i;

	for (i = 0; i < wiring->count; i++) {
		bool on = i >= first && i < level;

		changed |= on != test_bit(wiring->elements[i], lit);
		__assign_bit(wiring->elements[i], lit, on);
	}

	return changed;
}

/* Draw @led into lcd->led_elements. The caller must hold the display's draw_lock. */
bool seglcd_led_redraw(struct seglcd_led *led, unsigned int brightness)
{
	WRITE_ONCE(led->drawn, brightness);

	return seglcd_led_draw(led->wiring, brightness, led->lcd->led_elements);
}

/*
 * Draw each flashing LED in its current phase, and schedule lcd->flash_work for the next time
 * that any of them changes. Return whether the frame buffer changed.
 *
 * Flashing stops while lcd->animation is not RUNNING, for example in suspend. The LEDs are
 * then drawn lit, so that a warning lamp is not left dark on a display that stays on.
 */
bool seglcd_flash_step(struct seglcd *lcd)
{
	bool running = lcd->animation == SEGLCD_ANIM_RUNNING;
	u32 phase, wait_ms = U32_MAX;
	bool on, changed = false;
	struct seglcd_led *led;
	u64 now, draw_time;

	lockdep_assert_held(&lcd->draw_lock);

	if (list_empty(&lcd->flashing_leds))
		return false;

	/* If flash_work runs late, draw the phases as of its due time, so no flash is skipped. */
	now = jiffies64_to_msecs(get_jiffies_64());
	draw_time = min(now, lcd->flash_due_ms);

	list_for_each_entry(led, &lcd->flashing_leds, flash_node) {
		div_u64_rem(draw_time - lcd->flash_start_ms, led->period_ms, &phase);
		on = phase < led->on_ms;
		wait_ms = min(wait_ms, (on ? led->on_ms : led->period_ms) - phase);
		changed |= seglcd_led_redraw(led, on || !running ? led->cdev.blink_brightness : 0);
	}

	/* Catch up after a late timer, but keep this picture long enough to reach the chip. */
	lcd->flash_due_ms = max(draw_time + wait_ms, now + min(wait_ms, SEGLCD_MIN_FLASH_MS));
	if (running)
		mod_delayed_work(seglcd_wq, &lcd->flash_work,
				 msecs_to_jiffies(lcd->flash_due_ms - now));

	return changed;
}

/* Start flashing @led, or apply its new times. The caller must hold the display's draw_lock. */
void seglcd_flash_start(struct seglcd_led *led)
{
	struct seglcd *lcd = led->lcd;

	/* The first LED starts the clock, and so begins with a whole on phase. */
	if (list_empty(&lcd->flashing_leds)) {
		lcd->flash_start_ms = jiffies64_to_msecs(get_jiffies_64());
		lcd->flash_due_ms = lcd->flash_start_ms;
	}

	list_move_tail(&led->flash_node, &lcd->flashing_leds);
	seglcd_flash_step(lcd);
}
