// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: the controller's sysfs files */
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/math.h>
#include <linux/mutex.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

#define SEGLCD_MIN_REFRESH_MS	100

static const char * const seglcd_muxes[] = { "static", "1:2", "1:3", "1:4" };
static const char * const seglcd_backplanes[] = { "1", "2", "3", "4" };
static const char * const seglcd_biases[] = { "1/2", "1/3" };
static const char * const seglcd_inversions[] = { "line", "frame" };

static struct seglcd_settings seglcd_settings(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	guard(mutex)(&lcd->lock);

	return lcd->settings;
}

static struct seglcd_rates seglcd_rates(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	guard(mutex)(&lcd->lock);

	return seglcd_get_rates(lcd);
}

/* Change part of what is wanted, and see it through to the chip. */
static int seglcd_change(struct seglcd *lcd, void *field, const void *value,
			 size_t size)
{
	guard(mutex)(&lcd->lock);

	memcpy(field, value, size);

	return seglcd_sync(lcd);
}

#define seglcd_set(dev, field, value) ({				\
	struct seglcd *__lcd = dev_get_drvdata(dev);			\
	typeof(__lcd->settings.field) __value = (value);		\
									\
	seglcd_change(__lcd, &__lcd->settings.field, &__value,		\
		      sizeof(__value));					\
})

static ssize_t seglcd_choices_show(char *buf, const char * const *choices,
				   unsigned int count)
{
	unsigned int i;
	int len = 0;

	for (i = 0; i < count; i++)
		len += sysfs_emit_at(buf, len, "%s%c", choices[i],
				     i + 1 < count ? ' ' : '\n');

	return len;
}

#define SEGLCD_ATTR_AVAILABLE(name, choices)				\
static ssize_t name##_available_show(struct device *dev,		\
				     struct device_attribute *attr,	\
				     char *buf)				\
{									\
	return seglcd_choices_show(buf, choices, ARRAY_SIZE(choices));	\
}									\
static DEVICE_ATTR_RO(name##_available)

#define SEGLCD_ATTR_BOOL(name)						\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	return sysfs_emit(buf, "%d\n", seglcd_settings(dev).name);	\
}									\
									\
static ssize_t name##_store(struct device *dev,				\
			    struct device_attribute *attr,		\
			    const char *buf, size_t count)		\
{									\
	bool value;							\
									\
	return seglcd_bool_parse(buf, &value) ?:			\
	       seglcd_set(dev, name, value) ?: count;			\
}									\
static DEVICE_ATTR_RW(name)

/* kstrtobool() goes by the first letters, and would take "10" or "nonsense". */
static int seglcd_bool_parse(const char *buf, bool *value)
{
	static const char * const words[] = {
		"0", "1", "n", "y", "no", "yes", "off", "on", "false", "true",
	};
	unsigned int i, len = strcspn(buf, "\n");

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		if (len == strlen(words[i]) && !strncasecmp(buf, words[i], len)) {
			*value = i & 1;
			return buf[len] && buf[len + 1] ? -EINVAL : 0;
		}
	}

	return -EINVAL;
}

SEGLCD_ATTR_BOOL(boost);
SEGLCD_ATTR_BOOL(double_buffer);
SEGLCD_ATTR_BOOL(enable);

static ssize_t mux_show(struct device *dev, struct device_attribute *attr,
			char *buf)
{
	return sysfs_emit(buf, "%s\n", seglcd_muxes[seglcd_settings(dev).backplanes - 1]);
}

static ssize_t mux_store(struct device *dev, struct device_attribute *attr,
			 const char *buf, size_t count)
{
	int i = sysfs_match_string(seglcd_muxes, buf);

	if (i < 0)
		i = sysfs_match_string(seglcd_backplanes, buf);
	if (i < 0)
		return i;

	return seglcd_set(dev, backplanes, i + 1) ?: count;
}
static DEVICE_ATTR_RW(mux);
SEGLCD_ATTR_AVAILABLE(mux, seglcd_muxes);

static ssize_t bias_show(struct device *dev, struct device_attribute *attr,
			 char *buf)
{
	return sysfs_emit(buf, "%s\n", seglcd_biases[!seglcd_settings(dev).half_bias]);
}

static ssize_t bias_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t count)
{
	int i = sysfs_match_string(seglcd_biases, buf);

	return i < 0 ? i : seglcd_set(dev, half_bias, !i) ?: count;
}
static DEVICE_ATTR_RW(bias);
SEGLCD_ATTR_AVAILABLE(bias, seglcd_biases);

