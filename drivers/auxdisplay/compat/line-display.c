// SPDX-License-Identifier: GPL-2.0-only
/*
 * A replacement for the kernel's line-display module
 *
 * An out-of-tree build uses this module, seglcd-linedisp, if the kernel has no usable
 * line-display module. It creates the same linedisp.N devices, with the same sysfs files.
 *
 * The module implements the interface in linedisp-text.h, through which the seglcd driver
 * stores and scrolls the text itself. This file only provides the device and its num_chars
 * file. The other sysfs files (linedisp_text_group) come from linedisp-files.c.
 */
#include <linux/device.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/sysfs.h>

#include "../seglcd/text/quirks/linedisp-text.h"

static DEFINE_IDA(linedisp_ida);

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_linedisp_text(dev)->linedisp.num_chars);
}
static DEVICE_ATTR_RO(num_chars);

static struct attribute *linedisp_attrs[] = {
	&dev_attr_num_chars.attr,
	NULL
};

static const struct attribute_group linedisp_group = {
	.attrs = linedisp_attrs,
};

static const struct attribute_group *linedisp_groups[] = {
	&linedisp_group,
	&linedisp_text_group,
	NULL
};

static void linedisp_release(struct device *dev)
{
	struct linedisp_text *text = to_linedisp_text(dev);

	ida_free(&linedisp_ida, dev->id);
	text->ops->release(text);
}

static const struct device_type linedisp_type = {
	.groups = linedisp_groups,
	.release = linedisp_release,
};

/*
 * Register a linedisp.N device for a display of @num_chars characters. If registration
 * fails, text->ops->release() is called, so the caller must not release @text again.
 */
int linedisp_text_register(struct linedisp_text *text, struct device *parent,
			   unsigned int num_chars)
{
	struct device *dev = &text->linedisp.dev;
	int ret;

	ret = ida_alloc(&linedisp_ida, GFP_KERNEL);
	if (ret < 0) {
		text->ops->release(text);
		return ret;
	}

	text->linedisp.num_chars = num_chars;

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
EXPORT_SYMBOL_NS_GPL(linedisp_text_register, "LINEDISP");

void linedisp_text_unregister(struct linedisp_text *text)
{
	device_unregister(&text->linedisp.dev);
}
EXPORT_SYMBOL_NS_GPL(linedisp_text_unregister, "LINEDISP");

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Line display for seglcd, on kernels that lack their own");
MODULE_LICENSE("GPL");
