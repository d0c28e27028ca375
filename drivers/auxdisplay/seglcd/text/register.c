// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text engine: creating the lines of a display */
#include <linux/device.h>
#include <linux/list.h>

#include "text.h"

static void seglcd_line_close_action(void *line)
{
	seglcd_line_close(line);
}

/* Create a line, draw its default text, and register its line-display device. */
int seglcd_line_register(struct seglcd *lcd, const struct seglcd_panel_line *wiring)
{
	struct seglcd_line *line;
	int ret;

	line = devm_seglcd_line_alloc(lcd, wiring);
	if (!line)
		return -ENOMEM;

	seglcd_line_open(line);

	ret = seglcd_linedisp_register(line, wiring->text->default_text);
	if (ret) {
		seglcd_line_close(line);
		return ret;
	}

	/* This comes last, so that unbind closes the line before its files go. */
	return devm_add_action_or_reset(lcd->dev, seglcd_line_close_action, line);
}

/* Register /dev/linedisp for each line. Only probe and unbind change the list of layers. */
int seglcd_chardevs_register(struct seglcd *lcd)
{
	struct seglcd_line *line;
	int ret;

	list_for_each_entry(line, &lcd->layers, layer.node) {
		ret = seglcd_chardev_register(line);
		if (ret)
			return dev_err_probe(lcd->dev, ret, "cannot register line %s\n",
					     line->label);
	}

	return 0;
}
