// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the sysfs files in /sys/class/misc/linedisp<N>/
 *
 * Each line of digits has a character device, and chardev.c registers these files with
 * that device. The files hold the line's text options and status. A write to a file
 * returns after the change has been sent to the chip.
 * Documentation/ABI/testing/sysfs-driver-seglcd-text describes each file.
 */
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core/parse.h"
#include "text.h"

static struct seglcd_line *to_line(struct device *dev)
{
	return container_of(dev_get_drvdata(dev), struct seglcd_line, chardev.misc);
}

/* Look up @buf in the NULL-terminated array @words, and store its index in the line's @option. */
static ssize_t seglcd_store_choice(struct seglcd_line *line, unsigned int *option,
				   const char * const *words, const char *buf, size_t count)
{
	int ret;

	ret = __sysfs_match_string(words, -1, buf);
	if (ret >= 0)
		ret = seglcd_line_set_option(line, option, ret);

	return ret ? ret : count;
}

/* Parse @buf as a number of milliseconds, and store the number in the line's @option. */
static ssize_t seglcd_store_ms(struct seglcd_line *line, unsigned int *option, const char *buf,
			       size_t count)
{
	unsigned int ms;
	int ret;

	if (kstrtouint(buf, 10, &ms))
		return -EINVAL;

	ret = seglcd_line_set_option(line, option, ms);

	return ret ? ret : count;
}

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_line(dev)->label);
}
static DEVICE_ATTR_RO(label);

static ssize_t align_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", seglcd_aligns[READ_ONCE(to_line(dev)->text.align_right)]);
}

static ssize_t align_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);

	return seglcd_store_choice(line, &line->text.align_right, seglcd_aligns, buf, count);
}
static DEVICE_ATTR_RW(align);

static ssize_t overflow_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", seglcd_overflows[READ_ONCE(to_line(dev)->text.overflow)]);
}

static ssize_t overflow_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);

	return seglcd_store_choice(line, &line->text.overflow, seglcd_overflows, buf, count);
}
static DEVICE_ATTR_RW(overflow);

static ssize_t overflow_available_show(struct device *dev, struct device_attribute *attr,
				       char *buf)
{
	return sysfs_emit(buf, "%s %s %s\n", seglcd_overflows[SEGLCD_SCROLL],
			  seglcd_overflows[SEGLCD_ONCE], seglcd_overflows[SEGLCD_ROUND]);
}
static DEVICE_ATTR_RO(overflow_available);

static ssize_t scrolling_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_line(dev)->scrolling_file.value));
}
static DEVICE_ATTR_RO(scrolling);

static ssize_t scroll_pause_ms_show(struct device *dev, struct device_attribute *attr,
				    char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_line(dev)->scroll.pause_ms));
}

static ssize_t scroll_pause_ms_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);

	return seglcd_store_ms(line, &line->scroll.pause_ms, buf, count);
}
static DEVICE_ATTR_RW(scroll_pause_ms);

static ssize_t timeout_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_line(dev)->timeout.duration_ms));
}

static ssize_t timeout_ms_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd_line *line = to_line(dev);

	return seglcd_store_ms(line, &line->timeout.duration_ms, buf, count);
}
static DEVICE_ATTR_RW(timeout_ms);

static ssize_t expired_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_line(dev)->expired_file.value));
}
static DEVICE_ATTR_RO(expired);

static ssize_t notice_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", !list_empty(&to_line(dev)->notices));
}
static DEVICE_ATTR_RO(notice);

static ssize_t blink_digits_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd_line *line = to_line(dev);

	guard(mutex)(&line->lock);

	return seglcd_bitmap_show(buf, line->blink_digits, line->caps.num_digits, SEGLCD_LIST);
}

static ssize_t blink_digits_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	DECLARE_BITMAP(digits, SEGLCD_MAX_DIGITS);
	struct seglcd_line *line = to_line(dev);
	int ret;

	ret = seglcd_bitmap_parse(buf, count, digits, line->caps.num_digits, SEGLCD_LIST);
	if (ret)
		return ret;

	ret = seglcd_line_set_blink(line, digits);

	return ret ? ret : count;
}
static DEVICE_ATTR_RW(blink_digits);

static struct attribute *seglcd_line_attrs[] = {
	&dev_attr_align.attr,
	&dev_attr_blink_digits.attr,
	&dev_attr_expired.attr,
	&dev_attr_label.attr,
	&dev_attr_notice.attr,
	&dev_attr_overflow.attr,
	&dev_attr_overflow_available.attr,
	&dev_attr_scroll_pause_ms.attr,
	&dev_attr_scrolling.attr,
	&dev_attr_timeout_ms.attr,
	NULL
};

const struct attribute_group seglcd_line_group = {
	.attrs = seglcd_line_attrs,
};
