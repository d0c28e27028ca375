// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the sysfs files that hold a set of elements
 *
 * An element is one area of the LCD panel that can be lit. There are three sets:
 *
 * - "segments" holds the elements that the user lights directly.
 * - "blink_segments" holds the elements that the user has selected to blink.
 * - "frame" is read-only, and holds all the elements that are lit.
 *
 * Each of those files uses a list format, such as "0-3,17". A list is easy to read, but
 * may exceed the one page that sysfs allows. So each set also has a *_mask file, with a
 * hexadecimal mask that always fits. Documentation/ABI/testing/sysfs-driver-seglcd
 * describes the files.
 */
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/stddef.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

/**
 * struct seglcd_elements_attr - a sysfs file that holds a set of elements
 * @dev_attr: the attribute
 * @offset: offset in struct seglcd of the pointer to the set's bitmap
 * @format: whether the file uses a list or a mask
 */
struct seglcd_elements_attr {
	struct device_attribute dev_attr;
	size_t offset;
	enum seglcd_bitmap_format format;
};

#define to_elements_attr(attr)	container_of(attr, struct seglcd_elements_attr, dev_attr)

/* Return the bitmap that the file @attr reads and writes. */
static unsigned long *seglcd_attr_bitmap(struct seglcd *lcd, struct device_attribute *attr)
{
	return *(unsigned long **)((void *)lcd + to_elements_attr(attr)->offset);
}

static ssize_t seglcd_elements_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned long *elements = seglcd_attr_bitmap(lcd, attr);
	ssize_t ret;

	ret = seglcd_lock_for_syscall(&lcd->lock);
	if (ret)
		return ret;

	/* The "frame" files show lcd->lit, a scratch buffer that must be recomputed first. */
	if (elements == lcd->lit)
		seglcd_compose(lcd);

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

	bitmap_copy(seglcd_attr_bitmap(lcd, attr), parsed, lcd->num_elements);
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
static SEGLCD_ELEMENTS_ATTR(segments, 0644, seglcd_elements_store, sysfs_elements, SEGLCD_LIST);
static SEGLCD_ELEMENTS_ATTR(segments_mask, 0644, seglcd_elements_store, sysfs_elements,
			    SEGLCD_MASK);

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
