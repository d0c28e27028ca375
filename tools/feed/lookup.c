// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: find a sensor's sysfs directory from a name such as hwmon:lm75/temp1, where
 * temp1 is the channel, and list all sensors. A sensor is looked up at each read, because the N
 * in hwmonN can change when its driver is bound again.
 */
#include <fcntl.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

/*
 * In order of preference, a sensor's aliases are its name file, its label file, its device
 * (such as 1-0048) and its directory (such as hwmon2).
 */
enum alias { BY_NAME, BY_LABEL, BY_DEVICE, BY_DIRECTORY, NUM_ALIASES };

/* Copy one alias of the sensor in @dir, or "" if it has none, to @name (ATTR_SIZE bytes). */
static void get_alias(char *name, const char *dir, enum alias alias, const char *channel)
{
	bool iio = !fnmatch(IIO_DIRS, dir, 0);
	char path[PATH_MAX], target[PATH_MAX];

	*name = '\0';

	if (alias == BY_NAME) {
		read_attr(AT_FDCWD, name, "%s/name", dir);
	} else if (alias == BY_LABEL) {
		if (read_attr(AT_FDCWD, name, "%s/label", dir))
			read_attr(AT_FDCWD, name, "%s/%s%s_label", dir, iio ? "in_" : "", channel);
	} else if (alias == BY_DEVICE) {
		snprintf(path, sizeof(path), "%s/%s", dir, iio ? ".." : "device");
		if (realpath(path, target))
			snprintf(name, ATTR_SIZE, "%s", strrchr(target, '/') + 1);
	} else {
		snprintf(name, ATTR_SIZE, "%s", strrchr(dir, '/') + 1);
	}
}

static bool has_alias(const char *dir, enum alias alias, const char *name, const char *channel)
{
	char actual[ATTR_SIZE];

	get_alias(actual, dir, alias, channel);

	return !strcmp(actual, name);
}

/*
 * Find the first type of alias under which any sensor is called @name, and store it in @alias.
 * Return the number of such sensors, and set @first to the directory of the first.
 */
static int find_sensors(const glob_t *dirs, const char *name, const char *channel,
			const char **first, enum alias *alias)
{
	int count = 0;

	for (*alias = BY_NAME; *alias < NUM_ALIASES; ++*alias) {
		for (size_t i = 0; i < dirs->gl_pathc; i++)
			if (has_alias(dirs->gl_pathv[i], *alias, name, channel) && !count++)
				*first = dirs->gl_pathv[i];
		if (count)
			break;
	}

	return count;
}

/* Copy a name that selects only the sensor in @dir to @name. */
static void get_unique_name(char *name, const glob_t *dirs, const char *dir, const char *channel)
{
	const char *first;
	enum alias matched;

	for (enum alias alias = BY_NAME; alias < NUM_ALIASES; alias++) {
		get_alias(name, dir, alias, channel);
		if (*name && !strpbrk(name, "/*?[") &&
		    find_sensors(dirs, name, channel, &first, &matched) == 1 && first == dir)
			return;
	}
}

static void warn_ambiguous(const glob_t *dirs, enum alias alias, const char *name,
			   const char *channel)
{
	char unique[ATTR_SIZE];

	flockfile(stderr);
	fprintf(stderr, "seglcd-feed: several sensors are called '%s', so the first is used; %s",
		name, "select one by these names:");
	for (size_t i = 0; i < dirs->gl_pathc; i++) {
		if (!has_alias(dirs->gl_pathv[i], alias, name, channel))
			continue;
		get_unique_name(unique, dirs, dirs->gl_pathv[i], channel);
		fprintf(stderr, " '%s'", unique);
	}
	fputc('\n', stderr);
	funlockfile(stderr);
}

/* Copy the directory of @source's sensor to @dir, which has PATH_MAX bytes. */
bool lookup_sensor(struct source *source, const char *channel, char *dir)
{
	const char *first = "";
	char name[ATTR_SIZE];
	enum alias alias;
	glob_t dirs = {};

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(source->argument, "/"), source->argument);

	glob(source->kind == SOURCE_IIO ? IIO_DIRS : HWMON_DIRS, 0, NULL, &dirs);
	if (find_sensors(&dirs, name, channel, &first, &alias) > 1 && !source->warned_ambiguous) {
		warn_ambiguous(&dirs, alias, name, channel);
		source->warned_ambiguous = true;
	}
	snprintf(dir, PATH_MAX, "%s", first);
	globfree(&dirs);

	return *dir;
}

/* Print a source's name and current value, unless this machine lacks the source. */
static void list_source(const char *name)
{
	struct source source = { .warned_ambiguous = true };

	source_init(&source, name);
	source_read(&source, &source.value);
	if (source.value.problem != MISSING)
		printf("%-40s %s\n", name, source.value.problem ? "--" : source.value.text);
}

/* List the channels in the directories @pattern that have a file @prefix + channel + @suffix. */
static void list_channels(const char *kind, const char *pattern, const char *prefix,
			  const char *suffix)
{
	char path[PATH_MAX], channel[ATTR_SIZE], name[ATTR_SIZE];
	glob_t dirs = {};

	glob(pattern, 0, NULL, &dirs);
	for (size_t i = 0; i < dirs.gl_pathc; i++) {
		const char *dir = dirs.gl_pathv[i];
		glob_t files = {};

		snprintf(path, sizeof(path), "%s/%s?*%s", dir, prefix, suffix);
		glob(path, 0, NULL, &files);
		for (size_t j = 0; j < files.gl_pathc; j++) {
			const char *file = files.gl_pathv[j] + strlen(dir) + 1 + strlen(prefix);

			snprintf(channel, sizeof(channel), "%.*s",
				 (int)(strlen(file) - strlen(suffix)), file);
			/* Skip a _raw file if the channel was listed for its _input file. */
			snprintf(path, sizeof(path), "%s/in_%s_input", dir, channel);
			if (!strcmp(suffix, "_raw") && !access(path, F_OK))
				continue;
			if (!is_channel_name(channel))
				continue;

			get_unique_name(name, &dirs, dir, channel);
			snprintf(path, sizeof(path), "%s:%s/%s", kind, name, channel);
			list_source(path);
		}
		globfree(&files);
	}
	globfree(&dirs);
}

void list_sources(void)
{
	list_source("cpu");
	list_source("time");
	list_source("ip");
	list_channels("hwmon", HWMON_DIRS, "", "_input");
	list_channels("iio", IIO_DIRS, "in_", "_input");
	list_channels("iio", IIO_DIRS, "in_", "_raw");
}
