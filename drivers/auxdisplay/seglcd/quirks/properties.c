// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: the deprecated spellings of the settings' properties
 *
 * They have a vendor's prefix, and are checked less strictly. This keeps released
 * trees loading, so it could only go with a new version of the bindings.
 */
#include <linux/device.h>
#include <linux/property.h>
#include <linux/sprintf.h>
#include <linux/string.h>

#include "quirks.h"

/*
 * The name that firmware has for a setting: @name itself, or if it is there with
 * the family's @prefix, that name in @buf. A family without one passes NULL.
 */
const char *seglcd_property_name(struct device *dev, const struct fwnode_handle *node,
				 const char *prefix, const char *name, char buf[SEGLCD_NAME_SIZE])
{
	if (!prefix)
		return name;

	snprintf(buf, SEGLCD_NAME_SIZE, "%s%s", prefix, name);
	if (!fwnode_property_present(node, buf))
		return name;

	if (fwnode_property_present(node, name))
		dev_warn(dev, "%s is ignored, as %s is set too\n", name, buf);

	return buf;
}

static bool seglcd_is_deprecated(const char *name)
{
	return strchr(name, ',');
}

/* A deprecated flag's value is accepted and ignored, for compatibility. */
bool seglcd_flag_takes_any_value(const char *name)
{
	return seglcd_is_deprecated(name);
}

/* So is a deprecated frame rate, on a chip whose own is not known. */
bool seglcd_ignores_unknown_rate(struct device *dev, const char *name)
{
	if (!seglcd_is_deprecated(name))
		return false;

	dev_warn(dev, "%s is ignored, as this chip's rate cannot be set\n", name);

	return true;
}
