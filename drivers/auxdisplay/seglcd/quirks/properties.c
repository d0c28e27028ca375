// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD workaround: deprecated property names
 *
 * Older device trees put a vendor prefix before the name of each setting, as in
 * "vendor,boost" instead of "boost". The driver still accepts those names, and checks
 * their values less strictly, so that existing device trees keep working.
 *
 * This file can only be removed with a new, incompatible version of the bindings.
 */
#include <linux/device.h>
#include <linux/property.h>
#include <linux/sprintf.h>
#include <linux/string.h>

#include "quirks.h"

/*
 * Return the property name that @node uses for the setting @name. If @node has the
 * property with the vendor prefix @prefix, build that name in @buf and return @buf.
 * Otherwise return @name. @prefix is NULL for chips that have no deprecated names.
 */
const char *seglcd_property_name(struct device *dev, const struct fwnode_handle *node,
				 const char *prefix, const char *name,
				 char buf[SEGLCD_PROP_NAME_SIZE])
{
	if (!prefix)
		return name;

	snprintf(buf, SEGLCD_PROP_NAME_SIZE, "%s%s", prefix, name);
	if (!fwnode_property_present(node, buf))
		return name;

	if (fwnode_property_present(node, name))
		dev_warn(dev, "%s is ignored, because %s is set too\n", name, buf);

	return buf;
}

/* Return whether @name has a vendor prefix, which always ends in a comma. */
static bool seglcd_is_deprecated(const char *name)
{
	return strchr(name, ',');
}

/*
 * Return whether the boolean property @name may have a value. Normally a value is an
 * error. With a deprecated name, the value is ignored.
 */
bool seglcd_flag_accepts_any_value(const char *name)
{
	return seglcd_is_deprecated(name);
}

/*
 * Return whether to ignore the frame rate property @name, on a chip whose frame rate is
 * fixed and not known. Normally the property is an error on such a chip. With a deprecated
 * name, it only causes a warning.
 */
bool seglcd_ignores_unknown_rate(struct device *dev, const char *name)
{
	if (!seglcd_is_deprecated(name))
		return false;

	dev_warn(dev, "%s is ignored, because this chip's frame rate cannot be set\n", name);

	return true;
}
