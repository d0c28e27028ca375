// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the sysfs files for error reporting, the watchdog, suspend and shutdown
 *
 * - refresh_ms is the period of the health check, which repairs corruption of the chip's
 *   contents. recoveries counts the repairs.
 * - bus_errors counts failed transfers, and bus_ok shows whether the last update of the
 *   display reached every chip.
 * - watchdog_ms and watchdog_expired belong to the display watchdog; see watchdog.c.
 * - retain_state_suspended and retain_state_shutdown keep the display lit during suspend
 *   and after shutdown.
 *
 * Documentation/ABI/testing/sysfs-driver-seglcd describes the files.
 */
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/mutex.h>
#include <linux/stddef.h>
#include <linux/sysfs.h>

#include "core.h"
#include "parse.h"

#define SEGLCD_MIN_REFRESH_MS	100

static ssize_t refresh_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->refresh_ms));
}

static ssize_t refresh_ms_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	unsigned int ms;
	int ret;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < SEGLCD_MIN_REFRESH_MS))
		return -EINVAL;

	ret = seglcd_lock_for_syscall(&lcd->lock);
	if (ret)
		return ret;

	/* Restart the timer only on a change, so that repeated writes cannot postpone the check. */
	if (ms != lcd->refresh_ms) {
		lcd->refresh_ms = ms;
		seglcd_health_schedule(lcd);
	}
	mutex_unlock(&lcd->lock);

	return count;
}
static DEVICE_ATTR_RW(refresh_ms);

static ssize_t recoveries_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->recoveries));
}
static DEVICE_ATTR_RO(recoveries);

static ssize_t bus_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->bus_errors));
}
static DEVICE_ATTR_RO(bus_errors);

static ssize_t bus_ok_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", !READ_ONCE(lcd->outage));
}
static DEVICE_ATTR_RO(bus_ok);

static ssize_t watchdog_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(lcd->watchdog.duration_ms));
}

static ssize_t watchdog_ms_store(struct device *dev, struct device_attribute *attr,
				 const char *buf, size_t count)
{
	unsigned int ms;
	int ret;

	if (kstrtouint(buf, 10, &ms))
		return -EINVAL;

	ret = seglcd_watchdog_feed(dev_get_drvdata(dev), ms);

	return ret ? ret : count;
}
static DEVICE_ATTR_RW(watchdog_ms);

static ssize_t watchdog_expired_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(lcd->watchdog_expired));
}
static DEVICE_ATTR_RO(watchdog_expired);

/*
 * A retain_state_* file. @offset locates its bool in struct seglcd. The value is only used
 * at suspend or shutdown, so writing the file does not access the chip.
 */
struct seglcd_retain_attr {
	struct device_attribute dev_attr;
	size_t offset;
};

static bool *seglcd_retain_flag(struct device *dev, struct device_attribute *attr)
{
	size_t offset = container_of(attr, struct seglcd_retain_attr, dev_attr)->offset;

	return dev_get_drvdata(dev) + offset;
}

static ssize_t seglcd_retain_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(*seglcd_retain_flag(dev, attr)));
}

static ssize_t seglcd_retain_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	int on = seglcd_parse_bool(buf);

	if (on < 0)
		return on;

	WRITE_ONCE(*seglcd_retain_flag(dev, attr), on);

	return count;
}

static struct seglcd_retain_attr seglcd_attr_retain_shutdown = {
	.dev_attr = __ATTR(retain_state_shutdown, 0644, seglcd_retain_show, seglcd_retain_store),
	.offset = offsetof(struct seglcd, retain_shutdown),
};

static struct seglcd_retain_attr seglcd_attr_retain_suspended = {
	.dev_attr = __ATTR(retain_state_suspended, 0644, seglcd_retain_show, seglcd_retain_store),
	.offset = offsetof(struct seglcd, retain_suspended),
};

static struct attribute *seglcd_status_attrs[] = {
	&dev_attr_bus_errors.attr,
	&dev_attr_bus_ok.attr,
	&dev_attr_recoveries.attr,
	&dev_attr_refresh_ms.attr,
	&dev_attr_watchdog_expired.attr,
	&dev_attr_watchdog_ms.attr,
	&seglcd_attr_retain_shutdown.dev_attr.attr,
	&seglcd_attr_retain_suspended.dev_attr.attr,
	NULL
};

const struct attribute_group seglcd_status_group = {
	.attrs = seglcd_status_attrs,
};