static ssize_t inversion_show(struct device *dev, struct device_attribute *attr,
			      char *buf)
{
	return sysfs_emit(buf, "%s\n",
			  seglcd_inversions[seglcd_settings(dev).frame_inversion]);
}

static ssize_t inversion_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	int i = sysfs_match_string(seglcd_inversions, buf);

	return i < 0 ? i : seglcd_set(dev, frame_inversion, i) ?: count;
}
static DEVICE_ATTR_RW(inversion);
SEGLCD_ATTR_AVAILABLE(inversion, seglcd_inversions);

static ssize_t frame_rate_show(struct device *dev, struct device_attribute *attr,
			       char *buf)
{
	return sysfs_emit(buf, "%u\n", seglcd_rates(dev).frame_hz);
}

static ssize_t frame_rate_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	u32 hz;

	if (kstrtou32(buf, 10, &hz) || !seglcd_offers_frame_rate(lcd, hz))
		return -EINVAL;

	return seglcd_set(dev, frame_hz, hz) ?: count;
}
static DEVICE_ATTR_RW(frame_rate);

static ssize_t frame_rate_available_show(struct device *dev,
					 struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned int i, count = lcd->ctrl->num_frame_rates;
	int len = 0;

	for (i = 0; i < count; i++)
		len += sysfs_emit_at(buf, len, "%u%c", lcd->ctrl->frame_rates[i],
				     i + 1 < count ? ' ' : '\n');

	return len;
}
static DEVICE_ATTR_RO(frame_rate_available);

/* Append a blink rate in hertz, to four decimals at most. */
static int seglcd_blink_emit(struct device *dev, char *buf, int at,
			     unsigned int blink, char end)
{
	u32 uhz = blink ? seglcd_rates(dev).blink_uhz[blink - 1] : 0;
	u32 rate = DIV_ROUND_CLOSEST(uhz, 100);

	at += sysfs_emit_at(buf, at, "%u.%04u", rate / 10000, rate % 10000);
	while (buf[at - 1] == '0')
		at--;
	if (buf[at - 1] == '.')
		at--;

	return at + sysfs_emit_at(buf, at, "%c", end);
}

static ssize_t blink_show(struct device *dev, struct device_attribute *attr,
			  char *buf)
{
	return seglcd_blink_emit(dev, buf, 0, seglcd_settings(dev).blink, '\n');
}

static ssize_t blink_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	struct seglcd_rates rates = seglcd_rates(dev);
	unsigned int blink;
	u64 uhz = 0;

	if (!sysfs_streq(buf, "off") && seglcd_parse_hz(buf, &uhz))
		return -EINVAL;

	/* Go up while the rate is past half-way to the next. */
	for (blink = !!uhz; blink && blink < SEGLCD_BLINK_RATES; blink++)
		if (2 * uhz <= rates.blink_uhz[blink - 1] + rates.blink_uhz[blink])
			break;

	return seglcd_set(dev, blink, blink) ?: count;
}
static DEVICE_ATTR_RW(blink);

static ssize_t blink_available_show(struct device *dev,
				    struct device_attribute *attr, char *buf)
{
	unsigned int i;
	int len = 0;

	for (i = 0; i <= SEGLCD_BLINK_RATES; i++)
		len = seglcd_blink_emit(dev, buf, len, i,
					i < SEGLCD_BLINK_RATES ? ' ' : '\n');

	return len;
}
static DEVICE_ATTR_RO(blink_available);

int seglcd_list_parse(const char *buf, size_t count, unsigned long *bitmap,
		      unsigned int bits)
{
	/* The parser stops at a newline, and would drop what follows. */
	if (strcspn(buf, "\n") + 1 < count)
		return -EINVAL;

	return bitmap_parselist(buf, bitmap, bits) ? -EINVAL : 0;
}

ssize_t seglcd_list_show(char *buf, const unsigned long *bitmap,
			 unsigned int bits)
{
	int len = sysfs_emit(buf, "%*pbl\n", bits, bitmap);

	return buf[len - 1] == '\n' ? len : -EFBIG;
}

static ssize_t seglcd_frame_show(struct seglcd *lcd, const unsigned long *frame,
				 char *buf)
{
	guard(mutex)(&lcd->lock);

	return seglcd_list_show(buf, frame, lcd->num_elements);
}

