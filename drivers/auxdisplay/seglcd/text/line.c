// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the state of one line of digits
 *
 * A line is a row of digits on the glass (the LCD panel). This file stores the line's
 * text and options, and runs the work items that scroll the text and make it expire.
 * writer.c, notice.c, sysfs.c and linedisp.c call it to make changes.
 *
 * After each change, the line lays its text out again and draws the text into its
 * layer. The layer is a bitmap of lit elements (areas of the glass), which the driver's
 * core merges with the other lines. Sending the result to the chip is a separate step,
 * called a flush or an update, which runs without the line's lock.
 *
 * The line shows its normal text, line->text, unless a temporary text called a notice
 * covers it. line->shown points to the visible text. If the user sets a timeout and
 * then stops writing, a normal text that contains a numeral "expires": dashes replace
 * it. Notices never expire.
 */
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

/* Every segment of a digit, and its decimal point and colon */
#define SEGLCD_ALL_PARTS	GENMASK(SEGLCD_PARTS - 1, 0)
#define SEGLCD_DEFAULT_STEP_MS	500

/* Reallocate *@buffer to more than @size bytes, for seglcd_buffer_reserve(). */
int seglcd_buffer_grow(char **buffer, unsigned int *capacity, unsigned int size)
{
	char *larger;

	size = roundup_pow_of_two(size + 1);
	larger = krealloc(*buffer, size, GFP_KERNEL_ACCOUNT);
	if (!larger)
		return -ENOMEM;

	*buffer = larger;
	*capacity = size;

	return 0;
}

/* Return whether @text would scroll if it were visible and the display were awake and enabled. */
static bool seglcd_line_would_scroll(const struct seglcd_line *line, const struct seglcd_text *text)
{
	/* Scrolling uses only complete digits, which have all outer and middle segments. */
	if (!text->scrolls || !line->scroll.step_ms || !line->caps.num_complete)
		return false;

	/* Dashes have replaced the text. */
	if (line->expired && text == &line->text)
		return false;

	return !seglcd_text_scrolled_off(text);
}

/* Schedule the next scroll step of the visible text, or cancel it if scrolling has stopped. */
static void seglcd_line_schedule_step(struct seglcd_line *line)
{
	bool scrolling = line->animation == SEGLCD_ANIM_RUNNING &&
			 seglcd_line_would_scroll(line, line->shown);

	if (scrolling || line->scroll.armed)
		seglcd_scroll_schedule(&line->scroll, scrolling, !line->shown->content.pos);
}

static void seglcd_flag_file_set(struct seglcd_flag_file *file, bool value)
{
	if (file->value == value)
		return;

	WRITE_ONCE(file->value, value);
	if (file->node)
		sysfs_notify_dirent(file->node);
}

/* Update the sysfs files "scrolling" and "expired", and wake any program that polls them. */
static void seglcd_line_notify(struct seglcd_line *line)
{
	seglcd_flag_file_set(&line->scrolling_file, seglcd_line_would_scroll(line, &line->text));
	seglcd_flag_file_set(&line->expired_file, line->expired);
}

/* Return whether a timeout is set and applies to the normal text. */
static bool seglcd_line_can_expire(const struct seglcd_line *line)
{
	return line->timeout.duration_ms && seglcd_text_has_numeral(&line->text) &&
	       !seglcd_text_scrolled_off(&line->text);
}

/* Return whether dashes must replace the normal text. */
static bool seglcd_line_needs_dashes(const struct seglcd_line *line)
{
	if (line->expired)
		return true;

	/* SEGLCD_ANIM_FINAL means shutdown. No timer will run again, so do not wait for one. */
	return line->animation == SEGLCD_ANIM_FINAL && seglcd_line_can_expire(line);
}

/*
 * Return false if a long text would be visible but stand still. The layout must then
 * make sure that no number is cut off.
 */
static bool seglcd_line_can_scroll(const struct seglcd_line *line)
{
	if (!line->scroll.step_ms)
		return false;

	/* Scrolling is paused only while the display is dark, so a pause does no harm. */
	return line->animation == SEGLCD_ANIM_PAUSED ||
	       line->animation == SEGLCD_ANIM_RUNNING;
}

