// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: a line as a line-display device
 *
 * The line-display exports no call that sets the message, and it has no lock:
 * two writers of "message" free the same string twice. It counts bytes, gives
 * a point a digit, reports no bus error and does not redraw for a new font. So
 * it provides the device and the font, and its files give way to ours.
 */
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kref.h>
#include <linux/kstrtox.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/timer.h>

#include "line.h"
#include "linedisp.h"
#include "writer.h"

#ifdef CONFIG_PANEL_BOOT_MESSAGE
#define SEGLCD_BOOT_MESSAGE	CONFIG_PANEL_BOOT_MESSAGE
#else
#define SEGLCD_BOOT_MESSAGE	""
#endif

static struct seglcd_line *to_line(struct device *dev)
{
	return container_of(dev, struct seglcd_line, linedisp.dev);
}

static ssize_t message_show(struct device *dev, struct device_attribute *attr,
			    char *buf)
{
	int len = seglcd_line_get_text(to_line(dev), buf);

	/* A read is less than a page, so the longest text may lose its newline. */
	if (len >= 0)
		buf[len++] = '\n';

	return min_t(int, len, PAGE_SIZE - 1);
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	int ret;

	/*
	 * sysfs passes on a page at most, which may end within a line. Take the
	 * whole lines, and the writer will come back with the rest.
	 */
	if (count >= PAGE_SIZE)
		while (count && buf[count - 1] != '\n' && buf[count - 1] != '\f')
			count--;
	if (!count)
		return -EMSGSIZE;

	ret = seglcd_write_once(to_line(dev), buf, count, SEGLCD_NOW);
	if (ret)
		return ret;

	return count;
}
static DEVICE_ATTR_RW(message);

static ssize_t scroll_step_ms_show(struct device *dev,
				   struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_line(dev)->step_ms));
}

static ssize_t scroll_step_ms_store(struct device *dev,
				    struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);
	unsigned int ms;
	int ret;

	if (kstrtouint(buf, 10, &ms))
		return -EINVAL;

	ret = seglcd_line_change_begin(line);
	if (ret)
		return ret;

	line->step_ms = ms;

	ret = seglcd_line_change_commit(line);
	if (ret)
		return ret;

	return count;
}
static DEVICE_ATTR_RW(scroll_step_ms);

static ssize_t font_show(struct device *dev, struct device_attribute *attr,
			 char *buf)
{
	struct seglcd_line *line = to_line(dev);
	struct linedisp_map *font = line->linedisp.map;

	guard(mutex)(&line->lock);

	memcpy(buf, &font->map, font->size);

	return font->size;
}

static ssize_t font_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);
	int ret;

	if (count != line->linedisp.map->size)
		return -EINVAL;

	ret = seglcd_line_set_font(line, buf);
	if (ret)
		return ret;

	return count;
}

static struct device_attribute dev_attr_map_seg7 = __ATTR(map_seg7, 0644, font_show, font_store);
static struct device_attribute dev_attr_map_seg14 = __ATTR(map_seg14, 0644, font_show, font_store);

/* Removal goes by name, so ours disappear with the device as its own would. */
static int seglcd_replace_files(struct seglcd_line *line)
{
	const struct attribute *files[] = {
		&dev_attr_message.attr,
		&dev_attr_scroll_step_ms.attr,
		line->row.strokes == 7 ? &dev_attr_map_seg7.attr : &dev_attr_map_seg14.attr,
		NULL
	};
	struct kobject *kobj = &line->linedisp.dev.kobj;

	sysfs_remove_files(kobj, files);

	/* It scrolls a "Linux ..." banner, which was never drawn. */
	timer_delete_sync(&line->linedisp.timer);
	seglcd_line_open(line);

	return sysfs_create_files(kobj, files);
}

static int seglcd_get_map_type(struct linedisp *linedisp)
{
	return to_line(&linedisp->dev)->row.strokes == 7 ? LINEDISP_MAP_SEG7 :
							   LINEDISP_MAP_SEG14;
}

static void seglcd_linedisp_update(struct linedisp *linedisp)
{
}

static const struct linedisp_ops seglcd_linedisp_ops = {
	.get_map_type = seglcd_get_map_type,
	.update = seglcd_linedisp_update,
};

/* The device is part of the line, which must last until this has run. */
static void seglcd_linedisp_release(struct device *dev)
{
	dev->type->release(dev);
	seglcd_line_put(to_line(dev));
}

static void seglcd_linedisp_unregister(void *data)
{
	struct seglcd_line *line = data;

	seglcd_line_close(line);
	linedisp_unregister(&line->linedisp);
}

int seglcd_linedisp_register(struct seglcd_line *line)
{
	const char *text = line->default_text ?: SEGLCD_BOOT_MESSAGE;
	struct seglcd *lcd = line->lcd;
	unsigned int i, complete = 0;
	int ret;

	for (i = 0; i < line->row.num_digits; i++)
		complete += line->row.digits[i].complete;

	ret = linedisp_register(&line->linedisp, lcd->dev, complete,
				&seglcd_linedisp_ops);
	if (ret)
		return ret;

	kref_get(&line->ref);
	line->linedisp.dev.release = seglcd_linedisp_release;

	ret = devm_add_action_or_reset(lcd->dev, seglcd_linedisp_unregister, line);
	if (ret)
		return ret;

	ret = seglcd_replace_files(line);
	if (ret)
		return ret;

	return seglcd_write_once(line, text, strlen(text), SEGLCD_LATER);
}
