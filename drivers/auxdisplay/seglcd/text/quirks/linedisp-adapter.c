// SPDX-License-Identifier: GPL-2.0-only
/*
 * Workaround: make the kernel's line-display framework use linedisp-text.h's callbacks
 *
 * Line-display stores and scrolls the text of a display itself, and has no interface
 * that lets a driver take over those jobs. So this file registers an ordinary
 * line-display device, and then changes the device. It stops the scroll timer, replaces
 * the sysfs files with those in linedisp-files.c, and wraps the release function.
 *
 * This file can be removed when line-display.h offers the callbacks in linedisp-text.h.
 */
#include <linux/device.h>
#include <linux/sysfs.h>
#include <linux/timer.h>

#include "linedisp-text.h"

static int linedisp_text_get_map_type(struct linedisp *linedisp)
{
	return to_linedisp_text(&linedisp->dev)->map_type;
}

/* Do nothing. Line-display requires this callback, but its own text is never drawn. */
static void linedisp_text_update(struct linedisp *linedisp)
{
}

static const struct linedisp_ops linedisp_text_adapter = {
	.get_map_type = linedisp_text_get_map_type,
	.update = linedisp_text_update,
};

/* Run line-display's own release function, and then let the driver free the structure. */
static void linedisp_text_release(struct device *dev)
{
	struct linedisp_text *text = to_linedisp_text(dev);

	dev->type->release(dev);
	text->ops->release(text);
}

/*
 * Register @text as a line-display device with @num_chars digits. The callback
 * ops->release() runs when the device is freed, or before this function returns if
 * registration fails.
 */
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

	/*
	 * sysfs removes files by name, and the replacement files have the same names as
	 * line-display's files. So this call removes line-display's files. For the same
	 * reason, line-display removes the replacement files when the device is
	 * unregistered.
	 */
	sysfs_remove_group(&linedisp->dev.kobj, &linedisp_text_group);

	/* Line-display has started to scroll its "Linux ..." banner. Stop that timer. */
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
