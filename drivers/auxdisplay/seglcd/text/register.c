// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: the lines of a display, each on a layer of its frame */
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/slab.h>

#include "core/core.h"
#include "text.h"

/**
 * struct seglcd_lcd_line - a line, and its place on a display
 * @line: the line
 * @lcd: the display, which it keeps alive
 * @layer: its part of the display's frame
 * @motion_nb: notified of changes to the display's motion
 */
struct seglcd_lcd_line {
	struct seglcd_line line;
	struct seglcd *lcd;
	struct seglcd_layer layer;
	struct notifier_block motion_nb;
};

static struct seglcd_lcd_line *to_lcd_line(struct seglcd_line *line)
{
	return container_of(line, struct seglcd_lcd_line, line);
}

static void seglcd_lines_paint(struct seglcd_line *line, const unsigned long *lit)
{
	struct seglcd_lcd_line *own = to_lcd_line(line);

	seglcd_layer_paint(own->lcd, &own->layer, lit);
}

static int seglcd_lines_send(struct seglcd_line *line, enum seglcd_delivery delivery,
			     unsigned int ticket)
{
	struct seglcd *lcd = to_lcd_line(line)->lcd;
	int ret;

	switch (delivery) {
	case SEGLCD_SYNC:
		/* With no change on its way, this is no reason to drop the boot picture. */
		if (seglcd_keeps_boot_picture(lcd))
			break;
		fallthrough;
	case SEGLCD_NOW:
		ret = __seglcd_change_begin(lcd, ticket);
		if (ret)
			return ret;

		return seglcd_change_commit(lcd, line->elements);
	case SEGLCD_BACKGROUND:
		seglcd_update_background(lcd);
		break;
	case SEGLCD_SOON:
		seglcd_schedule_update(lcd);
		break;
	case SEGLCD_LATER:
		break;
	}

	return 0;
}

static unsigned int seglcd_lines_ticket(struct seglcd_line *line)
{
	return seglcd_ticket(to_lcd_line(line)->lcd);
}

static int seglcd_lines_blink(struct seglcd_line *line, const unsigned long *digits)
{
	struct seglcd *lcd = to_lcd_line(line)->lcd;
	int ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	seglcd_line_pick_digits(line, digits, lcd->blink_digits);

	return seglcd_change_commit(lcd, NULL);
}

static void seglcd_lines_free(struct seglcd_line *line)
{
	struct seglcd_lcd_line *own = to_lcd_line(line);

	seglcd_put(own->lcd);
	bitmap_free(own->layer.lit);
	kfree(own);
}

static const struct seglcd_line_ops seglcd_lines_ops = {
	.paint = seglcd_lines_paint,
	.send = seglcd_lines_send,
	.ticket = seglcd_lines_ticket,
	.blink = seglcd_lines_blink,
	.free = seglcd_lines_free,
};

static int seglcd_lines_motion_changed(struct notifier_block *nb, unsigned long motion,
				       void *unused)
{
	struct seglcd_lcd_line *own = container_of(nb, struct seglcd_lcd_line, motion_nb);

	seglcd_line_set_motion(&own->line, motion);

	return NOTIFY_OK;
}

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd, unsigned int digits)
{
	struct seglcd_lcd_line *own;

	own = kzalloc(sizeof(*own), GFP_KERNEL);
	if (!own)
		return NULL;

	kref_get(&lcd->ref);
	own->lcd = lcd;
	own->motion_nb.notifier_call = seglcd_lines_motion_changed;

	if (devm_seglcd_line_init(&own->line, lcd->dev, &seglcd_lines_ops, digits,
				  lcd->num_elements))
		return NULL;

	own->layer.lit = bitmap_zalloc(lcd->num_elements, GFP_KERNEL);
	if (!own->layer.lit)
		return NULL;

	return &own->line;
}

static void seglcd_lines_attach(struct seglcd_lcd_line *own)
{
	struct seglcd *lcd = own->lcd;

	guard(mutex)(&lcd->lock);

	seglcd_line_open(&own->line, lcd->motion);
	seglcd_layer_add(lcd, &own->layer);
	raw_notifier_chain_register(&lcd->motion_notifier, &own->motion_nb);
}

static void seglcd_lines_detach(void *data)
{
	struct seglcd_lcd_line *own = data;
	struct seglcd *lcd = own->lcd;

	scoped_guard(mutex, &lcd->lock)
		raw_notifier_chain_unregister(&lcd->motion_notifier, &own->motion_nb);

	seglcd_line_close(&own->line);
	seglcd_layer_remove(lcd, &own->layer);
}

static int seglcd_lines_register_one(struct seglcd_lcd_line *own)
{
	int ret;

	seglcd_lines_attach(own);

	ret = seglcd_linedisp_register(&own->line);
	if (ret) {
		seglcd_lines_detach(own);
		return ret;
	}

	/* This comes last, so that unbind closes the line before its files go. */
	return devm_add_action_or_reset(own->lcd->dev, seglcd_lines_detach, own);
}

/* Open the lines, once their wiring is read. Each draws its default text. */
int seglcd_lines_register(struct list_head *lines)
{
	struct seglcd_line *line;
	int ret;

	list_for_each_entry(line, lines, node) {
		ret = seglcd_lines_register_one(to_lcd_line(line));
		if (ret)
			return dev_err_probe(line->dev, ret, "cannot register line %s\n",
					     line->label);
	}

	return 0;
}
