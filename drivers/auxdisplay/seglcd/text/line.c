// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: a line's text, and what it lights */
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/lockdep.h>
#include <linux/log2.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "text.h"

#define SEGLCD_ALL_PARTS	GENMASK(SEGLCD_PARTS - 1, 0)
#define SEGLCD_DEFAULT_STEP_MS	500

int seglcd_grow(char **buffer, unsigned int *room, unsigned int size)
{
	char *larger;

	size = roundup_pow_of_two(size + 1);
	larger = krealloc(*buffer, size, GFP_KERNEL_ACCOUNT);
	if (!larger)
		return -ENOMEM;

	*buffer = larger;
	*room = size;

	return 0;
}

/* Would a text scroll, if it were on show and the display awake and enabled? */
static bool seglcd_line_scrolls(const struct seglcd_line *line, const struct seglcd_text *text)
{
	return text->scrolls && line->scroll.step_ms && line->row.num_complete &&
	       !(line->stale && text == &line->text) && !seglcd_text_has_passed(text);
}

static void seglcd_line_schedule_step(struct seglcd_line *line)
{
	bool moves = line->motion == SEGLCD_MOVING && seglcd_line_scrolls(line, line->shown);

	if (moves || line->scroll.armed)
		seglcd_scroll_schedule(&line->scroll, moves, !line->shown->start.pos);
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
	seglcd_flag_file_set(&line->scrolling, seglcd_line_scrolls(line, &line->text));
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
	struct seglcd_text *text = line->shown;

	lockdep_assert_held(&line->lock);

	/* After shutdown, nothing is left to turn a reading to dashes. */
	if ((line->stale || (line->motion == SEGLCD_FINAL && seglcd_line_can_expire(line))) &&
	    text == &line->text)
		seglcd_text_dashes(text);
	else if (text->scrolls)
		seglcd_text_window(text, line->scroll.step_ms && line->motion <= SEGLCD_MOVING);

	bitmap_zero(line->lit, line->lcd->num_elements);
	seglcd_text_draw(text, line->lit);
	seglcd_layer_paint(line->lcd, &line->layer, line->lit);
	seglcd_line_schedule_step(line);
}

static void seglcd_line_layout(struct seglcd_line *line)
{
	seglcd_text_place(&line->text);

	if (line->shown != &line->text) {
		line->shown->align_right = line->text.align_right;
		line->shown->overflow = line->text.overflow;
		seglcd_text_place(line->shown);
	}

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
	struct seglcd_line *line = container_of(work, struct seglcd_line, scroll.work.work);
	bool passed;

	scoped_guard(mutex, &line->lock) {
		/* The text or the step may have changed since this was queued. */
		if (!seglcd_scroll_is_due(&line->scroll, !line->shown->start.pos)) {
			seglcd_line_schedule_step(line);
			return;
		}

		line->scroll.last_step = jiffies;
		seglcd_text_step(line->shown);
		seglcd_line_draw(line);
		passed = !line->scroll.armed;
	}

	if (passed)
		seglcd_line_update_and_notify(line);
	else
		seglcd_update_background(line->lcd);
}

/* Lay the text out again after any change to it or to the options. Needs the line's lock. */
void seglcd_line_changed(struct seglcd_line *line)
{
	seglcd_line_layout(line);
	seglcd_line_notify(line);
}

static void seglcd_line_set_motion(struct seglcd_layer *layer, enum seglcd_motion motion)
{
	struct seglcd_line *line = container_of(layer, struct seglcd_line, layer);

	guard(mutex)(&line->lock);

	if (!line->live)
		return;

	line->motion = motion;
	if (motion == SEGLCD_FINAL && !seglcd_text_has_passed(line->shown))
		seglcd_text_rewind(line->shown);

	/* At resume, this also finds a text that has expired in its sleep. */
	seglcd_line_changed(line);
}

/* For a write that brings no text. Return 1 if that has changed what the line shows. */
int seglcd_line_renew(struct seglcd_line *line)
{
	bool was_stale;

	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	was_stale = line->stale;
	seglcd_timeout_renew(&line->timeout);
	seglcd_line_changed(line);

	return was_stale;
}

ktime_t seglcd_line_last_written(struct seglcd_line *line)
{
	guard(mutex)(&line->lock);

	return line->timeout.written;
}

