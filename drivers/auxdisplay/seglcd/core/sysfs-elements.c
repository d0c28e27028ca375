// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the controller's sysfs files that hold a set of elements
 *
 * Each set has two files, a list and a mask. A list is easier to read, but may
 * need more than the one page that sysfs allows. A mask always fits.
 */
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/stddef.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

/* A file for the frame whose pointer is at @offset in struct seglcd */
struct seglcd_elements_attr {
	struct device_attribute dev_attr;
	size_t offset;
	enum seglcd_bitmap_format format;
};

#define to_elements_attr(attr)	container_of(attr, struct seglcd_elements_attr, dev_attr)

static unsigned long *seglcd_elements_of(struct seglcd *lcd, struct device_attribute *attr)
{
	return *(unsigned long **)((void *)lcd + to_elements_attr(attr)->offset);
}

static ssize_t seglcd_elements_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned long *elements = seglcd_elements_of(lcd, attr);
	ssize_t ret;

	ret = seglcd_lock_user(&lcd->lock);
	if (ret)
		return ret;

	if (elements == lcd->lit)
		seglcd_frame_compose(lcd);

	ret = seglcd_bitmap_show(buf, elements, lcd->num_elements, to_elements_attr(attr)->format);
	mutex_unlock(&lcd->lock);

	return ret;
}

static ssize_t seglcd_elements_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	DECLARE_BITMAP(parsed, SEGLCD_MAX_ELEMENTS) = {};
	struct seglcd *lcd = dev_get_drvdata(dev);
	int ret;

	ret = seglcd_bitmap_parse(buf, count, parsed, lcd->num_elements,
				  to_elements_attr(attr)->format);
	if (ret)
		return ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	bitmap_copy(seglcd_elements_of(lcd, attr), parsed, lcd->num_elements);
	ret = seglcd_change_commit(lcd, parsed);

	return ret ? ret : count;
}

#define SEGLCD_ELEMENTS_ATTR(name, mode, store, member, _format) \
	struct seglcd_elements_attr seglcd_attr_##name = { \
		.dev_attr = __ATTR(name, mode, seglcd_elements_show, store), \
		.offset = offsetof(struct seglcd, member), \
		.format = _format, \
	}

static SEGLCD_ELEMENTS_ATTR(blink_segments, 0644, seglcd_elements_store, blink_elements,
			    SEGLCD_LIST);
static SEGLCD_ELEMENTS_ATTR(blink_segments_mask, 0644, seglcd_elements_store, blink_elements,
			    SEGLCD_MASK);
static SEGLCD_ELEMENTS_ATTR(frame, 0444, NULL, lit, SEGLCD_LIST);
static SEGLCD_ELEMENTS_ATTR(frame_mask, 0444, NULL, lit, SEGLCD_MASK);
static SEGLCD_ELEMENTS_ATTR(segments, 0644, seglcd_elements_store, overlay, SEGLCD_LIST);
static SEGLCD_ELEMENTS_ATTR(segments_mask, 0644, seglcd_elements_store, overlay, SEGLCD_MASK);

static ssize_t elements_per_output_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", lcd->ctrl->elements_per_output);
}
static DEVICE_ATTR_RO(elements_per_output);

static struct attribute *seglcd_element_attrs[] = {
	&dev_attr_elements_per_output.attr,
	&seglcd_attr_blink_segments.dev_attr.attr,
	&seglcd_attr_blink_segments_mask.dev_attr.attr,
	&seglcd_attr_frame.dev_attr.attr,
	&seglcd_attr_frame_mask.dev_attr.attr,
	&seglcd_attr_segments.dev_attr.attr,
	&seglcd_attr_segments_mask.dev_attr.attr,
	NULL
};

const struct attribute_group seglcd_element_group = {
	.attrs = seglcd_element_attrs,
};
