// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: the controller's sysfs files that hold a set of elements
 *
 * Each set has two files, as some lists need more than a page, but no mask does.
 */
#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

static ssize_t seglcd_elements_show(struct seglcd *lcd, const unsigned long *elements,
				    enum seglcd_bitmap_format format, char *buf)
{
	ssize_t ret;

	ret = seglcd_lock_user(&lcd->lock);
	if (ret)
		return ret;

	ret = seglcd_bitmap_show(buf, elements, lcd->num_elements, format);
	mutex_unlock(&lcd->lock);

	return ret;
}

static ssize_t seglcd_elements_store(struct seglcd *lcd, unsigned long *elements,
				     enum seglcd_bitmap_format format, const char *buf,
				     size_t count)
{
	DECLARE_BITMAP(parsed, SEGLCD_MAX_ELEMENTS) = {};
	int ret;

	ret = seglcd_bitmap_parse(buf, count, parsed, lcd->num_elements, format);
	if (ret)
		return ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	bitmap_copy(elements, parsed, lcd->num_elements);

	return seglcd_store_commit(lcd, parsed, count);
}

static ssize_t seglcd_frame_show(struct seglcd *lcd, enum seglcd_bitmap_format format,
				 char *buf)
{
	ssize_t ret;

	ret = seglcd_lock_user(&lcd->lock);
	if (ret)
		return ret;

	seglcd_frame_compose(lcd);
	ret = seglcd_bitmap_show(buf, lcd->lit, lcd->num_elements, format);
	mutex_unlock(&lcd->lock);

	return ret;
}

static ssize_t segments_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_show(lcd, lcd->overlay, SEGLCD_LIST, buf);
}

static ssize_t segments_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_store(lcd, lcd->overlay, SEGLCD_LIST, buf, count);
}
static DEVICE_ATTR_RW(segments);

static ssize_t segments_mask_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_show(lcd, lcd->overlay, SEGLCD_MASK, buf);
}

static ssize_t segments_mask_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_store(lcd, lcd->overlay, SEGLCD_MASK, buf, count);
}
static DEVICE_ATTR_RW(segments_mask);

static ssize_t blink_segments_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_show(lcd, lcd->blink_elements, SEGLCD_LIST, buf);
}

static ssize_t blink_segments_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_store(lcd, lcd->blink_elements, SEGLCD_LIST, buf, count);
}
static DEVICE_ATTR_RW(blink_segments);

static ssize_t blink_segments_mask_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_show(lcd, lcd->blink_elements, SEGLCD_MASK, buf);
}

static ssize_t blink_segments_mask_store(struct device *dev, struct device_attribute *attr,
					 const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_elements_store(lcd, lcd->blink_elements, SEGLCD_MASK, buf, count);
}
static DEVICE_ATTR_RW(blink_segments_mask);

static ssize_t frame_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return seglcd_frame_show(dev_get_drvdata(dev), SEGLCD_LIST, buf);
}
static DEVICE_ATTR_RO(frame);

static ssize_t frame_mask_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return seglcd_frame_show(dev_get_drvdata(dev), SEGLCD_MASK, buf);
}
static DEVICE_ATTR_RO(frame_mask);

static struct attribute *seglcd_element_attrs[] = {
	&dev_attr_blink_segments.attr,
	&dev_attr_blink_segments_mask.attr,
	&dev_attr_frame.attr,
	&dev_attr_frame_mask.attr,
	&dev_attr_segments.attr,
	&dev_attr_segments_mask.attr,
	NULL
};

const struct attribute_group seglcd_element_group = {
	.attrs = seglcd_element_attrs,
};
