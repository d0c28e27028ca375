// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: reading the initial settings from the firmware node
 *
 * At probe, seglcd_settings_read() reads the properties of the controller's node into
 * struct seglcd. It checks each value against what the chip supports, which the controller
 * driver has described in lcd->ctrl. This file also has the frame rate helpers that the
 * sysfs files use.
 *
 * A "flag" is a boolean property. A "cell" is a 32-bit device-tree value.
 */
#include <linux/bitops.h>
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>

#include "core.h"
#include "quirks/quirks.h"

/* Default period of the health check, which repairs corruption of the chip's contents */
#define SEGLCD_DEFAULT_REFRESH_MS	10000

/* Return whether the frame rate can be selected. With an external clock, it never can. */
bool seglcd_frame_rate_is_settable(const struct seglcd *lcd)
{
	return lcd->ctrl->num_frame_rates && !lcd->settings.clock_hz;
}

/* Return whether @hz is a valid frame rate. If the rate is fixed, only that rate is valid. */
bool seglcd_offers_frame_rate(const struct seglcd *lcd, u32 hz)
{
	unsigned int i;

	if (!seglcd_frame_rate_is_settable(lcd))
		return hz && hz == seglcd_get_rates(lcd).frame_hz;

	for (i = 0; i < lcd->ctrl->num_frame_rates; i++)
		if (lcd->ctrl->frame_rates[i] == hz)
			return true;

	return false;
}

/*
 * Return the current frame rate and blink rates. This needs no lock, because each rate
 * depends on at most one setting that can change.
 */
struct seglcd_rates seglcd_get_rates(const struct seglcd *lcd)
{
	struct seglcd_rates rates;

	lcd->ctrl->ops->get_rates(lcd->ctrl, &lcd->settings, &rates);

	return rates;
}

/* Read a property that must have one cell. If the property is absent, leave *@value unchanged. */
static int seglcd_read_cell(struct seglcd *lcd, const char *name, u32 *value)
{
	if (!fwnode_property_present(lcd->fwnode, name))
		return 0;

	if (fwnode_property_count_u32(lcd->fwnode, name) != 1)
		return seglcd_fw_error(lcd->dev, lcd->fwnode,
				       "%s has %d bytes, not one cell", name,
				       max(fwnode_property_count_u8(lcd->fwnode, name), 0));

	return fwnode_property_read_u32(lcd->fwnode, name, value);
}

/*
 * Return whether a flag is on. In a device tree, a flag is on if the property is present.
 * In ACPI, a flag has a value, and 0 means off.
 */
static bool seglcd_flag_is_on(struct seglcd *lcd, const char *name)
{
	u32 value;

	if (!is_of_node(lcd->fwnode) && !fwnode_property_read_u32(lcd->fwnode, name, &value))
		return value;

	return fwnode_property_present(lcd->fwnode, name);
}

/*
 * Reject a device-tree flag that has a value. The author of "boost = <0>" most likely
 * meant to turn the flag off, but the presence of the property would turn it on.
 */
static int seglcd_check_flag(struct seglcd *lcd, const char *name)
{
	int bytes = fwnode_property_count_u8(lcd->fwnode, name);

	if (bytes > 0 && is_of_node(lcd->fwnode))
		return seglcd_fw_error(lcd->dev, lcd->fwnode,
				       "%s has %d bytes, but takes no value", name, bytes);

	return 0;
}

static int seglcd_read_flag(struct seglcd *lcd, const char *name, bool *flag)
{
	*flag = seglcd_flag_is_on(lcd, name);

	return seglcd_check_flag(lcd, name);
}

/* Read what to do at probe, suspend and shutdown, and get the supplies, clock and reset pin. */
static int seglcd_read_power(struct seglcd *lcd)
{
	static const char * const states[] = { "keep", NULL };
	unsigned int unused;
	int ret;

	lcd->keep_boot_picture = fwnode_property_present(lcd->fwnode, "default-state");

	/* This call only validates the property. "keep" is the only value allowed. */
	ret = seglcd_read_choice(lcd->dev, lcd->fwnode, "default-state", states, &unused);
	if (ret)
		return ret;

	ret = seglcd_read_flag(lcd, "retain-state-suspended", &lcd->retain_suspended);
	if (ret)
		return ret;

	ret = seglcd_read_flag(lcd, "retain-state-shutdown", &lcd->retain_shutdown);
	if (ret)
		return ret;

	return seglcd_power_get(lcd->dev, &lcd->power, &lcd->state, lcd->keep_boot_picture);
}

/*
 * Return the name of the property for @setting. The name may have a deprecated vendor
 * prefix, in which case it is built in @buf.
 */
static const char *seglcd_setting_name(struct seglcd *lcd, const char *setting,
				       char buf[SEGLCD_PROP_NAME_SIZE])
{
	return seglcd_property_name(lcd->dev, lcd->fwnode, lcd->ctrl->prefix, setting, buf);
}

/*
 * Read a setting that has one cell. Bit N of @supported is set if N is a valid value. If
 * the property is absent, use the highest valid value.
 */
