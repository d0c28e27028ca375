// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stand-in for the kernel's line-display: a linedisp.N device with the same
 * files, holding a message, a font and a scroll timer.
 *
 * It does no more than seglcd needs. seglcd lays out the message, arms the
 * timer, and calls these attributes under its own lock with the timer stopped.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/idr.h>
#include <linux/jiffies.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/timer.h>

#include "line-display.h"

#define DEFAULT_STEP_MS	500

static DEFINE_IDA(linedisp_ida);

static const struct linedisp_map default_fonts[] = {
	[LINEDISP_MAP_SEG7] = {
		.map.seg7.table = { MAP_ASCII7SEG_ALPHANUM },
		.size = sizeof(struct seg7_conversion_map),
	},
	[LINEDISP_MAP_SEG14] = {
		.map.seg14.table = { MAP_ASCII14SEG_ALPHANUM },
		.size = sizeof(struct seg14_conversion_map),
	},
};

static struct linedisp *to_linedisp(struct device *dev)
{
	return container_of(dev, struct linedisp, dev);
}

static ssize_t message_show(struct device *dev, struct device_attribute *attr,
			    char *buf)
{
	return sysfs_emit(buf, "%s\n", to_linedisp(dev)->message ?: "");
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	struct linedisp *linedisp = to_linedisp(dev);
	size_t len = count - (count && buf[count - 1] == '\n');
	char *message = kmemdup_nul(buf, len, GFP_KERNEL);

	if (!message)
		return -ENOMEM;

	kfree(linedisp->message);
	linedisp->message = message;
	linedisp->message_len = len;

	return count;
}
static DEVICE_ATTR_RW(message);

static ssize_t scroll_step_ms_show(struct device *dev,
				   struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", jiffies_to_msecs(to_linedisp(dev)->scroll_rate));
}

static ssize_t scroll_step_ms_store(struct device *dev,
				    struct device_attribute *attr,
				    const char *buf, size_t count)
{
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms))
		return -EINVAL;

	to_linedisp(dev)->scroll_rate = msecs_to_jiffies(ms);

	return count;
}
static DEVICE_ATTR_RW(scroll_step_ms);

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr,
			      char *buf)
{
	return sysfs_emit(buf, "%u\n", to_linedisp(dev)->num_chars);
}
static DEVICE_ATTR_RO(num_chars);

static ssize_t font_show(struct device *dev, struct device_attribute *attr,
			 char *buf)
{
	struct linedisp_map *font = to_linedisp(dev)->map;

	memcpy(buf, &font->map, font->size);

	return font->size;
}

static ssize_t font_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t count)
{
	struct linedisp_map *font = to_linedisp(dev)->map;

	if (count != font->size)
		return -EINVAL;

	memcpy(&font->map, buf, count);

	return count;
}

static struct device_attribute dev_attr_map_seg7 = __ATTR(map_seg7, 0644, font_show, font_store);
static struct device_attribute dev_attr_map_seg14 = __ATTR(map_seg14, 0644, font_show, font_store);

static struct attribute *linedisp_attrs[] = {
	&dev_attr_message.attr,
	&dev_attr_scroll_step_ms.attr,
	&dev_attr_num_chars.attr,
	&dev_attr_map_seg7.attr,
	&dev_attr_map_seg14.attr,
	NULL
};

static umode_t linedisp_is_visible(struct kobject *kobj, struct attribute *attr,
				   int n)
{
	struct linedisp_map *font = to_linedisp(kobj_to_dev(kobj))->map;
	bool seg7 = font->size == sizeof(font->map.seg7);

	return attr == (seg7 ? &dev_attr_map_seg14.attr : &dev_attr_map_seg7.attr) ?
	       0 : attr->mode;
}

static const struct attribute_group linedisp_group = {
	.attrs = linedisp_attrs,
	.is_visible = linedisp_is_visible,
};
__ATTRIBUTE_GROUPS(linedisp);

static void linedisp_release(struct device *dev)
{
	kfree(to_linedisp(dev)->message);
	ida_free(&linedisp_ida, dev->id);
}

static const struct device_type linedisp_type = {
	.groups = linedisp_groups,
	.release = linedisp_release,
};

static void linedisp_tick(struct timer_list *timer)
{
	struct linedisp *linedisp = timer_container_of(linedisp, timer, timer);

	linedisp->ops->update(linedisp);
}

int linedisp_register(struct linedisp *linedisp, struct device *parent,
		      unsigned int num_chars, const struct linedisp_ops *ops)
{
	struct linedisp_map *font = &linedisp->font;
	struct device *dev = &linedisp->dev;
	int ret;

	ret = ida_alloc(&linedisp_ida, GFP_KERNEL);
	if (ret < 0)
		return ret;

	memset(linedisp, 0, sizeof(*linedisp));
	linedisp->ops = ops;
	linedisp->map = font;
	linedisp->num_chars = num_chars;
	linedisp->scroll_rate = msecs_to_jiffies(DEFAULT_STEP_MS);
	timer_setup(&linedisp->timer, linedisp_tick, 0);

	*font = default_fonts[ops->get_map_type(linedisp)];

	device_initialize(dev);
	dev->id = ret;
	dev->parent = parent;
	dev->type = &linedisp_type;

	ret = dev_set_name(dev, "linedisp.%u", dev->id) ?: device_add(dev);
	if (ret)
		put_device(dev);

	return ret;
}
EXPORT_SYMBOL_NS_GPL(seglcd_compat_register, "LINEDISP");

void linedisp_unregister(struct linedisp *linedisp)
{
	timer_delete_sync(&linedisp->timer);
	device_unregister(&linedisp->dev);
}
EXPORT_SYMBOL_NS_GPL(seglcd_compat_unregister, "LINEDISP");

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Line display for seglcd, on kernels that lack their own");
MODULE_LICENSE("GPL");
