// SPDX-License-Identifier: GPL-2.0-only
/*
 * Workaround: replacements for the sysfs files of the kernel's line-display framework
 *
 * Line-display's own files use a text that line-display stores. These files have the
 * same names, but pass every read and write to the driver, through struct
 * linedisp_text_ops. linedisp-adapter.c installs them. On a kernel without
 * line-display, the substitute module in compat/ installs them instead.
 *
 * This file can be removed when line-display's own files use those callbacks.
 */
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/sysfs.h>

#include "linedisp-text.h"

static ssize_t message_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct linedisp_text *text = to_linedisp_text(dev);
	int len = text->ops->get_message(text, buf);

	/* sysfs returns at most PAGE_SIZE - 1 bytes, so the longest text loses its newline. */
	if (len >= 0)
		buf[len++] = '\n';

	return min_t(int, len, PAGE_SIZE - 1);
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	struct linedisp_text *text = to_linedisp_text(dev);
	int ret;

	/*
	 * sysfs truncates a write to one page, which may end in the middle of an input
	 * line. Accept only the complete lines. The program sees a short write, and
	 * writes the rest with its next call.
	 */
	if (count >= PAGE_SIZE)
		while (count && buf[count - 1] != '\n' && buf[count - 1] != '\f')
			count--;
	if (!count)
		return -EMSGSIZE;

	ret = text->ops->set_message(text, buf, count);
	if (ret)
		return ret;

	return count;
}
static DEVICE_ATTR_RW(message);

static ssize_t scroll_step_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct linedisp_text *text = to_linedisp_text(dev);

	return sysfs_emit(buf, "%u\n", text->ops->get_scroll_step(text));
}

static ssize_t scroll_step_ms_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct linedisp_text *text = to_linedisp_text(dev);
	unsigned int ms;
	int ret;

	if (kstrtouint(buf, 10, &ms))
		return -EINVAL;

	ret = text->ops->set_scroll_step(text, ms);
	if (ret)
		return ret;

	return count;
}
static DEVICE_ATTR_RW(scroll_step_ms);

static ssize_t map_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct linedisp_text *text = to_linedisp_text(dev);

	text->ops->get_map(text, buf);

	return linedisp_map_size(text->map_type);
}

static ssize_t map_store(struct device *dev, struct device_attribute *attr,
			 const char *buf, size_t count)
{
	struct linedisp_text *text = to_linedisp_text(dev);
	int ret;

	if (count != linedisp_map_size(text->map_type))
		return -EINVAL;

	ret = text->ops->set_map(text, buf);
	if (ret)
		return ret;

	return count;
}

static struct device_attribute dev_attr_map_seg7 = __ATTR(map_seg7, 0644, map_show, map_store);
static struct device_attribute dev_attr_map_seg14 = __ATTR(map_seg14, 0644, map_show, map_store);

static struct attribute *linedisp_text_attrs[] = {
	&dev_attr_map_seg14.attr,
	&dev_attr_map_seg7.attr,
	&dev_attr_message.attr,
	&dev_attr_scroll_step_ms.attr,
	NULL
};

/* Hide the font file, map_seg7 or map_seg14, that does not match the display's digits. */
static umode_t linedisp_text_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	bool seg7 = to_linedisp_text(kobj_to_dev(kobj))->map_type == LINEDISP_MAP_SEG7;
	struct device_attribute *unused_map = seg7 ? &dev_attr_map_seg14 : &dev_attr_map_seg7;

	return attr == &unused_map->attr ? 0 : attr->mode;
}

const struct attribute_group linedisp_text_group = {
	.attrs = linedisp_text_attrs,
	.is_visible = linedisp_text_is_visible,
};