static int seglcd_read_number(struct seglcd *lcd, const char *setting, unsigned long supported,
			      u32 *value)
{
	char buf[SEGLCD_PROP_NAME_SIZE];
	const char *name = seglcd_setting_name(lcd, setting, buf);
	u32 min = __ffs(supported), max = __fls(supported);
	int ret;

	*value = max;

	ret = seglcd_read_cell(lcd, name, value);
	if (ret)
		return ret;

	if (*value <= max && supported & BIT(*value))
		return 0;

	if (min == max)
		return seglcd_fw_error(lcd->dev, lcd->fwnode, "%s <%u> is not %u", name, *value,
				       max);

	/* For example, "backplanes <0> is not 1 to 4", or "bias-divisor <4> is not 2 or 3". */
	return seglcd_fw_error(lcd->dev, lcd->fwnode, "%s <%u> is not %u %s %u", name, *value,
			       min, hweight_long(supported) > 2 ? "to" : "or", max);
}

/* Read a flag that may only be on if the chip has @feature, a SEGLCD_HAS_* bit. */
static int seglcd_read_option(struct seglcd *lcd, const char *setting, unsigned int feature,
			      u32 *value)
{
	char buf[SEGLCD_PROP_NAME_SIZE];
	const char *name = seglcd_setting_name(lcd, setting, buf);

	*value = seglcd_flag_is_on(lcd, name);
	if (!*value)
		return 0;

	if (!(lcd->ctrl->flags & feature))
		return seglcd_fw_error(lcd->dev, lcd->fwnode,
				       "%s is set, but this chip lacks it", name);

	if (feature == SEGLCD_HAS_CLOCK_OUTPUT && lcd->power.clk)
		return seglcd_fw_error(lcd->dev, lcd->fwnode,
				       "%s cannot be used with clocks, which makes the clock pin an input",
				       name);

	return seglcd_flag_accepts_any_value(name) ? 0 : seglcd_check_flag(lcd, name);
}

/* Record the rate of the external clock, if there is one, and check that the chip can use it. */
static int seglcd_read_clock(struct seglcd *lcd)
{
	unsigned long hz = clk_get_rate(lcd->power.clk);
	struct seglcd_controller *ctrl = lcd->ctrl;
	struct device *dev = lcd->dev;

	if (!lcd->power.clk)
		return 0;

	if (!ctrl->max_clock_hz)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks is set, but this chip has no clock input");

	lcd->settings.clock_hz = hz;
	if (!hz || hz > ctrl->max_clock_hz || !seglcd_get_rates(lcd).frame_hz)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks gives %lu Hz; the chip needs a frame rate of at least 1 Hz and a clock of at most %u Hz",
				       hz, ctrl->max_clock_hz);

	return ctrl->ops->check_clock ? ctrl->ops->check_clock(ctrl, dev, hz) : 0;
}

static int seglcd_read_frame_rate(struct seglcd *lcd)
{
	char buf[SEGLCD_PROP_NAME_SIZE];
	const char *name = seglcd_setting_name(lcd, "frame-rate-hz", buf);
	u32 hz;
	int ret;

	if (!fwnode_property_present(lcd->fwnode, name))
		return 0;

	ret = seglcd_read_cell(lcd, name, &hz);
	if (ret)
		return ret;

	if (seglcd_offers_frame_rate(lcd, hz)) {
		lcd->settings.frame_hz = hz;
		return 0;
	}

	/* If the chip's rate is fixed and unknown, a vendor-prefixed property is just ignored. */
	if (!seglcd_get_rates(lcd).frame_hz && seglcd_ignores_unknown_rate(lcd->dev, name))
		return 0;

	return seglcd_fw_error(lcd->dev, lcd->fwnode,
			       "%s <%u> is not a rate that this chip offers%s", name, hz,
			       lcd->power.clk ? " on its external clock" : "");
}

/* Read all the settings, or use their defaults. Return 0, or a negative error to fail the probe. */
int seglcd_settings_read(struct seglcd *lcd)
{
	struct seglcd_settings *set = &lcd->settings;
	int ret;

	if (fwnode_property_read_string(lcd->fwnode, "label", &lcd->label))
		lcd->label = dev_name(lcd->dev);

	set->frame_hz = lcd->ctrl->default_frame_hz;
	set->enable = true;
	lcd->refresh_ms = SEGLCD_DEFAULT_REFRESH_MS;

	ret = seglcd_read_power(lcd);
	if (ret)
		return ret;

	ret = seglcd_read_number(lcd, "backplanes", lcd->ctrl->muxes, &set->backplanes);
	if (ret)
		return ret;

	ret = seglcd_read_number(lcd, "bias-divisor", lcd->ctrl->biases, &set->bias);
	if (ret)
		return ret;

	if (lcd->ctrl->max_contrast) {
		ret = seglcd_read_number(lcd, "contrast", GENMASK(lcd->ctrl->max_contrast, 0),
					 &set->contrast);
		if (ret)
			return ret;
	}

	ret = seglcd_read_option(lcd, "frame-inversion", SEGLCD_HAS_INVERSION,
				 &set->frame_inversion);
	if (ret)
		return ret;

	ret = seglcd_read_option(lcd, "boost", SEGLCD_HAS_BOOST, &set->boost);
	if (ret)
		return ret;

	ret = seglcd_read_option(lcd, "clock-output", SEGLCD_HAS_CLOCK_OUTPUT, &set->clock_output);
	if (ret)
		return ret;

	ret = seglcd_read_clock(lcd);
	if (ret)
		return ret;

	return seglcd_read_frame_rate(lcd);
}
