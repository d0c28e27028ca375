// SPDX-License-Identifier: GPL-2.0-only
/* Read hwmon, IIO and thermal sensors, and give each reading its scale and unit. */
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "feed.h"

/* For a channel that matches @pattern, print the sysfs value times @factor in @format. */
struct unit {
	const char *pattern;
	double factor;
	const char *format;
};

static const struct unit hwmon_units[] = {
	{ "temp*", 0.001, "%.1f°C" },
	{ "humidity*", 0.001, "%.0f%%" },
	{ "in[0-9]*", 0.001, "%.2fV" },
	{ "curr*", 0.001, "%.2fA" },
	{ "power*", 0.000001, "%.1fW" },
	{ "energy*", 0.000001, "%.0fJ" },
	{ "fan*", 1, "%.0frpm" },
	{ "*", 1, "%.6g" },
};

static const struct unit iio_units[] = {
	{ "temp*", 0.001, "%.1f°C" },
	{ "humidity*", 0.001, "%.0f%%" },
	{ "voltage*", 0.001, "%.2fV" },
	{ "curr*", 0.001, "%.2fA" },
	{ "power*", 0.001, "%.1fW" },
	{ "pressure*", 10, "%.0fhPa" },
	{ "illuminance*", 1, "%.0flx" },
	{ "*", 1, "%.6g" },
};

static const struct unit *find_unit(const struct unit *unit, const char *channel)
{
	while (fnmatch(unit->pattern, channel, 0))
		unit++;

	return unit;
}

/* Read a file such as DIR/in_voltage0_raw, given in parts. An error leaves @number unchanged. */
static int read_number(double *number, const char *dir, const char *prefix, const char *channel,
		       const char *suffix)
{
	char text[ATTR_SIZE];
	int ret = read_attr(AT_FDCWD, text, "%s/%s%s%s", dir, prefix, channel, suffix);
	double parsed;

	if (ret)
		return ret;

	if (!parse_plain_number(text, &parsed))
		return -EBADMSG;

	*number = parsed;

	return 0;
}

static void set_reading(struct value *value, const struct source *source, int error,
			double number, const struct unit *unit)
{
	if (error)
		value_set_error(value, error);
	else
		value_set_number(value, source, number * unit->factor, unit->format);
}

static void read_hwmon(const struct source *source, struct value *value, const char *dir,
		       const char *channel)
{
	double number = 0;
	int ret = read_number(&number, dir, "", channel, "_input");

	set_reading(value, source, ret, number, find_unit(hwmon_units, channel));
}

/* Read a channel's offset or scale: for example in_voltage0_scale, or else in_voltage_scale. */
static int read_iio_info(double *number, const char *dir, const char *channel, const char *suffix)
{
	int ret = read_number(number, dir, "in_", channel, suffix);
	char type[ATTR_SIZE];

	snprintf(type, sizeof(type), "%.*s", (int)strcspn(channel, DIGITS "_"), channel);

	return ret == -ENOENT ? read_number(number, dir, "in_", type, suffix) : ret;
}

static void read_iio(const struct source *source, struct value *value, const char *dir,
		     const char *channel)
{
	const struct unit *unit = find_unit(iio_units, channel);
	double number = 0, offset = 0, scale = 1;
	int ret = read_number(&number, dir, "in_", channel, "_input");

	if (ret != -ENOENT) {
		set_reading(value, source, ret, number, unit);
		return;
	}

	ret = read_iio_info(&offset, dir, channel, "_offset");
	if (!ret || ret == -ENOENT) {
		ret = read_iio_info(&scale, dir, channel, "_scale");
		/* Without a scale, the raw number has no unit. */
		if (ret == -ENOENT)
			unit = find_unit(iio_units, "");
	}
	if (!ret || ret == -ENOENT)
		ret = read_number(&number, dir, "in_", channel, "_raw");

	set_reading(value, source, ret, (number + offset) * scale, unit);
}

/* Read a source of the form hwmon:NAME/CHANNEL or iio:NAME/CHANNEL. */
void read_sensor(struct source *source, struct value *value)
{
	const char *channel = strchr(source->argument, '/') + 1;
	bool iio = source->kind == SOURCE_IIO;
	char dir[PATH_MAX];

	if (iio && !strncmp(channel, "in_", 3))
		channel += 3;

	if (!lookup_sensor(source, channel, dir))
		value_clear(value, MISSING);
	else if (iio)
		read_iio(source, value, dir, channel);
	else
		read_hwmon(source, value, dir, channel);
}

/*
 * Read @value_file in a directory that matches the glob @dirs. Try each of @patterns in turn,
 * on the first directory whose @name_file matches it, until a read succeeds.
 */
static int read_first_named(double *number, const char *dirs, const char *name_file,
			    const char *value_file, const char *const *patterns)
{
	char name[ATTR_SIZE];
	glob_t paths = {};
	int ret = -ENOENT;

	glob(dirs, 0, NULL, &paths);
	for (; *patterns && ret; patterns++) {
		for (size_t i = 0; i < paths.gl_pathc; i++) {
			read_attr(AT_FDCWD, name, "%s/%s", paths.gl_pathv[i], name_file);
			if (!fnmatch(*patterns, name, 0)) {
				ret = read_number(number, paths.gl_pathv[i], "", value_file, "");
				break;
			}
		}
	}
	globfree(&paths);

	return ret;
}

void read_cpu(const struct source *source, struct value *value)
{
	static const char *const zone_types[] = {
		"*cpu*", "soc*", "x86_pkg_temp", "imx_thermal_zone",
		"package-thermal",	/* RK3588 */
		"mpu-thermal",		/* J721E */
		"main0-thermal",	/* AM62 */
		"a[0-9][0-9]-thermal",	/* i.MX95, named after its Cortex-A55 */
		NULL
	};
	static const char *const hwmon_names[] = { "cpu*", "coretemp", "k10temp", NULL };
	double number = 0;
	int ret;

	ret = read_first_named(&number, "/sys/class/thermal/thermal_zone*", "type", "temp",
			       zone_types);
	if (ret && !read_first_named(&number, HWMON_DIRS, "name", "temp1_input", hwmon_names))
		ret = 0;

	set_reading(value, source, ret, number, find_unit(hwmon_units, "temp"));
}