/* Draw the visible text into the line's layer, and schedule the next scroll step. */
static void seglcd_line_draw(struct seglcd_line *line)
{
	struct seglcd_text *text = line->shown;

	lockdep_assert_held(&line->lock);

	if (text == &line->text && seglcd_line_needs_dashes(line))
		seglcd_text_show_dashes(text);
	else if (text->scrolls)
		seglcd_text_fill_window(text, seglcd_line_can_scroll(line));

	bitmap_zero(line->lit, line->lcd->num_elements);
	seglcd_text_draw(text, line->lit);
	seglcd_layer_paint(line->lcd, &line->layer, line->lit);
	seglcd_line_schedule_step(line);
}

/* Lay out the normal text and the visible notice, check the timeout, and redraw the line. */
static void seglcd_line_lay_out(struct seglcd_line *line)
{
	seglcd_text_lay_out(&line->text);

	/* A notice follows the line's alignment and overflow mode. */
	if (line->shown != &line->text) {
		line->shown->align_right = line->text.align_right;
		line->shown->overflow = line->text.overflow;
		seglcd_text_lay_out(line->shown);
	}

	if (seglcd_line_can_expire(line)) {
		line->expired = seglcd_timeout_check(&line->timeout);
	} else {
		line->expired = false;
		if (delayed_work_pending(&line->timeout.work))
			cancel_delayed_work(&line->timeout.work);
	}

	seglcd_line_draw(line);
}

/* Update the chip and then wake pollers, so that a woken program finds the glass changed. */
static void seglcd_line_update_and_notify(struct seglcd_line *line)
{
	seglcd_update_background(line->lcd);

	guard(mutex)(&line->lock);

	seglcd_line_notify(line);
}

/* Replace the normal text with dashes if its deadline has passed. */
static void seglcd_timeout_work(struct work_struct *work)
{
	struct seglcd_line *line = container_of(work, struct seglcd_line, timeout.work.work);

	scoped_guard(mutex, &line->lock) {
		if (!line->active || !seglcd_line_can_expire(line) ||
		    !seglcd_timeout_check(&line->timeout))
			return;

		seglcd_line_lay_out(line);
	}

	seglcd_line_update_and_notify(line);
}

/* Scroll the visible text by one digit. */
static void seglcd_scroll_work(struct work_struct *work)
{
	struct seglcd_line *line = container_of(work, struct seglcd_line, scroll.work.work);
	bool finished;

	scoped_guard(mutex, &line->lock) {
		/* The text or the step time may have changed since this work was queued. */
		if (!seglcd_scroll_is_due(&line->scroll, !line->shown->content.pos)) {
			seglcd_line_schedule_step(line);
			return;
		}

		line->scroll.last_step = jiffies;
		seglcd_text_step(line->shown);
		seglcd_line_draw(line);
		finished = !line->scroll.armed;
	}

	if (finished)
		seglcd_line_update_and_notify(line);
	else
		seglcd_update_background(line->lcd);
}

/* Bring the line up to date after a change to a text or an option. Needs the line's lock. */
void seglcd_line_changed(struct seglcd_line *line)
{
	seglcd_line_lay_out(line);
	seglcd_line_notify(line);
}

/*
 * Record whether text may scroll. The core calls this function when that changes, for
 * example at suspend, resume and shutdown. At shutdown, a scrolling text returns to its
 * start, because the glass may stay lit.
 */
static void seglcd_line_set_animation(struct seglcd_layer *layer, enum seglcd_animation animation)
{
	struct seglcd_line *line = container_of(layer, struct seglcd_line, layer);

	guard(mutex)(&line->lock);

	if (!line->active)
		return;

	line->animation = animation;
	if (animation == SEGLCD_ANIM_FINAL && !seglcd_text_scrolled_off(line->shown))
		seglcd_text_rewind(line->shown);

	/* At resume, this call also detects a text that has expired during suspend. */
	seglcd_line_changed(line);
}

/*
 * Restart the timeout, for a write that contains no text. Return 1 if that brings an
 * expired text back, 0 if nothing visible changes, or -ENODEV after unbind.
 */
int seglcd_line_restart_timeout(struct seglcd_line *line)
{
	bool was_expired;

	guard(mutex)(&line->lock);

	if (!line->active)
		return -ENODEV;

	was_expired = line->expired;
	seglcd_timeout_restart(&line->timeout);
	seglcd_line_changed(line);

	return was_expired;
}

ktime_t seglcd_line_last_written(struct seglcd_line *line)
{
	guard(mutex)(&line->lock);

	return line->timeout.last_write;
}

