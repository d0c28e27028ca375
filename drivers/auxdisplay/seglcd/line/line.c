// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: a line's text, its scrolling and its expiry */
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/log2.h>
#include <linux/minmax.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "../core/display.h"
#include "../core/frame.h"
#include "../core/update.h"
#include "../text/chars.h"
#include "../text/font.h"
#include "../text/layout.h"
#include "../text/row.h"
#include "../text/symbols.h"
#include "line.h"
#include "timeout.h"

#define SEGLCD_ALL_PARTS	GENMASK(SEGLCD_PARTS - 1, 0)

const char * const seglcd_aligns[] = { "left", "right", NULL };

const char * const seglcd_overflows[] = {
	[SEGLCD_SCROLL] = "scroll",
	[SEGLCD_ONCE] = "once",
	[SEGLCD_ROUND] = "round",
	NULL
};

/* Have a buffer hold more than @size bytes. It keeps what it has, and never shrinks. */
int seglcd_reserve(char **buffer, unsigned int *room, unsigned int size)
{
	char *larger;

	if (size < *room)
		return 0;

	size = roundup_pow_of_two(size + 1);
	larger = krealloc(*buffer, size, GFP_KERNEL_ACCOUNT);
	if (!larger)
		return -ENOMEM;

	*buffer = larger;
	*room = size;

	return 0;
}

/* Would the text scroll, if the display were awake and enabled? */
static bool seglcd_line_scrolls(const struct seglcd_line *line)
{
	return line->text.scrolls && line->step_ms && line->row.num_complete &&
	       !line->stale && !seglcd_text_has_passed(&line->text);
}

static unsigned long seglcd_line_next_step(const struct seglcd_line *line)
{
	return line->last_step + msecs_to_jiffies(line->step_ms) +
	       (line->text.start.pos ? 0 : msecs_to_jiffies(line->pause_ms));
}

/* The next step is timed from the last, so rewriting the text does not delay it. */
static void seglcd_line_schedule_step(struct seglcd_line *line)
{
	bool timer_armed = line->motion == SEGLCD_MOVING && seglcd_line_scrolls(line);

	if (timer_armed && !line->timer_armed)
		line->last_step = jiffies;

	if (line->timer_armed && delayed_work_pending(&line->scroll_work))
		cancel_delayed_work(&line->scroll_work);
	if (timer_armed)
		queue_delayed_work(seglcd_wq, &line->scroll_work,
				   max_t(long, seglcd_line_next_step(line) - jiffies, 0));

	line->timer_armed = timer_armed;
}

static void seglcd_flag_file_set(struct seglcd_flag_file *file, bool value)
{
	if (file->value == value)
		return;

	WRITE_ONCE(file->value, value);
	if (file->node)
		sysfs_notify_dirent(file->node);
}

static void seglcd_line_notify(struct seglcd_line *line)
{
	seglcd_flag_file_set(&line->scrolling, seglcd_line_scrolls(line));
	seglcd_flag_file_set(&line->expired, line->stale);
}

static bool seglcd_line_can_expire(const struct seglcd_line *line)
{
	return line->timeout.ms && seglcd_text_has_figure(&line->text) &&
	       !seglcd_text_has_passed(&line->text);
}

/* From the text's cells to the display's frame */
static void seglcd_line_draw(struct seglcd_line *line)
{
	struct seglcd *lcd = line->lcd;

	lockdep_assert_held(&line->lock);

	/* After shutdown, nothing is left to turn a reading to dashes. */
	if (line->stale || (line->motion == SEGLCD_FINAL && seglcd_line_can_expire(line)))
		seglcd_text_dashes(&line->text);
	else if (line->text.scrolls)
		seglcd_text_window(&line->text, line->step_ms && line->motion <= SEGLCD_MOVING);

	memset(line->lit, 0, lcd->words * sizeof(long));
	seglcd_text_draw(&line->text, line->lit);
	seglcd_layer_paint(lcd, &line->layer, line->lit);
	seglcd_line_schedule_step(line);
}

static void seglcd_line_layout(struct seglcd_line *line)
{
	seglcd_text_place(&line->text);

	if (seglcd_line_can_expire(line)) {
		line->stale = seglcd_timeout_check(&line->timeout);
	} else {
		line->stale = false;
		if (delayed_work_pending(&line->timeout.work))
			cancel_delayed_work(&line->timeout.work);
	}

	seglcd_line_draw(line);
}

/* Tell pollers only after the update, so that they find the glass changed. */
static void seglcd_line_update_and_notify(struct seglcd_line *line)
{
	seglcd_update_background(line->lcd);

	guard(mutex)(&line->lock);

	seglcd_line_notify(line);
}

static void seglcd_timeout_work(struct work_struct *work)
{
	struct seglcd_line *line = container_of(work, struct seglcd_line, timeout.work.work);

	scoped_guard(mutex, &line->lock) {
		if (!line->live || !seglcd_line_can_expire(line) ||
		    !seglcd_timeout_check(&line->timeout))
			return;

		seglcd_line_layout(line);
	}

	seglcd_line_update_and_notify(line);
}

