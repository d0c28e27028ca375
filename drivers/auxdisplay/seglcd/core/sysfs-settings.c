// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: the controller's sysfs files that set how the glass is driven */
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/math.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

/* For 1 to 4 backplanes: the names that are read, then others that can be written */
static const char * const seglcd_muxes[] = { "static", "1:2", "1:3", "1:4", "1", "2", "3", "4" };
static const char * const seglcd_biases[] = { "1/2", "1/3" };
static const char * const seglcd_inversions[] = { "line", "frame" };

static ssize_t mux_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", seglcd_muxes[READ_ONCE(lcd->settings.backplanes) - 1]);
}

static ssize_t mux_store(struct device *dev, struct device_attribute *attr,
			 const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned int backplanes;
	int i, ret;

	i = sysfs_match_string(seglcd_muxes, buf);
	if (i < 0)
		return i;

	backplanes = 1 + i % SEGLCD_BACKPLANES;
	if (backplanes < lcd->ctrl->min_backplanes)
		return -EINVAL;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.backplanes = backplanes;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(mux);

static ssize_t mux_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int i, len = 0;

	for (i = lcd->ctrl->min_backplanes; i <= SEGLCD_BACKPLANES; i++)
		len += sysfs_emit_at(buf, len, "%s%c", seglcd_muxes[i - 1],
				     i < SEGLCD_BACKPLANES ? ' ' : '\n');

	return len;
}
static DEVICE_ATTR_RO(mux_available);

static ssize_t bias_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "1/%u\n", READ_ONCE(lcd->settings.bias));
}

static ssize_t bias_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int i, ret;

	i = sysfs_match_string(seglcd_biases, buf);
	if (i < 0)
		return i;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.bias = 2 + i;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(bias);

static ssize_t bias_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "1/2 1/3\n");
}
static DEVICE_ATTR_RO(bias_available);

static ssize_t inversion_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", seglcd_inversions[READ_ONCE(lcd->settings.frame_inversion)]);
}

static ssize_t inversion_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int i, ret;

	i = sysfs_match_string(seglcd_inversions, buf);
	if (i < 0)
		return i;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.frame_inversion = i;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(inversion);

static ssize_t inversion_available_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	return sysfs_emit(buf, "line frame\n");
}
static DEVICE_ATTR_RO(inversion_available);

static ssize_t boost_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->settings.boost));
}

static ssize_t boost_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool on;
	int ret;

	ret = seglcd_parse_bool(buf, &on);
	if (ret)
		return ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.boost = on;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(boost);

static ssize_t double_buffer_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->settings.double_buffer));
}

static ssize_t double_buffer_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool on;
	int ret;

	ret = seglcd_parse_bool(buf, &on);
	if (ret)
		return ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.double_buffer = on;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(double_buffer);

static ssize_t enable_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->settings.enable));
}

static ssize_t enable_store(struct device *dev, struct device_attribute *attr,
			    const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool on;
	int ret;

	ret = seglcd_parse_bool(buf, &on);
	if (ret)
		return ret;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.enable = on;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(enable);

static ssize_t frame_rate_show(struct device *dev, struct device_attribute *attr,
			       char *buf)
{
	return sysfs_emit(buf, "%u\n", seglcd_get_rates(dev_get_drvdata(dev)).frame_hz);
}

static ssize_t frame_rate_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u32 hz;
	int ret;

	if (kstrtou32(buf, 10, &hz) || !seglcd_offers_frame_rate(lcd, hz))
		return -EINVAL;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.frame_hz = hz;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(frame_rate);

static ssize_t frame_rate_available_show(struct device *dev,
					 struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int i, len = 0;

	for (i = 0; i < lcd->ctrl->num_frame_rates; i++)
		len += sysfs_emit_at(buf, len, "%u ", lcd->ctrl->frame_rates[i]);
	buf[len - 1] = '\n';

	return len;
}
static DEVICE_ATTR_RO(frame_rate_available);

/* List the blink rates from @first to @last, in hertz to four decimals at most. */
static ssize_t seglcd_blink_emit(struct seglcd *lcd, char *buf, unsigned int first,
				 unsigned int last)
{
	struct seglcd_rates rates = seglcd_get_rates(lcd);
	unsigned int i;
	int len = 0;

	for (i = first; i <= last; i++) {
		u32 rate = i ? DIV_ROUND_CLOSEST(rates.blink_uhz[i - 1], 100) : 0;

		len += sysfs_emit_at(buf, len, "%u.%04u", rate / 10000, rate % 10000);
		while (buf[len - 1] == '0')
			len--;
		if (buf[len - 1] == '.')
			len--;
		buf[len++] = i < last ? ' ' : '\n';
	}

	return len;
}

static ssize_t blink_show(struct device *dev, struct device_attribute *attr,
			  char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u8 blink = READ_ONCE(lcd->settings.blink);

	return seglcd_blink_emit(lcd, buf, blink, blink);
}

static ssize_t blink_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	struct seglcd_rates rates = seglcd_get_rates(lcd);
	u64 uhz = 0;
	u8 blink;
	int ret;

	if (!sysfs_streq(buf, "off") && seglcd_parse_hz(buf, &uhz))
		return -EINVAL;

	/* Go up while the rate is past half-way to the next. */
	for (blink = !!uhz; blink && blink < SEGLCD_BLINK_RATES; blink++)
		if (2 * uhz <= rates.blink_uhz[blink - 1] + rates.blink_uhz[blink])
			break;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	lcd->settings.blink = blink;

	return seglcd_store_commit(lcd, NULL, count);
}
static DEVICE_ATTR_RW(blink);

static ssize_t blink_available_show(struct device *dev,
				    struct device_attribute *attr, char *buf)
{
	return seglcd_blink_emit(dev_get_drvdata(dev), buf, 0, SEGLCD_BLINK_RATES);
}
static DEVICE_ATTR_RO(blink_available);

static struct attribute *seglcd_drive_attrs[] = {
	&dev_attr_bias.attr,
	&dev_attr_bias_available.attr,
	&dev_attr_blink.attr,
	&dev_attr_blink_available.attr,
	&dev_attr_boost.attr,
	&dev_attr_double_buffer.attr,
	&dev_attr_enable.attr,
	&dev_attr_frame_rate.attr,
	&dev_attr_frame_rate_available.attr,
	&dev_attr_inversion.attr,
	&dev_attr_inversion_available.attr,
	&dev_attr_mux.attr,
	&dev_attr_mux_available.attr,
	NULL
};

static umode_t seglcd_drive_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct seglcd *lcd = dev_get_drvdata(kobj_to_dev(kobj));
	bool supported = true;

	if (attr == &dev_attr_frame_rate.attr && !seglcd_frame_rate_is_settable(lcd))
		return seglcd_get_rates(lcd).frame_hz ? 0444 : 0;

	if (attr == &dev_attr_frame_rate_available.attr)
		supported = seglcd_frame_rate_is_settable(lcd);
	else if (attr == &dev_attr_double_buffer.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_BANKS;
	else if (attr == &dev_attr_boost.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_BOOST;
	else if (attr == &dev_attr_inversion.attr || attr == &dev_attr_inversion_available.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_INVERSION;
	else if (attr == &dev_attr_mux.attr || attr == &dev_attr_mux_available.attr)
		supported = lcd->ctrl->min_backplanes < SEGLCD_BACKPLANES;

	return supported ? attr->mode : 0;
}

const struct attribute_group seglcd_drive_group = {
	.attrs = seglcd_drive_attrs,
	.is_visible = seglcd_drive_is_visible,
};
