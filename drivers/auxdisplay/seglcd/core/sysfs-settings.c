// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the sysfs files that control how the chip drives the LCD panel
 *
 * Each file reads or writes one member of lcd->settings. A write also sends the new value
 * to the chip. Documentation/ABI/testing/sysfs-driver-seglcd describes the files.
 *
 * "mux" is the multiplex ratio, which is the number of backplanes (COM pins) that are
 * driven. "bias" is the bias ratio of the drive voltages.
 */
#include <linux/bitops.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/math.h>
#include <linux/stddef.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

/*
 * These arrays give the name of each value of a setting, and are indexed by the value. The
 * mux file accepts two spellings, such as "1:4" and "4".
 */
static const char * const seglcd_muxes[] = {
	NULL, "static", "1:2", "1:3", "1:4", "1:5", "1:6", "1:7", "1:8",
};

static const char * const seglcd_mux_numbers[] = { NULL, "1", "2", "3", "4", "5", "6", "7", "8" };
static const char * const seglcd_biases[] = { NULL, NULL, "1/2", "1/3", "1/4" };
static const char * const seglcd_inversions[] = { "line", "frame" };

/* Both entries of seglcd_inversions[] are always valid choices. */
#define SEGLCD_INVERSIONS	GENMASK(1, 0)

/*
 * Return the index of @buf in @names, or -EINVAL if there is no match. Only consider the
 * indexes whose bits are set in @supported.
 */
static int seglcd_parse_choice(const char *buf, const char * const *names, unsigned long supported)
{
	unsigned int value;

	for_each_set_bit(value, &supported, BITS_PER_LONG)
		if (sysfs_streq(buf, names[value]))
			return value;

	return -EINVAL;
}

/* Print names[N] for each bit N that is set in @values, separated by spaces. */
static ssize_t seglcd_emit_choices(char *buf, const char * const *names, unsigned long values)
{
	unsigned int value;
	int len = 0;

	for_each_set_bit(value, &values, BITS_PER_LONG)
		len += sysfs_emit_at(buf, len, "%s ", names[value]);
	buf[len - 1] = '\n';

	return len;
}

/*
 * Store @value in @setting, a member of lcd->settings, and update the chip. Return @count
 * or a negative error. Callers pass their parser's result unchecked, so a negative @value
 * is returned as the error.
 */
static ssize_t seglcd_store_setting(struct seglcd *lcd, u32 *setting, int value, size_t count)
{
	int ret;

	if (value < 0)
		return value;

	ret = seglcd_change_begin(lcd);
	if (ret)
		return ret;

	*setting = value;
	ret = seglcd_change_commit(lcd, NULL);

	return ret ? ret : count;
}

static ssize_t mux_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", seglcd_muxes[READ_ONCE(lcd->settings.backplanes)]);
}

static ssize_t mux_store(struct device *dev, struct device_attribute *attr,
			 const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int value = seglcd_parse_choice(buf, seglcd_muxes, lcd->ctrl->muxes);

	if (value < 0)
		value = seglcd_parse_choice(buf, seglcd_mux_numbers, lcd->ctrl->muxes);

	return seglcd_store_setting(lcd, &lcd->settings.backplanes, value, count);
}
static DEVICE_ATTR_RW(mux);

static ssize_t mux_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_emit_choices(buf, seglcd_muxes, lcd->ctrl->muxes);
}
static DEVICE_ATTR_RO(mux_available);

static ssize_t bias_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", seglcd_biases[READ_ONCE(lcd->settings.bias)]);
}

static ssize_t bias_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	int value = seglcd_parse_choice(buf, seglcd_biases, lcd->ctrl->biases);

	return seglcd_store_setting(lcd, &lcd->settings.bias, value, count);
}
static DEVICE_ATTR_RW(bias);

static ssize_t bias_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_emit_choices(buf, seglcd_biases, lcd->ctrl->biases);
}
static DEVICE_ATTR_RO(bias_available);

static ssize_t contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->settings.contrast));
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u32 contrast;

	if (kstrtou32(buf, 10, &contrast) || contrast > lcd->ctrl->max_contrast)
		return -EINVAL;

	return seglcd_store_setting(lcd, &lcd->settings.contrast, contrast, count);
}
static DEVICE_ATTR_RW(contrast);

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", lcd->ctrl->max_contrast);
}
static DEVICE_ATTR_RO(max_contrast);

static ssize_t inversion_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", seglcd_inversions[READ_ONCE(lcd->settings.frame_inversion)]);
}

static ssize_t inversion_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	int value = seglcd_parse_choice(buf, seglcd_inversions, SEGLCD_INVERSIONS);
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_store_setting(lcd, &lcd->settings.frame_inversion, value, count);
}
static DEVICE_ATTR_RW(inversion);

static ssize_t inversion_available_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	return seglcd_emit_choices(buf, seglcd_inversions, SEGLCD_INVERSIONS);
}
static DEVICE_ATTR_RO(inversion_available);

/* A sysfs file for a boolean setting. @offset locates the setting in struct seglcd_settings. */
struct seglcd_flag_attr {
	struct device_attribute dev_attr;
	size_t offset;
};

static u32 *seglcd_flag_setting(struct seglcd *lcd, struct device_attribute *attr)
{
	size_t offset = container_of(attr, struct seglcd_flag_attr, dev_attr)->offset;

	return (void *)&lcd->settings + offset;
}

static ssize_t seglcd_flag_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(*seglcd_flag_setting(lcd, attr)));
}

static ssize_t seglcd_flag_store(struct device *dev, struct device_attribute *attr,
				 const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return seglcd_store_setting(lcd, seglcd_flag_setting(lcd, attr), seglcd_parse_bool(buf),
				    count);
}

