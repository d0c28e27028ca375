// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD text engine: creating the lines of a display */
#include <linux/device.h>
#include <linux/list.h>

#include "text.h"

static void seglcd_line_close_action(void *line)
{
	seglcd_line_close(line);
}

static int seglcd_line_register(struct seglcd_line *line)
{
	int ret;

	seglcd_line_open(line);

	ret = seglcd_linedisp_register(line);
	if (ret) {
		seglcd_line_close(line);
		return ret;
	}

	/* This comes last, so that unbind closes the line before its files go. */
	return devm_add_action_or_reset(line->lcd->dev, seglcd_line_close_action, line);
}

/* Open the lines, once their wiring is read. Each draws its default text. */
int seglcd_lines_register(struct list_head *lines)
{
	struct seglcd_line *line;
	int ret;

	list_for_each_entry(line, lines, node) {
		ret = seglcd_line_register(line);
		if (ret)
			return dev_err_probe(line->lcd->dev, ret, "cannot register line %s\n",
					     line->label);
	}

	return 0;
}
