// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: a text that covers a line's own for a while
 *
 * The line's text goes on being written and laid out beneath. So a notice ends
 * by a change of which text is drawn, and that cannot fail.
 */
#include <linux/cleanup.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "text.h"

static int seglcd_notice_reserve(struct seglcd_line *line, struct seglcd_notice *notice,
				 unsigned int count)
{
	unsigned int digits = line->row.num_digits;
	struct seglcd_text *text = &notice->text;

	/* The line's lock lets one text be placed at a time. */
	text->scratch = line->text.scratch;
	text->row = &line->row;

	if (!text->cells)
		text->cells = kcalloc(digits, sizeof(*text->cells), GFP_KERNEL_ACCOUNT);
	if (!text->cells)
		return -ENOMEM;

	return seglcd_reserve(&notice->chars, &notice->room, SEGLCD_MAX_CHARS(count));
}

/* Give a notice a text that has no control bytes. If it is new, it goes on top. */
int seglcd_notice_show(struct seglcd_line *line, struct seglcd_notice *notice, const char *bytes,
		       unsigned int count)
{
	bool keeps_place;
	int ret;

	guard(mutex)(&line->lock);

	if (!line->live)
		return -ENODEV;

	ret = seglcd_notice_reserve(line, notice, count);
	if (ret)
		return ret;

	if (!notice->covers) {
		notice->covers = true;
		notice->text.len = 0;
		list_add(&notice->node, &line->notices);
		line->shown = &notice->text;
	}

	keeps_place = seglcd_text_set(&notice->text, notice->chars, bytes, count);
	if (!keeps_place && line->shown == &notice->text)
		line->scroll.last_step = jiffies;

	seglcd_line_changed(line);

	return 0;
}

/*
 * Show what the notice has covered. It need not have begun, nor the line be open.
 * Return whether that has changed what the line shows.
 */
bool seglcd_notice_end(struct seglcd_line *line, struct seglcd_notice *notice)
{
	struct seglcd_notice *next;

	/* Only its writer changes this. */
	if (!notice->covers)
		return false;

	guard(mutex)(&line->lock);

	notice->covers = false;
	list_del(&notice->node);
	if (line->shown != &notice->text)
		return false;

	next = list_first_entry_or_null(&line->notices, struct seglcd_notice, node);
	line->shown = next ? &next->text : &line->text;
	line->scroll.last_step = jiffies;

	if (line->live)
		seglcd_line_changed(line);

	return true;
}

void seglcd_notice_free(struct seglcd_notice *notice)
{
	kfree(notice->chars);
	kfree(notice->text.cells);
}
