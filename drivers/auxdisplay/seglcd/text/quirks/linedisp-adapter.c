// SPDX-License-Identifier: GPL-2.0-only
/*
 * Give the kernel's line-display the operations of linedisp-text.h
 *
 * It has no interface for that, so this stops its timer, and replaces its files
 * and its release. This could go once line-display.h has those operations.
 */
#include <linux/device.h>
#include <linux/sysfs.h>
#include <linux/timer.h>

#include "linedisp-text.h"

static int linedisp_text_get_map_type(struct linedisp *linedisp)
{
	return to_linedisp_text(&linedisp->dev)->map_type;
}

static void linedisp_text_update(struct linedisp *linedisp)
{
}

static const struct linedisp_ops linedisp_text_adapter = {
	.get_map_type = linedisp_text_get_map_type,
	.update = linedisp_text_update,
};

static void linedisp_text_release(struct device *dev)
{
	struct linedisp_text *text = to_linedisp_text(dev);

	dev->type->release(dev);
	text->ops->release(text);
}

int linedisp_text_register(struct linedisp_text *text, struct device *parent,
			   unsigned int num_chars)
{
	struct linedisp *linedisp = &text->linedisp;
	int ret;

	ret = linedisp_register(linedisp, parent, num_chars, &linedisp_text_adapter);
	if (ret) {
		text->ops->release(text);
		return ret;
	}

	linedisp->dev.release = linedisp_text_release;

	/* Removal goes by name: this takes its files away, and it will take ours. */
	sysfs_remove_group(&linedisp->dev.kobj, &linedisp_text_group);

	/* It scrolls a "Linux ..." banner, which is never drawn. */
	timer_delete_sync(&linedisp->timer);

	ret = sysfs_create_group(&linedisp->dev.kobj, &linedisp_text_group);
	if (ret)
		linedisp_unregister(linedisp);

	return ret;
}

void linedisp_text_unregister(struct linedisp_text *text)
{
	linedisp_unregister(&text->linedisp);
}
