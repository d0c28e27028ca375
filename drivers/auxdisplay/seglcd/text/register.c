// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: creating the lines of digits of a display
 *
 * These two functions are the entry points of the text engine, the part of the driver
 * that shows text. probe.c calls seglcd_line_register() for each line of digits in the
 * device tree, and later calls seglcd_chardevs_register() once. Unbinding the driver
 * undoes both.
 */
#include <linux/device.h>
#include <linux/list.h>

#include "text.h"

static void seglcd_line_deactivate_action(void *line)
{
	seglcd_line_deactivate(line);
}

/*
 * Create the line that @wiring describes, draw its default text, and register it with
 * line-display, the kernel's framework that provides sysfs files such as "message".
 */
int seglcd_line_register(struct seglcd *lcd, const struct seglcd_panel_line *wiring)
{
	struct seglcd_line *line;
	int ret;

	line = devm_seglcd_line_alloc(lcd, wiring);
	if (!line)
		return -ENOMEM;

	seglcd_line_activate(line);

	ret = seglcd_linedisp_register(line, wiring->text->default_text);
	if (ret) {
		seglcd_line_deactivate(line);
		return ret;
	}

	/*
	 * Unbind runs devm actions in reverse order. Add this action last, so that the
	 * line stops accepting text before its line-display files are removed.
	 */
	return devm_add_action_or_reset(lcd->dev, seglcd_line_deactivate_action, line);
}

/*
 * Register /dev/linedisp<N> for each line. lcd->layers has one entry for each line.
 * Only probe and unbind change that list, so walking it here needs no lock.
 */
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
