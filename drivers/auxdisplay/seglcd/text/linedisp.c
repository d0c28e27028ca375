// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: registering a line of digits as a line-display device
 *
 * Line-display is the kernel's framework for one-line character displays. Each line of
 * digits gets a line-display device, so that programs find the usual sysfs files:
 * message, scroll_step_ms, and the font in map_seg7 or map_seg14. The callbacks in this
 * file connect those sysfs files to line.c and writer.c. quirks/linedisp-text.h defines
 * the callbacks.
 */
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/string.h>

#include "text.h"

#ifdef CONFIG_PANEL_BOOT_MESSAGE
#define SEGLCD_BOOT_MESSAGE	CONFIG_PANEL_BOOT_MESSAGE
#else
#define SEGLCD_BOOT_MESSAGE	""
#endif

static struct seglcd_line *linedisp_to_line(struct linedisp_text *linedisp)
{
	return container_of(linedisp, struct seglcd_line, linedisp);
}

static int seglcd_get_message(struct linedisp_text *linedisp, char *buf)
{
	return seglcd_line_get_text(linedisp_to_line(linedisp), buf);
}

static int seglcd_set_message(struct linedisp_text *linedisp, const char *buf, size_t count)
{
	return seglcd_write_once(linedisp_to_line(linedisp), buf, count, SEGLCD_FLUSH_NOW);
}

static unsigned int seglcd_get_scroll_step(struct linedisp_text *linedisp)
{
	return READ_ONCE(linedisp_to_line(linedisp)->scroll.step_ms);
}

static int seglcd_set_scroll_step(struct linedisp_text *linedisp, unsigned int ms)
{
	struct seglcd_line *line = linedisp_to_line(linedisp);

	return seglcd_line_set_option(line, &line->scroll.step_ms, ms);
}

static void seglcd_get_map(struct linedisp_text *linedisp, void *map)
{
	struct seglcd_line *line = linedisp_to_line(linedisp);

	guard(mutex)(&line->lock);

	memcpy(map, &line->map, linedisp_map_size(linedisp->map_type));
}

static int seglcd_set_map(struct linedisp_text *linedisp, const void *map)
{
	return seglcd_line_set_map(linedisp_to_line(linedisp), map);
}

static void seglcd_linedisp_release(struct linedisp_text *linedisp)
{
	seglcd_line_put(linedisp_to_line(linedisp));
}

static const struct linedisp_text_ops seglcd_linedisp_ops = {
	.get_message = seglcd_get_message,
	.set_message = seglcd_set_message,
	.get_scroll_step = seglcd_get_scroll_step,
	.set_scroll_step = seglcd_set_scroll_step,
	.get_map = seglcd_get_map,
	.set_map = seglcd_set_map,
	.release = seglcd_linedisp_release,
};

static void seglcd_linedisp_unregister(void *linedisp)
{
	linedisp_text_unregister(linedisp);
}

/*
 * Show the initial text on @line, which must already accept text, and register the
 * line's line-display device until the driver unbinds. If @default_text is NULL, the
 * initial text is CONFIG_PANEL_BOOT_MESSAGE, or blank if that option is not set.
 */
int seglcd_linedisp_register(struct seglcd_line *line, const char *default_text)
{
	const char *text = default_text ?: SEGLCD_BOOT_MESSAGE;
	struct linedisp_text *linedisp = &line->linedisp;
	int ret;

	ret = seglcd_write_once(line, text, strlen(text), SEGLCD_FLUSH_LATER);
	if (ret)
		return ret;

	linedisp->ops = &seglcd_linedisp_ops;
	linedisp->map_type = line->caps.segments == 7 ? LINEDISP_MAP_SEG7 : LINEDISP_MAP_SEG14;

	/* seglcd_linedisp_release() drops this reference, even if registration fails. */
	kref_get(&line->ref);

	ret = linedisp_text_register(linedisp, line->lcd->dev, line->caps.num_complete);
	if (ret)
		return ret;

	return devm_add_action_or_reset(line->lcd->dev, seglcd_linedisp_unregister, linedisp);
}