/*
 * Replace the normal text with @bytes, which must not contain control characters. The
 * timeout counts from *@write_time, or from the current time if @write_time is NULL.
 */
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *write_time)
{
	bool kept_position;
	int ret;

	guard(mutex)(&line->lock);

	if (!line->active)
		return -ENODEV;

	ret = seglcd_buffer_reserve(&line->buffer, &line->capacity,
				    SEGLCD_MAX_CHARS(count) + count);
	if (ret)
		return ret;

	/* A text that scrolls from its start waits a full step before it first moves. */
	kept_position = seglcd_text_set(&line->text, line->buffer, bytes, count);
	if (!kept_position && line->shown == &line->text)
		line->scroll.last_step = jiffies;

	memcpy(line->buffer + SEGLCD_MAX_CHARS(count), bytes, count);
	line->num_bytes = count;
	if (write_time)
		line->timeout.last_write = *write_time;
	else
		seglcd_timeout_restart(&line->timeout);
	seglcd_line_changed(line);

	return 0;
}

/*
 * Return the length of the normal text as it was written, or -ENODEV after unbind. Also
 * copy the text to @bytes, which must be NULL or hold SEGLCD_MAX_TEXT bytes.
 */
int seglcd_line_get_text(struct seglcd_line *line, char *bytes)
{
	guard(mutex)(&line->lock);

	if (!line->active)
		return -ENODEV;

	if (bytes && line->num_bytes)
		memcpy(bytes, line->buffer + SEGLCD_MAX_CHARS(line->num_bytes), line->num_bytes);

	return line->num_bytes;
}

/*
 * Send the line's layer to the chip, at the time that @mode selects.
 *
 * @error_seq is the display's count of failed updates, which the caller read before it
 * first slept. If an update has failed since then, SEGLCD_FLUSH_NOW returns that error
 * instead of waiting for a faulty bus again.
 */
int seglcd_line_flush(struct seglcd_line *line, enum seglcd_flush mode, unsigned int error_seq)
{
	int ret = 0;

	if (mode == SEGLCD_FLUSH_LATER)
		return 0;

	if (mode == SEGLCD_FLUSH_NOW) {
		ret = __seglcd_change_begin(line->lcd, error_seq);
		if (!ret)
			return seglcd_change_commit(line->lcd, line->elements);

		/*
		 * A signal interrupted the wait, and the task may never retry. The text has
		 * already changed, so schedule an update below.
		 */
	}

	/* Holding the lock ensures that no work is queued after the line is deactivated. */
	guard(mutex)(&line->lock);

	if (line->active)
		seglcd_schedule_update(line->lcd);

	return ret;
}

/*
 * Store @value in *@option, redraw the line and wait for the chip. @option points to a
 * member of @line: the alignment, the overflow mode, the scroll step, the scroll pause
 * or the timeout.
 */
int seglcd_line_set_option(struct seglcd_line *line, unsigned int *option, unsigned int value)
{
	scoped_guard(mutex, &line->lock) {
		if (!line->active)
			return -ENODEV;

		*option = value;
		seglcd_line_changed(line);
	}

	return seglcd_line_flush(line, SEGLCD_FLUSH_NOW, seglcd_error_seq(line->lcd));
}

/* Replace the font with @map, in the format of map_seg7 or map_seg14, and wait for the chip. */
int seglcd_line_set_map(struct seglcd_line *line, const void *map)
{
	scoped_guard(mutex, &line->lock) {
		if (!line->active)
			return -ENODEV;

		memcpy(&line->map, map, linedisp_map_size(line->linedisp.map_type));
		seglcd_font_map_load(&line->map, &line->caps);
		seglcd_line_changed(line);
	}

	return seglcd_line_flush(line, SEGLCD_FLUSH_NOW, seglcd_error_seq(line->lcd));
}

/* Select the digits of this line that blink. The digits of other lines are left unchanged. */
int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits)
{
	struct seglcd *lcd = line->lcd;
	unsigned int i;
	int ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	scoped_guard(mutex, &line->lock)
		bitmap_copy(line->blink_digits, digits, line->caps.num_digits);

	bitmap_andnot(lcd->blink_digits, lcd->blink_digits, line->elements, lcd->num_elements);
	for_each_set_bit(i, digits, line->caps.num_digits)
		seglcd_digit_draw(&line->caps.digits[i], SEGLCD_ALL_PARTS, lcd->blink_digits);

	/* The leading point and the half step blink with the digit that is next to them. */
	if (test_bit(0, digits))
		seglcd_draw_extras(&line->caps, SEGLCD_EXTRA_POINT, lcd->blink_digits);
	if (test_bit(line->caps.num_digits - 1, digits))
		seglcd_draw_extras(&line->caps, SEGLCD_EXTRA_HALF_STEP, lcd->blink_digits);

	return seglcd_change_commit(lcd, NULL);
}

