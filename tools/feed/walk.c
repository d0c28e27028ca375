// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed --test: light all elements of a display, then none, and then each element alone.
 * An element is one area of the LCD, where a COM pin crosses a SEG output of the controller.
 * The test first blanks the display's lines (rows of digits) and LEDs (icons).
 */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

#define STEP_MS		500
#define MASK_SIZE	4096
/* For an older driver, which has no elements_per_output attribute */
#define DEFAULT_ELEMENTS_PER_OUTPUT	4

struct walk {
	int dir;		/* the controller's directory in sysfs */
	struct pollfd signals;
	int step_ms;
	int status;		/* the exit status */
};

struct saved_led {
	int dir;
	char brightness[ATTR_SIZE];
};

static bool fail(struct walk *walk, const char *what, int error)
{
	warnx("cannot %s: %s", what, strerror(-error));
	walk->status = EXIT_FAILURE;

	return false;
}

/* Read a bitmap of elements into @mask, which has MASK_SIZE bytes. */
static bool read_mask(struct walk *walk, const char *name, char *mask)
{
	struct stat status;
	ssize_t len = read_file(walk->dir, name, mask, MASK_SIZE - 1, &status);

	if (len < 0)
		return fail(walk, "read the display's elements", len);

	clean_text(mask, len);

	return true;
}

/* Light @elements, print @title, and wait for one step. Return false to stop the test. */
static bool show_step(struct walk *walk, const char *elements, const char *title)
{
	int ret = write_attr(walk->dir, "segments", elements);

	if (ret)
		return fail(walk, "write the display's segments attribute", ret);
	if (puts(title) < 0 || fflush(stdout))
		return fail(walk, "write to standard output", -errno);

	return poll(&walk->signals, 1, walk->step_ms) <= 0;
}

static void walk_elements(struct walk *walk)
{
	/* An element's number is per_output * SEG + COM. */
	int per_output = read_int(walk->dir, "elements_per_output", 0) ?:
			 DEFAULT_ELEMENTS_PER_OUTPUT;
	char mask[MASK_SIZE], number[16], title[32];
	int element = 0;

	/* While all elements are on, frame_mask lists the elements that the chip can drive. */
	if (!show_step(walk, "all", "all on") || !read_mask(walk, "frame_mask", mask) ||
	    !show_step(walk, "", "all off"))
		return;

	/* The mask is hexadecimal with commas, and element 0 is in its last digit. */
	for (size_t i = strlen(mask); i--; ) {
		char digit[2] = { mask[i] };

		for (int bit = 0; bit < 4 && isxdigit((unsigned char)*digit); bit++, element++) {
			if (!(strtoul(digit, NULL, 16) & 1 << bit))
				continue;

			sprintf(number, "%d", element);
			sprintf(title, "COM%d SEG%d", element % per_output, element / per_output);
			if (!show_step(walk, number, title))
				return;
		}
	}
}

/* Find the controller's child devices of the class @class. */
static void find_children(const struct output *line, const char *class, glob_t *paths)
{
	char pattern[PATH_MAX];

	snprintf(pattern, sizeof(pattern), "/sys/class/misc/%s/device/%s/*", line->device, class);
	glob(pattern, 0, NULL, paths);
}

/* Cover each line with a blank notice: temporary text that lasts while its file stays open. */
static bool cover_lines(struct walk *walk, const struct output *line)
{
	struct output sibling = {};
	glob_t lines = {};

	find_children(line, "misc", &lines);
	for (size_t i = 0; i < lines.gl_pathc && !walk->status; i++) {
		const char *device = strrchr(lines.gl_pathv[i], '/') + 1;
		int fd, ret;

		snprintf(sibling.device, sizeof(sibling.device), "%s", device);
		fd = output_open(&sibling);
		ret = fd < 0 ? 0 : write_line(fd, BEGIN_NOTICE);
		if (ret)
			fail(walk, "blank a line", ret);
		else if (fd < 0)
			walk->status = EXIT_FAILURE;
	}
	globfree(&lines);

	return !walk->status;
}

/* Save an LED's brightness and turn the LED off, unless a trigger controls it. */
static void turn_led_off(struct saved_led *led, const char *path)
{
	char trigger[ATTR_SIZE];

	led->dir = open(path, O_RDONLY | O_DIRECTORY);
	read_trigger(led->dir, trigger);

	if (*trigger)
		warnx("the LED %s has a trigger, so the test leaves it alone",
		      strrchr(path, '/') + 1);
	else if (!read_attr(led->dir, led->brightness, "brightness"))
		write_attr(led->dir, "brightness", "0");
}

/* Test the display that @line belongs to, restore it, and return the exit status. */
int run_test(struct output *line)
{
	struct walk walk = {
		.dir = openat(line->dir, "device", O_RDONLY | O_DIRECTORY),
		.signals = { .fd = open_signals(), .events = POLLIN },
		.step_ms = line->every ?: STEP_MS,
	};
	char saved[MASK_SIZE];
	struct saved_led *leds;
	glob_t paths = {};
	int ret;

	if (!read_mask(&walk, "segments_mask", saved))
		return walk.status;

	find_children(line, "leds", &paths);
	leds = allocate(paths.gl_pathc + 1, sizeof(*leds));
	for (size_t i = 0; i < paths.gl_pathc; i++)
		turn_led_off(&leds[i], paths.gl_pathv[i]);

	if (cover_lines(&walk, line))
		walk_elements(&walk);

	ret = write_attr(walk.dir, "segments_mask", saved);
	if (ret)
		fail(&walk, "restore the display's segments attribute", ret);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		if (leds[i].brightness[0])
			write_attr(leds[i].dir, "brightness", leds[i].brightness);

	return walk.status;
}