/* Set a text that has no control bytes. Its timeout counts from @written, or if NULL from now. */
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *written)
{
	int ret;

	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	ret = seglcd_reserve(&line->buffer, &line->room, SEGLCD_MAX_CHARS(count) + count);
	if (ret)
		return ret;

	if (!seglcd_text_set(&line->text, line->buffer, bytes, count) && line->shown == &line->text)
		line->scroll.last_step = jiffies;

	memcpy(line->buffer + SEGLCD_MAX_CHARS(count), bytes, count);
	line->count = count;
	if (written)
		line->timeout.written = *written;
	else
		seglcd_timeout_renew(&line->timeout);
	seglcd_line_changed(line);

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

/* Send what the line shows to the chip. The caller got @error_seq before it first slept. */
int seglcd_line_flush(struct seglcd_line *line, enum seglcd_flush mode, unsigned int error_seq)
{
	int ret = 0;

	if (mode == SEGLCD_FLUSH_LATER)
		return 0;

	if (mode == SEGLCD_FLUSH_NOW) {
		ret = __seglcd_change_begin(line->lcd, error_seq);
		if (!ret)
			return seglcd_change_commit(line->lcd, line->elements);

		/* The task may have been killed, but the glass must still follow the line. */
	}

	/* The lock ensures that no work is queued once the line is closed. */
	guard(mutex)(&line->lock);

	if (line->live)
		seglcd_schedule_update(line->lcd);

	return ret;
}

/* Change @option, which is the line's alignment, its overflow mode or one of its times. */
int seglcd_line_set_option(struct seglcd_line *line, unsigned int *option, unsigned int value)
{
	scoped_guard(mutex, &line->lock) {
		if (!line->live)
			return -ENODEV;

		*option = value;
		seglcd_line_changed(line);
	}

	return seglcd_line_flush(line, SEGLCD_FLUSH_NOW, seglcd_error_seq(line->lcd));
}

/* Replace the font with @map, which must be of the line's own type. */
int seglcd_line_set_map(struct seglcd_line *line, const void *map)
{
	scoped_guard(mutex, &line->lock) {
		if (!line->live)
			return -ENODEV;

		memcpy(&line->map, map, linedisp_map_size(line->linedisp.map_type));
		seglcd_map_load(&line->map, &line->row);
		seglcd_line_changed(line);
	}

	return seglcd_line_flush(line, SEGLCD_FLUSH_NOW, seglcd_error_seq(line->lcd));
}

/* Select which of this line's digits blink. Those of other lines are left unchanged. */
int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits)
{
	struct seglcd *lcd = line->lcd;
	unsigned int i;
	int ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	scoped_guard(mutex, &line->lock)
		bitmap_copy(line->blink_digits, digits, line->row.num_digits);

	bitmap_andnot(lcd->blink_digits, lcd->blink_digits, line->elements, lcd->num_elements);
	for_each_set_bit(i, digits, line->row.num_digits)
		seglcd_digit_draw(&line->row.digits[i], SEGLCD_ALL_PARTS, lcd->blink_digits);

	return seglcd_change_commit(lcd, NULL);
}

/* Add the line to its display and start taking text. */
void seglcd_line_open(struct seglcd_line *line)
{
	DECLARE_BITMAP(all_symbols, SEGLCD_MAX_SYMBOLS);
	struct seglcd_row *row = &line->row;
	unsigned int i;

	for (i = 0; i < row->num_digits; i++)
		seglcd_digit_draw(&row->digits[i], SEGLCD_ALL_PARTS, line->elements);
	seglcd_row_draw_sign(row, '-', line->elements);
	seglcd_row_draw_sign(row, SEGLCD_PLUS, line->elements);
	bitmap_fill(all_symbols, SEGLCD_MAX_SYMBOLS);
	seglcd_symbols_draw(&row->symbols, all_symbols, line->elements);

	seglcd_map_init(&line->map, row);
	line->live = true;
	seglcd_layer_add(line->lcd, &line->layer);
}

/* After this the line queues no work, and its open files get -ENODEV. */
void seglcd_line_close(struct seglcd_line *line)
{
	scoped_guard(mutex, &line->lock) {
		WRITE_ONCE(line->live, false);
		line->motion = SEGLCD_PAUSED;
		seglcd_line_schedule_step(line);
	}

	cancel_delayed_work_sync(&line->scroll.work);
	cancel_delayed_work_sync(&line->timeout.work);
	seglcd_layer_remove(line->lcd, &line->layer);
}

static void seglcd_line_free(struct kref *ref)
{
	struct seglcd_line *line = container_of(ref, struct seglcd_line, ref);

	sysfs_put(line->scrolling.node);
	sysfs_put(line->expired.node);
	mutex_destroy(&line->lock);
	kfree(line->buffer);
	kfree(line->text.scratch);
	kfree(line->text.cells);
	kfree(line->row.places);
	bitmap_free(line->lit);
	bitmap_free(line->elements);
	bitmap_free(line->layer.lit);
	seglcd_put(line->lcd);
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

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd,
					   const struct seglcd_panel_line *wiring)
{
	unsigned int digits = wiring->num_digits;
	struct seglcd_line *line;
	struct seglcd_text *text;
	struct seglcd_row *row;

	line = kzalloc(sizeof(*line), GFP_KERNEL);
	if (!line)
		return NULL;

	text = &line->text;
	row = &line->row;

	kref_get(&lcd->ref);
	kref_init(&line->ref);
	mutex_init(&line->lock);
	INIT_DELAYED_WORK(&line->scroll.work, seglcd_scroll_work);
	INIT_DELAYED_WORK(&line->timeout.work, seglcd_timeout_work);
	INIT_LIST_HEAD(&line->notices);
	line->shown = text;
	line->lcd = lcd;
	line->layer.set_motion = seglcd_line_set_motion;
	line->scroll.step_ms = SEGLCD_DEFAULT_STEP_MS;
	line->label = wiring->label;
	row->digits = wiring->digits;
	row->num_digits = digits;
	row->segments = wiring->segments;
	row->minus = wiring->minus;
	memcpy(row->plus, wiring->plus, sizeof(row->plus));
	row->symbols = wiring->text->symbols;
	text->align_right = wiring->text->align_right;
	text->overflow = wiring->text->overflow;
	text->row = row;

	if (devm_add_action_or_reset(lcd->dev, seglcd_line_put_action, line))
		return NULL;

	line->elements = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	line->lit = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	line->layer.lit = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	row->places = kcalloc(SEGLCD_PLACE_SETS * SEGLCD_PLACE_WORDS(digits),
			      sizeof(*row->places), GFP_KERNEL);
	text->cells = kcalloc(digits, sizeof(*text->cells), GFP_KERNEL);
	text->scratch = kzalloc(SEGLCD_SCRATCH(digits), GFP_KERNEL);
	if (!line->elements || !line->lit || !line->layer.lit || !row->places || !text->cells ||
	    !text->scratch)
		return NULL;

	return line;
}
