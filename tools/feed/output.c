// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: write values to an output, and restore the output's sysfs settings at exit. An
 * output is an LED or a line, which is a row of digits with a device node such as
 * /dev/linedisp.
 *
 * output->dir keeps the device's sysfs directory open, to detect an unbind. An unbind empties
 * that directory for good, because a rebind creates a new directory. When the directory is
 * empty, output_show() looks the device up again. The device node is not kept open, because
 * that would prevent unloading the module.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

#define IN_USE_WARNING	"another seglcd-feed (process %d) is already using %s%s, and the two " \
			"will overwrite each other; stop it, or give all sources to one feed"

/*
 * Indices into output->settings. An LED's settings must be restored in this order: writing a
 * brightness of 0 clears the trigger, and the delay files only exist once the trigger is set.
 */
enum { LINE_TIMEOUT, LINE_OVERFLOW };
enum { LED_BRIGHTNESS, LED_TRIGGER, LED_DELAY_ON, LED_DELAY_OFF };

/*
 * Return true if a seglcd device, recognised by its elements_per_output file, has sysfs
 * children named linedisp.N. If there is no /dev/linedisp as well, the driver lacks its text
 * engine.
 */
static bool driver_lacks_text_engine(void)
{
	glob_t files = {};
	bool matched;

	matched = !glob("/sys/bus/*/devices/*/linedisp.*/../elements_per_output", 0, NULL, &files);
	globfree(&files);

	return matched;
}

/*
 * Look up an LED by its name, or a line by its label or device node, and open its
 * directory. If that fails, warn once and return false.
 */
bool output_find(struct output *output)
{
	char label[ATTR_SIZE], node[PATH_MAX], labels[2048] = "";
	const char *kind = output->is_led ? "LED" : "line", *wanted = output->name, *path = NULL;
	size_t labels_len = 0;
	glob_t dirs = {};
	int count = 0;

	/* Follow a link such as /dev/linedisp-main. */
	if (*wanted == '/' && realpath(wanted, node))
		wanted = node;
	if (!strncmp(wanted, "/dev/", 5))
		wanted += 5;

	glob(output->is_led ? "/sys/class/leds/*" : "/sys/class/misc/linedisp*", 0, NULL, &dirs);
	for (size_t i = 0; i < dirs.gl_pathc; i++) {
		const char *device = strrchr(dirs.gl_pathv[i], '/') + 1;

		if (output->is_led)
			snprintf(label, sizeof(label), "%s", device);
		else if (read_attr(AT_FDCWD, label, "%s/label", dirs.gl_pathv[i]))
			continue;

		if (labels_len + sizeof(label) < sizeof(labels))
			labels_len += sprintf(labels + labels_len, " %s", label);
		if (strcmp(output->name, label) && strcmp(wanted, device))
			continue;

		snprintf(output->device, sizeof(output->device), "%s", device);
		path = dirs.gl_pathv[i];
		count++;
	}

	output->dir = count == 1 ? open(path, O_RDONLY | O_DIRECTORY) : -1;
	globfree(&dirs);

	if (output->dir < 0 && !output->warned_missing) {
		if (count > 1)
			warnx("several lines are called '%s'; name a device, such as /dev/%s",
			      output->name, output->device);
		else if (!output->is_led && !*labels && driver_lacks_text_engine())
			warnx("the loaded driver has no text engine (CONFIG_SEGLCD_TEXT=n)");
		else
			warnx("there is no %s '%s'; this board has:%s", kind, output->name,
			      *labels ? labels : " none");
	}
	output->warned_missing = output->dir < 0;

	return output->dir >= 0;
}

/* Open a line's device node or an LED's brightness for writing, or warn once and return -1. */
int output_open(struct output *output)
{
	char path[ATTR_SIZE + 32];
	const char *reason = NULL;
	struct stat status;
	int fd;

	snprintf(path, sizeof(path), output->is_led ? "/sys/class/leds/%s/brightness" : "/dev/%s",
		 output->device);
	fd = openat(output->dir, output->is_led ? "brightness" : path, O_WRONLY);
	if (fd < 0) {
		reason = errno == EACCES ? "no permission; join the linedisp group" :
					   strerror(errno);
	} else if (!output->is_led && !fstat(fd, &status) && !S_ISCHR(status.st_mode)) {
		reason = "it is not a device node; delete it and bind the driver again";
		close(fd);
	}

	if (reason && !output->warned_write)
		warnx("cannot write to %s: %s", path, reason);
	output->warned_write |= !!reason;

	return reason ? -1 : fd;
}

static void write_setting(struct output *output, const struct setting *setting, const char *value)
{
	int ret = write_attr(output->dir, setting->name, value);

	if (ret && !output->warned_setting)
		warnx("cannot set %s of %s: %s", setting->name, output->name, strerror(-ret));
	output->warned_setting |= !!ret;
}

/* Return the ID of another seglcd-feed process that has locked this output, or -1. */
static pid_t find_other_feed(const struct output *output)
{
	struct flock lock = { .l_type = F_WRLCK };

	return fcntl(output->dir, F_GETLK, &lock) || lock.l_type == F_UNLCK ? -1 : lock.l_pid;
}

