// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: the settings that a chip offers, and those it starts with */
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>

#include "display.h"
#include "power.h"
#include "settings.h"

#define SEGLCD_DEFAULT_FRAME_HZ		64
#define SEGLCD_DEFAULT_REFRESH_MS	10000

bool seglcd_frame_rate_is_settable(const struct seglcd *lcd)
{
	return lcd->ctrl->num_frame_rates && !lcd->settings.clock_hz;
}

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

/* This needs no lock: each rate depends on just one setting that can change. */
struct seglcd_rates seglcd_get_rates(const struct seglcd *lcd)
{
	struct seglcd_rates rates;

	lcd->ctrl->ops->get_rates(lcd->ctrl, &lcd->settings, &rates);

	return rates;
}

/* Read a property of one cell, if it is there. */
static int seglcd_read_cell(struct device *dev, const char *name, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_count_u32(dev, name) != 1)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "%s has %d bytes, not one cell", name,
				       max(device_property_count_u8(dev, name), 0));

	return device_property_read_u32(dev, name, value);
}

/* Read a property that is one of a list of words, if it is there. */
int seglcd_read_choice(struct device *dev, const struct fwnode_handle *node,
		       const char *name, const char * const *words, u8 *choice)
{
	const char *word;
	int i;

	if (!fwnode_property_present(node, name))
		return 0;

	if (fwnode_property_read_string(node, name, &word))
		return seglcd_fw_error(dev, node, "%s has %d bytes, and is no string", name,
				       max(fwnode_property_count_u8(node, name), 0));

	i = match_string(words, -1, word);
	if (i < 0)
		return seglcd_fw_error(dev, node, "%s \"%.32s\" is not known", name, word);

	*choice = i;

	return 0;
}

/* In a device tree, a flag is on if it is there. In ACPI it has a value, and 0 is off. */
static bool seglcd_flag_is_on(struct device *dev, const char *name)
{
	u32 value;

	if (!is_of_node(dev_fwnode(dev)) && !device_property_read_u32(dev, name, &value))
		return value;

	return device_property_present(dev, name);
}

/* In a device tree, a flag with a value is most likely meant to be off, and would be on. */
static int seglcd_read_flag(struct device *dev, const char *name, bool *flag)
{
	int bytes = device_property_count_u8(dev, name);

	*flag = seglcd_flag_is_on(dev, name);
	if (*flag && bytes > 0 && is_of_node(dev_fwnode(dev)))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "%s has %d bytes, but takes no value", name, bytes);

	return 0;
}

static int seglcd_read_power(struct seglcd *lcd)
{
	static const char * const states[] = { "keep", NULL };
	struct device *dev = lcd->dev;
	u8 state;
	int ret;

	lcd->keep = device_property_present(dev, "default-state");

	ret = seglcd_read_choice(dev, dev_fwnode(dev), "default-state", states, &state);
	if (ret)
		return ret;

	ret = seglcd_read_flag(dev, "retain-state-suspended", &lcd->retain_suspended);
	if (ret)
		return ret;

	ret = seglcd_read_flag(dev, "retain-state-shutdown", &lcd->retain_shutdown);
	if (ret)
		return ret;

	return seglcd_power_get(dev, &lcd->power, lcd->keep);
}

static int seglcd_read_drive_mode(struct seglcd *lcd, const char *name,
				  bool *value)
{
	struct device *dev = lcd->dev;

	*value = seglcd_flag_is_on(dev, name);
	if (*value && !(lcd->ctrl->flags & SEGLCD_HAS_DRIVE_MODES))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "%s is set, but this chip lacks it", name);

	return 0;
}

static int seglcd_read_timing(struct seglcd *lcd)
{
	struct seglcd_settings *set = &lcd->settings;
	struct device *dev = lcd->dev;
	unsigned long clock_hz = clk_get_rate(lcd->power.clk);
	int ret;

	if (lcd->power.clk && set->clock_output)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "nxp,clock-output is set, but clocks makes the pin an input");

	set->clock_hz = clock_hz;
	if (lcd->power.clk && (!clock_hz || clock_hz > lcd->ctrl->max_clock_hz ||
			       !seglcd_get_rates(lcd).frame_hz))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks gives %lu Hz; the chip needs a frame a second and takes %u Hz at most",
				       clock_hz, lcd->ctrl->max_clock_hz);

	set->frame_hz = SEGLCD_DEFAULT_FRAME_HZ;
	if (!device_property_present(dev, "nxp,frame-rate-hz"))
		return 0;

	ret = seglcd_read_cell(dev, "nxp,frame-rate-hz", &set->frame_hz);
	if (ret)
		return ret;

	if (!seglcd_offers_frame_rate(lcd, set->frame_hz))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "nxp,frame-rate-hz <%u> is not a rate that this chip offers%s",
				       set->frame_hz,
				       clock_hz ? " on its external clock" : "");

	return 0;
}

int seglcd_settings_read(struct seglcd *lcd)
{
	struct seglcd_settings *set = &lcd->settings;
	u32 backplanes = SEGLCD_BACKPLANES, bias = 3;
	struct device *dev = lcd->dev;
	int ret;

	if (device_property_read_string(dev, "label", &lcd->label))
		lcd->label = dev_name(dev);

	ret = seglcd_read_power(lcd);
	if (ret)
		return ret;

	ret = seglcd_read_cell(dev, "nxp,backplanes", &backplanes);
	if (ret)
		return ret;

	ret = seglcd_read_cell(dev, "nxp,bias-divisor", &bias);
	if (ret)
		return ret;

	ret = seglcd_read_drive_mode(lcd, "nxp,frame-inversion", &set->frame_inversion);
	if (ret)
		return ret;

	ret = seglcd_read_drive_mode(lcd, "nxp,boost", &set->boost);
	if (ret)
		return ret;

	ret = seglcd_read_drive_mode(lcd, "nxp,clock-output", &set->clock_output);
	if (ret)
		return ret;

	if (backplanes < 1 || backplanes > SEGLCD_BACKPLANES)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "nxp,backplanes <%u> is not 1 to 4", backplanes);

	if (bias != 2 && bias != 3)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "nxp,bias-divisor <%u> is not 2 or 3", bias);

	set->backplanes = backplanes;
	set->bias = bias;
	set->enable = true;
	lcd->refresh_ms = SEGLCD_DEFAULT_REFRESH_MS;

	return seglcd_read_timing(lcd);
}
