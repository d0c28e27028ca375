// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: drawing LEDs, and flashing them in step
 *
 * An "LED" is an icon, bar or needle on the LCD panel that leds.c exposes as an LED class
 * device. This file sets the LED's bits in a frame buffer. It never updates the chip.
 *
 * All flashing LEDs of a display follow one clock, lcd->flash_clock_ms. An LED is lit while
 * that clock, modulo the LED's period, is less than the LED's on time. For example, an LED
 * with 250 ms on and 250 ms off lights at 0, 500 and 1000 ms. An LED with 500 ms on and
 * 500 ms off lights at 0 and 1000 ms, together with the first, whenever it was started.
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

/* Draw an LED at @brightness into the frame buffer @lit. Return whether any bit changed. */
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

/* Draw @led into the live picture. The caller must hold the display's draw_lock. */
bool seglcd_led_redraw(struct seglcd_led *led, unsigned int brightness)
{
	WRITE_ONCE(led->drawn, brightness);

	return seglcd_led_draw(led->wiring, brightness, led->lcd->led_elements);
}

/*
 * Advance the flash clock, draw all flashing LEDs, and schedule lcd->flash_work for the next
 * time that one of them changes. Return whether any bit changed.
 *
 * While animation is stopped, as in suspend, the LEDs stay lit. Otherwise a warning lamp
 * could be left dark on a display that stays on.
 */
bool seglcd_flash_step(struct seglcd *lcd)
{
	bool running = lcd->animation == SEGLCD_ANIM_RUNNING;
	unsigned long now = jiffies;
	struct seglcd_led *led;
	bool on, changed = false;
	u32 phase, wait_ms = U32_MAX;

	lockdep_assert_held(&lcd->draw_lock);

	if (list_empty(&lcd->flashing_leds))
		return false;

	/* Never advance past the next change, so that a late timer cannot skip a short flash. */
	lcd->flash_clock_ms += min(jiffies_to_msecs(now - lcd->flash_stepped), lcd->flash_wait_ms);
	lcd->flash_stepped = now;

	list_for_each_entry(led, &lcd->flashing_leds, flash_node) {
		div_u64_rem(lcd->flash_clock_ms, led->period_ms, &phase);
		on = phase < led->on_ms;
		wait_ms = min(wait_ms, (on ? led->on_ms : led->period_ms) - phase);
		changed |= seglcd_led_redraw(led, on || !running ? led->cdev.blink_brightness : 0);
	}

	lcd->flash_wait_ms = running ? wait_ms : 0;
	if (running)
		mod_delayed_work(seglcd_wq, &lcd->flash_work, msecs_to_jiffies(wait_ms));

	return changed;
}

/* Stop flashing @led, without redrawing it. The caller must hold the display's draw_lock. */
void seglcd_flash_stop(struct seglcd_led *led)
{
	struct seglcd *lcd = led->lcd;

	list_del_init(&led->flash_node);

	/* Reset an unused clock, so that the next LED to flash begins with a whole on phase. */
	if (list_empty(&lcd->flashing_leds)) {
		lcd->flash_clock_ms = 0;
		lcd->flash_wait_ms = 0;
	}
}