/* Load the default font, add the line to its display, and start accepting text. */
void seglcd_line_activate(struct seglcd_line *line)
{
	DECLARE_BITMAP(all_symbols, SEGLCD_MAX_SYMBOLS);
	struct seglcd_line_caps *caps = &line->caps;
	unsigned int i;

	/* Collect the elements that belong to the line, by drawing everything that it has. */
	for (i = 0; i < caps->num_digits; i++)
		seglcd_digit_draw(&caps->digits[i], SEGLCD_ALL_PARTS, line->elements);
	seglcd_draw_extras(caps, SEGLCD_ALL_EXTRAS, line->elements);
	bitmap_fill(all_symbols, SEGLCD_MAX_SYMBOLS);
	seglcd_symbols_draw(&caps->symbols, all_symbols, line->elements);

	seglcd_font_map_init(&line->map, caps);
	line->active = true;
	seglcd_layer_add(line->lcd, &line->layer);
}

/* Remove the line from its display. It then queues no work, and open files get -ENODEV. */
void seglcd_line_deactivate(struct seglcd_line *line)
{
	scoped_guard(mutex, &line->lock) {
		WRITE_ONCE(line->active, false);
		line->animation = SEGLCD_ANIM_PAUSED;
		seglcd_line_schedule_step(line);
	}

	cancel_delayed_work_sync(&line->scroll.work);
	cancel_delayed_work_sync(&line->timeout.work);
	seglcd_layer_remove(line->lcd, &line->layer);
}

static void seglcd_line_free(struct kref *ref)
{
	struct seglcd_line *line = container_of(ref, struct seglcd_line, ref);

	sysfs_put(line->scrolling_file.node);
	sysfs_put(line->expired_file.node);
	mutex_destroy(&line->lock);
	kfree(line->buffer);
	kfree(line->text.scratch);
	kfree(line->text.patterns);
	kfree(line->caps.masks);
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

/*
 * Allocate a line for the digits that @wiring describes, or return NULL. The first
 * reference to the line is dropped when the driver unbinds.
 */
struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd,
					   const struct seglcd_panel_line *wiring)
{
	unsigned int digits = wiring->num_digits;
	struct seglcd_line *line;
	struct seglcd_text *text;
	struct seglcd_line_caps *caps;

	line = kzalloc(sizeof(*line), GFP_KERNEL);
	if (!line)
		return NULL;

	text = &line->text;
	caps = &line->caps;

	kref_get(&lcd->ref);
	kref_init(&line->ref);
	mutex_init(&line->lock);
	INIT_DELAYED_WORK(&line->scroll.work, seglcd_scroll_work);
	INIT_DELAYED_WORK(&line->timeout.work, seglcd_timeout_work);
	INIT_LIST_HEAD(&line->notices);
	line->shown = text;
	line->lcd = lcd;
	line->layer.set_animation = seglcd_line_set_animation;
	line->scroll.step_ms = SEGLCD_DEFAULT_STEP_MS;
	line->label = wiring->label;
	caps->digits = wiring->digits;
	caps->num_digits = digits;
	caps->segments = wiring->segments;
	caps->minus = wiring->minus;
	memcpy(caps->plus, wiring->plus, sizeof(caps->plus));
	caps->point = wiring->point;
	caps->half_step = wiring->half_step;
	caps->symbols = wiring->text->symbols;
	text->align_right = wiring->text->align_right;
	text->overflow = wiring->text->overflow;
	text->caps = caps;

	if (devm_add_action_or_reset(lcd->dev, seglcd_line_put_action, line))
		return NULL;

	line->elements = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	line->lit = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	line->layer.lit = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	caps->masks = kcalloc(SEGLCD_NUM_MASKS * SEGLCD_MASK_WORDS(digits),
			      sizeof(*caps->masks), GFP_KERNEL);
	text->patterns = kcalloc(digits, sizeof(*text->patterns), GFP_KERNEL);
	text->scratch = kzalloc(SEGLCD_SCRATCH_SIZE(digits), GFP_KERNEL);
	if (!line->elements || !line->lit || !line->layer.lit || !caps->masks || !text->patterns ||
	    !text->scratch)
		return NULL;

	return line;
}
