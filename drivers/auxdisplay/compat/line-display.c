// SPDX-License-Identifier: GPL-2.0-only
/*
 * A stand-in for the kernel's line-display: a linedisp.N device with a font.
 * It does no more than seglcd needs, which brings most of the files itself.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/idr.h>
#include <linux/jiffies.h>
#include <linux/module.h>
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

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr,
			      char *buf)
{
	return sysfs_emit(buf, "%u\n", to_linedisp(dev)->num_chars);
}
static DEVICE_ATTR_RO(num_chars);

static struct attribute *linedisp_attrs[] = {
	&dev_attr_num_chars.attr,
	NULL
};
ATTRIBUTE_GROUPS(linedisp);

static void linedisp_release(struct device *dev)
{
	ida_free(&linedisp_ida, dev->id);
}

static const struct device_type linedisp_type = {
	.groups = linedisp_groups,
	.release = linedisp_release,
};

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
	linedisp->map = font;
	linedisp->num_chars = num_chars;
	linedisp->scroll_rate = msecs_to_jiffies(DEFAULT_STEP_MS);
	timer_setup(&linedisp->timer, NULL, 0);

	*font = default_fonts[ops->get_map_type(linedisp)];

	device_initialize(dev);
	dev->id = ret;
	dev->parent = parent;
	dev->type = &linedisp_type;

	ret = dev_set_name(dev, "linedisp.%u", dev->id);
	if (!ret)
		ret = device_add(dev);
	if (ret)
		put_device(dev);

	return ret;
}
EXPORT_SYMBOL_NS_GPL(seglcd_compat_register, "LINEDISP");

void linedisp_unregister(struct linedisp *linedisp)
{
	device_unregister(&linedisp->dev);
}
EXPORT_SYMBOL_NS_GPL(seglcd_compat_unregister, "LINEDISP");

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Line display for seglcd, on kernels that lack their own");
MODULE_LICENSE("GPL");