#define SEGLCD_FLAG_ATTR(name, _offset) \
	struct seglcd_flag_attr seglcd_attr_##name = { \
		.dev_attr = __ATTR(name, 0644, seglcd_flag_show, seglcd_flag_store), \
		.offset = _offset, \
	}

static SEGLCD_FLAG_ATTR(boost, offsetof(struct seglcd_settings, boost));
static SEGLCD_FLAG_ATTR(double_buffer, offsetof(struct seglcd_settings, double_buffer));
static SEGLCD_FLAG_ATTR(enable, offsetof(struct seglcd_settings, enable));

static ssize_t frame_rate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", seglcd_get_rates(dev_get_drvdata(dev)).frame_hz);
}

static ssize_t frame_rate_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u32 hz;

	if (kstrtou32(buf, 10, &hz) || !seglcd_offers_frame_rate(lcd, hz))
		return -EINVAL;

	return seglcd_store_setting(lcd, &lcd->settings.frame_hz, hz, count);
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

/*
 * Print the rates of the blink settings @first to @last inclusive, in hertz with at most
 * four decimal places. Setting 0 is off, and setting 1 is the first entry of blink_uhz[].
 */
static ssize_t seglcd_blink_emit(struct seglcd *lcd, char *buf, unsigned int first,
				 unsigned int last)
{
	struct seglcd_rates rates = seglcd_get_rates(lcd);
	unsigned int i;
	int len = 0;

	for (i = first; i <= last; i++) {
		/* Convert microhertz to units of 0.0001 Hz. */
		u32 rate = i ? DIV_ROUND_CLOSEST(rates.blink_uhz[i - 1], 100) : 0;

		len += sysfs_emit_at(buf, len, "%u.%04u", rate / 10000, rate % 10000);
		/* Remove trailing zeros: "0.5000" becomes "0.5", and "2.0000" becomes "2". */
		while (buf[len - 1] == '0')
			len--;
		if (buf[len - 1] == '.')
			len--;
		buf[len++] = i < last ? ' ' : '\n';
	}

	return len;
}

static ssize_t blink_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u32 blink = READ_ONCE(lcd->settings.blink);

	return seglcd_blink_emit(lcd, buf, blink, blink);
}

static ssize_t blink_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	struct seglcd_rates rates = seglcd_get_rates(lcd);
	u64 uhz = 0;
	int blink;

	if (!sysfs_streq(buf, "off") && seglcd_parse_hz(buf, &uhz))
		return -EINVAL;

	/*
	 * Pick the setting with the nearest rate. Zero gives setting 0, which is off. Any
	 * other rate starts at setting 1, the slowest, and moves up while the requested
	 * rate is above the midpoint between the current setting and the next.
	 */
	for (blink = !!uhz; blink && blink < SEGLCD_NUM_BLINK_RATES; blink++)
		if (2 * uhz <= rates.blink_uhz[blink - 1] + rates.blink_uhz[blink])
			break;

	return seglcd_store_setting(lcd, &lcd->settings.blink, blink, count);
}
static DEVICE_ATTR_RW(blink);

static ssize_t blink_available_show(struct device *dev,
				    struct device_attribute *attr, char *buf)
{
	return seglcd_blink_emit(dev_get_drvdata(dev), buf, 0, SEGLCD_NUM_BLINK_RATES);
}
static DEVICE_ATTR_RO(blink_available);

static struct attribute *seglcd_settings_attrs[] = {
	&dev_attr_bias.attr,
	&dev_attr_bias_available.attr,
	&dev_attr_blink.attr,
	&dev_attr_blink_available.attr,
	&seglcd_attr_boost.dev_attr.attr,
	&dev_attr_contrast.attr,
	&seglcd_attr_double_buffer.dev_attr.attr,
	&seglcd_attr_enable.dev_attr.attr,
	&dev_attr_frame_rate.attr,
	&dev_attr_frame_rate_available.attr,
	&dev_attr_inversion.attr,
	&dev_attr_inversion_available.attr,
	&dev_attr_max_contrast.attr,
	&dev_attr_mux.attr,
	&dev_attr_mux_available.attr,
	NULL
};

/* Hide the files for settings that the chip does not support. */
static umode_t seglcd_settings_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct seglcd *lcd = dev_get_drvdata(kobj_to_dev(kobj));
	bool supported = true;

	/* A fixed frame rate is read-only if the rate is known, and hidden otherwise. */
	if (attr == &dev_attr_frame_rate.attr && !seglcd_frame_rate_is_settable(lcd))
		return seglcd_get_rates(lcd).frame_hz ? 0444 : 0;

	if (attr == &dev_attr_frame_rate_available.attr)
		supported = seglcd_frame_rate_is_settable(lcd);
	else if (attr == &seglcd_attr_double_buffer.dev_attr.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_BANKS;
	else if (attr == &seglcd_attr_boost.dev_attr.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_BOOST;
	else if (attr == &dev_attr_contrast.attr || attr == &dev_attr_max_contrast.attr)
		supported = lcd->ctrl->max_contrast;
	else if (attr == &dev_attr_inversion.attr || attr == &dev_attr_inversion_available.attr)
		supported = lcd->ctrl->flags & SEGLCD_HAS_INVERSION;
	else if (attr == &dev_attr_mux.attr || attr == &dev_attr_mux_available.attr)
		supported = hweight_long(lcd->ctrl->muxes) > 1;

	return supported ? attr->mode : 0;
}

const struct attribute_group seglcd_settings_group = {
	.attrs = seglcd_settings_attrs,
	.is_visible = seglcd_settings_is_visible,
};
