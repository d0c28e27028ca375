// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: notices
 *
 * A notice is a temporary text that covers the normal text of a line of digits. Each
 * open file can have one notice, which writer.c begins and ends. If a line has several
 * notices, it shows the notice that began last.
 *
 * While a notice is visible, the line still accepts normal text and lays it out. Ending
 * a notice therefore only changes which text is drawn. That needs no memory, and cannot
 * fail.
 */
#include <linux/cleanup.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "text.h"

/* Allocate the buffers that @notice needs for a text of @count bytes. Return 0 or -ENOMEM. */
static int seglcd_notice_reserve(struct seglcd_line *line, struct seglcd_notice *notice,
				 unsigned int count)
{
	unsigned int digits = line->caps.num_digits;
	struct seglcd_text *text = &notice->text;

	/* The work buffer can be shared, because layout always runs under the line's lock. */
	text->scratch = line->text.scratch;
	text->caps = &line->caps;

	if (!text->patterns)
		text->patterns = kcalloc(digits, sizeof(*text->patterns), GFP_KERNEL_ACCOUNT);
	if (!text->patterns)
		return -ENOMEM;

	return seglcd_buffer_reserve(&notice->chars, &notice->capacity, SEGLCD_MAX_CHARS(count));
}

/*
 * Set the text of @notice to @bytes, which must not contain control characters. If the
 * notice has not begun yet, begin it on top of any other notices. The caller must then
 * send the change to the chip with seglcd_line_flush().
 */
int seglcd_notice_show(struct seglcd_line *line, struct seglcd_notice *notice, const char *bytes,
		       unsigned int count)
{
	bool kept_position;
	int ret;

	guard(mutex)(&line->lock);

	if (!line->active)
		return -ENODEV;

	ret = seglcd_notice_reserve(line, notice, count);
	if (ret)
		return ret;

	if (!notice->active) {
		notice->active = true;
		notice->text.len = 0;
		list_add(&notice->node, &line->notices);
		line->shown = &notice->text;
	}

	/* A text that scrolls from its start waits a full step before it first moves. */
	kept_position = seglcd_text_set(&notice->text, notice->chars, bytes, count);
	if (!kept_position && line->shown == &notice->text)
		line->scroll.last_step = jiffies;

	seglcd_line_changed(line);

	return 0;
}

/*
 * End @notice, and show the text that it covered. This is safe to call for a notice
 * that has not begun, and after the driver has unbound. Return whether the notice was
 * visible, in which case the caller must call seglcd_line_flush().
 */
bool seglcd_notice_end(struct seglcd_line *line, struct seglcd_notice *notice)
{
	struct seglcd_notice *next;

	/* No lock is needed here, because only the notice's owner changes this flag. */
	if (!notice->active)
		return false;

	guard(mutex)(&line->lock);

	notice->active = false;
	list_del(&notice->node);
	if (line->shown != &notice->text)
		return false;

	next = list_first_entry_or_null(&line->notices, struct seglcd_notice, node);
	line->shown = next ? &next->text : &line->text;
	line->scroll.last_step = jiffies;

	if (line->active)
		seglcd_line_changed(line);

	return true;
}

void seglcd_notice_free(struct seglcd_notice *notice)
{
	kfree(notice->chars);
	kfree(notice->text.patterns);
}