static void seglcd_scroll_work(struct work_struct *work)
{
	struct seglcd_line *line = container_of(work, struct seglcd_line, scroll_work.work);
	bool passed;

	scoped_guard(mutex, &line->lock) {
		/* The text or the step may have changed since this was queued. */
		if (!line->timer_armed || time_before(jiffies, seglcd_line_next_step(line))) {
			seglcd_line_schedule_step(line);
			return;
		}

		line->last_step = jiffies;
		seglcd_text_step(&line->text);
		seglcd_line_draw(line);
		passed = !line->timer_armed;
	}

	if (passed)
		seglcd_line_update_and_notify(line);
	else
		seglcd_update_background(line->lcd);
}

static int seglcd_line_motion_changed(struct notifier_block *motion_nb, unsigned long motion,
				      void *unused)
{
	struct seglcd_line *line = container_of(motion_nb, struct seglcd_line, motion_nb);

	guard(mutex)(&line->lock);

	line->motion = motion;
	if (motion == SEGLCD_FINAL && !seglcd_text_has_passed(&line->text))
		seglcd_text_rewind(&line->text);

	/* At resume, this also finds a text that has expired in its sleep. */
	seglcd_line_layout(line);
	seglcd_line_notify(line);

	return NOTIFY_OK;
}

/* The line has been written to. With @soon, see that the result gets to the chip. */
static void seglcd_line_written(struct seglcd_line *line, bool soon)
{
	seglcd_line_layout(line);
	seglcd_line_notify(line);

	/* Under the lock, so that no work is queued once the line is closed. */
	if (soon)
		seglcd_schedule_update(line->lcd);
}

/* For a write that brings no text. Return 1 if that has changed what the line shows. */
int seglcd_line_renew(struct seglcd_line *line, bool soon)
{
	bool was_stale;

	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	was_stale = line->stale;
	seglcd_timeout_renew(&line->timeout);
	seglcd_line_written(line, soon && was_stale);

	return was_stale;
}

ktime_t seglcd_line_last_written(struct seglcd_line *line)
{
	guard(mutex)(&line->lock);

	return line->timeout.written;
}

/*
 * Take a text that has no control bytes, as @written at that time, or for NULL
 * now. With @soon, see that it gets to the chip.
 */
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *written, bool soon)
{
	int ret;

	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	ret = seglcd_reserve(&line->buffer, &line->room, SEGLCD_MAX_CHARS(count) + count);
	if (ret)
		return ret;

	if (!seglcd_text_set(&line->text, line->buffer, bytes, count))
		line->last_step = jiffies;

	memcpy(line->buffer + SEGLCD_MAX_CHARS(count), bytes, count);
	line->count = count;
	if (written)
		line->timeout.written = *written;
	else
		seglcd_timeout_renew(&line->timeout);
	seglcd_line_written(line, soon);

	return 0;
}

/* Return the text's length, and copy it out unless @bytes is NULL. */
int seglcd_line_get_text(struct seglcd_line *line, char *bytes)
{
	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	if (bytes && line->count)
		memcpy(bytes, line->buffer + SEGLCD_MAX_CHARS(line->count), line->count);

	return line->count;
}

/* Return once the chip has what the line shows. @ticket is from seglcd_ticket(). */
int seglcd_line_flush(struct seglcd_line *line, unsigned int ticket)
{
	int ret;

	ret = __seglcd_change_begin(line->lcd, ticket);
	if (!ret)
		return seglcd_change_commit(line->lcd, line->elements);

	/* The task may have been killed, but the glass must still follow the line. */
	guard(mutex)(&line->lock);

	if (line->live)
		seglcd_schedule_update(line->lcd);

	return ret;
}

static void seglcd_line_load_font(struct seglcd_line *line)
{
	struct linedisp_map *font = line->linedisp.map;
	struct seglcd_row *row = &line->row;

	if (row->strokes == 7)
		seglcd_font_from_seg7(row->glyphs, &font->map.seg7);
	else
		seglcd_font_from_seg14(row->glyphs, &font->map.seg14, row->strokes == 16);

	seglcd_row_update_places(row);
}

/* Lock the line for a change to its font or its options. */
int seglcd_line_change_begin(struct seglcd_line *line)
{
	mutex_lock(&line->lock);
	if (line->live)
		return 0;

	mutex_unlock(&line->lock);

	return -ENODEV;
}

/* Lay the text out again, unlock the line, and return once the chip has the result. */
int seglcd_line_change_commit(struct seglcd_line *line)
{
	seglcd_line_layout(line);
	seglcd_line_notify(line);
	mutex_unlock(&line->lock);

	return seglcd_line_flush(line, seglcd_ticket(line->lcd));
}

/* The font has the size that the line-display gave it. */
int seglcd_line_set_font(struct seglcd_line *line, const void *font)
{
	int ret;

	ret = seglcd_line_change_begin(line);
	if (ret)
		return ret;

	memcpy(&line->linedisp.map->map, font, line->linedisp.map->size);
	seglcd_line_load_font(line);

	return seglcd_line_change_commit(line);
}