static ssize_t seglcd_frame_store(struct seglcd *lcd, unsigned long *frame,
				  const char *buf, size_t count)
{
	DECLARE_BITMAP(value, SEGLCD_MAX_ELEMENTS) = {};

	return seglcd_list_parse(buf, count, value, lcd->num_elements) ?:
	       seglcd_change(lcd, frame, value, sizeof(value)) ?: count;
}

#define SEGLCD_ATTR_FRAME(name, field)					\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	struct seglcd *lcd = dev_get_drvdata(dev);			\
									\
	return seglcd_frame_show(lcd, lcd->field, buf);			\
}									\
									\
static ssize_t name##_store(struct device *dev,				\
			    struct device_attribute *attr,		\
			    const char *buf, size_t count)		\
{									\
	struct seglcd *lcd = dev_get_drvdata(dev);			\
									\
	return seglcd_frame_store(lcd, lcd->field, buf, count);		\
}									\
static DEVICE_ATTR_RW(name)

SEGLCD_ATTR_FRAME(segments, overlay);
SEGLCD_ATTR_FRAME(blink_segments, blink_elements);

static ssize_t frame_show(struct device *dev, struct device_attribute *attr,
			  char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	guard(mutex)(&lcd->lock);

	seglcd_compose(lcd);

	return seglcd_list_show(buf, lcd->lit, lcd->num_elements);
}
static DEVICE_ATTR_RO(frame);

#define SEGLCD_SHOW_UINT(name)						\
static ssize_t name##_show(struct device *dev,				\
			   struct device_attribute *attr, char *buf)	\
{									\
	struct seglcd *lcd = dev_get_drvdata(dev);			\
									\
	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->name));		\
}

SEGLCD_SHOW_UINT(recoveries)
static DEVICE_ATTR_RO(recoveries);

SEGLCD_SHOW_UINT(bus_errors)
static DEVICE_ATTR_RO(bus_errors);

SEGLCD_SHOW_UINT(refresh_ms)

static ssize_t refresh_ms_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < SEGLCD_MIN_REFRESH_MS))
		return -EINVAL;

	guard(mutex)(&lcd->lock);

	/* Writing the same period over and over must not hold the check off. */
	if (ms != lcd->refresh_ms) {
		lcd->refresh_ms = ms;
		seglcd_schedule_check(lcd);
	}

	return count;
}
static DEVICE_ATTR_RW(refresh_ms);

static struct attribute *seglcd_attrs[] = {
	&dev_attr_bias.attr,
	&dev_attr_bias_available.attr,
	&dev_attr_blink.attr,
	&dev_attr_blink_available.attr,
	&dev_attr_blink_segments.attr,
	&dev_attr_boost.attr,
	&dev_attr_bus_errors.attr,
	&dev_attr_double_buffer.attr,
	&dev_attr_enable.attr,
	&dev_attr_frame.attr,
	&dev_attr_frame_rate.attr,
	&dev_attr_frame_rate_available.attr,
	&dev_attr_inversion.attr,
	&dev_attr_inversion_available.attr,
	&dev_attr_mux.attr,
	&dev_attr_mux_available.attr,
	&dev_attr_recoveries.attr,
	&dev_attr_refresh_ms.attr,
	&dev_attr_segments.attr,
	NULL
};

static umode_t seglcd_attr_is_visible(struct kobject *kobj,
				      struct attribute *attr, int n)
{
	struct device *dev = kobj_to_dev(kobj);
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool served = true;

	if (attr == &dev_attr_frame_rate.attr && !seglcd_frame_rate_is_settable(lcd))
		return seglcd_rates(dev).frame_hz ? 0444 : 0;

	if (attr == &dev_attr_frame_rate_available.attr)
		served = seglcd_frame_rate_is_settable(lcd);
	else if (attr == &dev_attr_double_buffer.attr)
		served = lcd->ctrl->flags & SEGLCD_HAS_BANKS;
	else if (attr == &dev_attr_boost.attr || attr == &dev_attr_inversion.attr ||
		 attr == &dev_attr_inversion_available.attr)
		served = lcd->ctrl->flags & SEGLCD_HAS_DRIVE_MODES;

	return served ? attr->mode : 0;
}

const struct attribute_group seglcd_group = {
	.attrs = seglcd_attrs,
	.is_visible = seglcd_attr_is_visible,
};