/* Save an LED's settings, and stop its trigger. */
static void take_over_led(struct output *output)
{
	for (int i = 0; i < NUM_SETTINGS; i++) {
		struct setting *setting = &output->settings[i];

		if (i == LED_TRIGGER)
			read_trigger(output->dir, setting->saved);
		else
			read_attr(output->dir, setting->saved, "%s", setting->name);
	}

	if (output->settings[LED_TRIGGER].saved[0])
		write_setting(output, &output->settings[LED_TRIGGER], "none");
}

/* Start to use a device that has just been found, and warn if another feed uses it. */
void output_claim(struct output *output)
{
	static const char *const names[2][NUM_SETTINGS] = {
		{ [LINE_TIMEOUT] = "timeout_ms", [LINE_OVERFLOW] = "overflow" },
		{ [LED_BRIGHTNESS] = "brightness", [LED_TRIGGER] = "trigger",
		  [LED_DELAY_ON] = "delay_on", [LED_DELAY_OFF] = "delay_off" },
	};
	/* This shared lock excludes nobody. It marks the output for find_other_feed(). */
	struct flock lock = { .l_type = F_RDLCK };
	pid_t other;

	fcntl(output->dir, F_SETLK, &lock);
	other = find_other_feed(output);
	if (other >= 0)
		warnx(IN_USE_WARNING, (int)other, output->is_led ? "the LED " : "/dev/",
		      output->device);

	output->warned_write = false;
	output->warned_setting = false;
	for (int i = 0; i < NUM_SETTINGS; i++)
		output->settings[i] = (struct setting){ .name = names[output->is_led][i] };

	/* change_setting() saves a line's settings when it first changes them. */
	if (output->is_led)
		take_over_led(output);
}

bool output_is_connected(const struct output *output)
{
	return output->dir >= 0 && !faccessat(output->dir, "uevent", F_OK, 0);
}

/* Change a setting, and remember the value to restore. */
static void change_setting(struct output *output, struct setting *setting, const char *value)
{
	char current[ATTR_SIZE];

	/*
	 * Skip the first change while another feed is running. The current value may be that
	 * feed's, and must not be restored at exit. A later call tries again.
	 */
	if (!setting->written[0] && find_other_feed(output) >= 0)
		return;

	if (read_attr(output->dir, current, "%s", setting->name))
		return;

	/* If someone else has set the current value, restore that value at exit. */
	if (strcmp(current, setting->written))
		memcpy(setting->saved, current, sizeof(current));
	snprintf(setting->written, sizeof(setting->written), "%s", value);

	if (strcmp(current, value))
		write_setting(output, setting, value);
}

static bool write_text(struct output *output, const char *text)
{
	int fd = output_open(output), ret;

	if (fd < 0)
		return false;

	ret = write_line(fd, text);
	if (ret && !output->warned_write)
		warnx("cannot write to %s: %s", output->name, strerror(-ret));
	output->warned_write |= !!ret;
	close(fd);

	return !ret;
}

static bool write_dashes(struct output *output)
{
	char dashes[MAX_TEXT + 1] = "";
	/* The kernel's line-display has no num_chars before Linux 6.19. Default to two dashes. */
	int count = read_int(output->dir, "line/num_chars", 2);

	memset(dashes, '-', count < MAX_TEXT ? count : MAX_TEXT);

	return write_text(output, dashes);
}

static bool write_brightness(struct output *output, const struct source *source)
{
	int max = read_int(output->dir, "max_brightness", 1);
	double level = source->value.number;
	char text[16];

	if (source->low != source->high)
		level = (level - source->low) / (source->high - source->low) * max;

	/* The negated comparison also catches NaN. */
	if (source->value.problem || !(level > 0))
		level = 0;
	snprintf(text, sizeof(text), "%d", level < max ? (int)(level + 0.5) : max);

	return write_text(output, text);
}

/* Show a source's value, or dashes if it has none. Return false if that failed. */
bool output_show(struct output *output, const struct source *source)
{
	if (!output_is_connected(output)) {
		if (output->dir >= 0)
			close(output->dir);
		if (!output_find(output))
			return false;
		output_claim(output);
	}

	if (output->is_led)
		return write_brightness(output, source);

	change_setting(output, &output->settings[LINE_OVERFLOW], "round");

	if (source->value.problem)
		return write_dashes(output);

	return write_text(output, source->value.text);
}

/* Have the driver show dashes if nothing is written to this line for @timeout ms. */
void output_set_timeout(struct output *output, int64_t timeout)
{
	char text[24];

	snprintf(text, sizeof(text), "%lld", (long long)timeout);
	if (!output->is_led && output->dir >= 0)
		change_setting(output, &output->settings[LINE_TIMEOUT], text);
}

/* Return how many ms @text, which was just written, takes to scroll past once, or 0. */
int64_t output_scroll_time(const struct output *output, const char *text)
{
	if (!read_int(output->dir, "scrolling", 0))
		return 0;

	return (int64_t)strlen(text) * read_int(output->dir, "line/scroll_step_ms", 0) +
	       read_int(output->dir, "scroll_pause_ms", 0);
}

/* Leave dashes on a line, and restore the settings that the feed has changed. */
void output_restore(struct output *output)
{
	if (!output_is_connected(output))
		return;

	if (!output->is_led)
		write_dashes(output);

	for (int i = 0; i < NUM_SETTINGS; i++)
		if (output->settings[i].saved[0])
			write_setting(output, &output->settings[i], output->settings[i].saved);
}