int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits)
{
	struct seglcd *lcd = line->lcd;
	unsigned int i;
	int ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	bitmap_copy(line->blink_digits, digits, line->row.num_digits);
	bitmap_andnot(lcd->blink_digits, lcd->blink_digits, line->elements, lcd->num_elements);
	for_each_set_bit(i, digits, line->row.num_digits)
		seglcd_digit_draw(&line->row.digits[i], SEGLCD_ALL_PARTS, lcd->blink_digits);

	return seglcd_change_commit(lcd, NULL);
}

/* Start taking text, once the wiring is read and the line-display is registered. */
void seglcd_line_open(struct seglcd_line *line)
{
	DECLARE_BITMAP(all_symbols, SEGLCD_MAX_SYMBOLS);
	struct seglcd_row *row = &line->row;
	struct seglcd *lcd = line->lcd;
	unsigned int i;

	for (i = 0; i < row->num_digits; i++)
		seglcd_digit_draw(&row->digits[i], SEGLCD_ALL_PARTS, line->elements);
	seglcd_row_draw_sign(row, '-', line->elements);
	seglcd_row_draw_sign(row, SEGLCD_PLUS, line->elements);
	bitmap_fill(all_symbols, SEGLCD_MAX_SYMBOLS);
	seglcd_symbols_draw(&row->symbols, all_symbols, line->elements);

	if (row->strokes == 7)
		seglcd_font_fix_seg7(&line->linedisp.map->map.seg7);
	seglcd_line_load_font(line);
	line->step_ms = jiffies_to_msecs(line->linedisp.scroll_rate);

	guard(mutex)(&lcd->lock);

	line->motion = lcd->motion;
	line->live = true;
	seglcd_layer_add(lcd, &line->layer);
	raw_notifier_chain_register(&lcd->motion_notifier, &line->motion_nb);
}

/* After this the line queues no work, and its open files get -ENODEV. */
void seglcd_line_close(struct seglcd_line *line)
{
	scoped_guard(mutex, &line->lcd->lock)
		raw_notifier_chain_unregister(&line->lcd->motion_notifier, &line->motion_nb);

	scoped_guard(mutex, &line->lock) {
		WRITE_ONCE(line->live, false);
		line->motion = SEGLCD_PAUSED;
		seglcd_line_schedule_step(line);
	}

	cancel_delayed_work_sync(&line->scroll_work);
	cancel_delayed_work_sync(&line->timeout.work);
	seglcd_layer_remove(line->lcd, &line->layer);
}

static void seglcd_line_free(struct kref *ref)
{
	struct seglcd_line *line = container_of(ref, struct seglcd_line, ref);

	sysfs_put(line->scrolling.node);
	sysfs_put(line->expired.node);
	seglcd_put(line->lcd);
	mutex_destroy(&line->lock);
	kfree(line->buffer);
	kfree(line);
}

void seglcd_line_put(struct seglcd_line *line)
{
	kref_put(&line->ref, seglcd_line_free);
}

static void seglcd_line_put_action(void *line)
{
	seglcd_line_put(line);
}

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd, unsigned int digits)
{
	unsigned int words = 3 * lcd->words + SEGLCD_PLACE_SETS * SEGLCD_PLACE_WORDS(digits);
	struct seglcd_line *line;

	/* Its arrays follow it, those with the strictest alignment first. */
	line = kzalloc(sizeof(*line) + words * sizeof(long) + SEGLCD_SCRATCH(digits) +
		       digits * (sizeof(u32) + sizeof(struct seglcd_digit)), GFP_KERNEL);
	if (!line)
		return NULL;

	line->elements = (unsigned long *)(line + 1);
	line->lit = line->elements + lcd->words;
	line->layer.lit = line->lit + lcd->words;
	line->row.places = line->layer.lit + lcd->words;
	line->text.cells = (u32 *)(line->elements + words);
	line->row.digits = (struct seglcd_digit *)(line->text.cells + digits);
	line->text.scratch = (u8 *)(line->row.digits + digits);

	kref_init(&line->ref);
	kref_get(&lcd->ref);
	mutex_init(&line->lock);
	INIT_DELAYED_WORK(&line->scroll_work, seglcd_scroll_work);
	INIT_DELAYED_WORK(&line->timeout.work, seglcd_timeout_work);
	INIT_LIST_HEAD(&line->layer.node);
	line->lcd = lcd;
	line->motion_nb.notifier_call = seglcd_line_motion_changed;
	line->row.num_digits = digits;
	line->row.minus = SEGLCD_NO_ELEMENT;
	line->row.plus[0] = SEGLCD_NO_ELEMENT;
	line->row.plus[1] = SEGLCD_NO_ELEMENT;
	line->text.row = &line->row;

	return devm_add_action_or_reset(lcd->dev, seglcd_line_put_action, line) ? NULL : line;
}
