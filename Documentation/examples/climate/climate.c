// SPDX-License-Identifier: GPL-2.0-only
/*
 * A climate-control panel. Usage: climate FILE
 *
 * FILE stands in for the vehicle's network. It holds five numbers: the driver's and the
 * passenger's temperature, the fan speed (0 to 5), and the ice and overheat warnings (0 or 1).
 *
 * After any error, the program exits. The watchdog then shows the fail-safe picture.
 */
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define TICK_MS 200
#define LAMP_TEST_MS 3000
#define WATCHDOG_MS 1500

struct inputs {
	double driver, passenger;
	int fan, ice, overheat;
};

static struct inputs read_inputs(const char *path)
{
	FILE *file = fopen(path, "r");
	struct inputs in;

	if (!file)
		err(1, "%s", path);
	if (fscanf(file, "%lf %lf %d %d %d", &in.driver, &in.passenger, &in.fan, &in.ice,
		   &in.overheat) != 5)
		errx(1, "%s: expected five numbers", path);
	fclose(file);
	return in;
}

/* Open the line that has this label. Write the path of its controller to @controller. */
static int open_line(const char *label, char controller[static 64])
{
	glob_t found = {};
	int fd = -1;

	glob("/sys/class/misc/linedisp*/label", 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc && fd < 0; i++) {
		FILE *file = fopen(found.gl_pathv[i], "r");
		char *directory = dirname(found.gl_pathv[i]);
		char text[64];

		if (!file)
			err(1, "%s/label", directory);
		if (fscanf(file, "%63[^\n]", text) == 1 && !strcmp(text, label)) {
			snprintf(controller, 64, "%s/device", directory);
			snprintf(text, sizeof(text), "/dev/%s", basename(directory));
			fd = open(text, O_WRONLY | O_NONBLOCK);
			if (fd < 0)
				err(1, "%s", text);
		}
		fclose(file);
	}
	globfree(&found);
	if (fd < 0)
		errx(1, "no display line has the label %s", label);
	return fd;
}

/* Write to the sysfs file @name in @directory. */
static void set(const char *directory, const char *name, const char *value)
{
	char path[128];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	fd = open(path, O_WRONLY);
	if (fd < 0 || dprintf(fd, "%s\n", value) < 0 || close(fd))
		err(1, "%s", path);
}

static void set_number(const char *directory, const char *name, int value)
{
	char text[16];

	snprintf(text, sizeof(text), "%d", value);
	set(directory, name, text);
}

/* Start or stop flashing a lamp. The driver keeps all flashing lamps in step. */
static void flash(const char *lamp, int on, int period_ms)
{
	if (on) {
		set(lamp, "trigger", "timer");
		set_number(lamp, "delay_on", period_ms / 2);
		set_number(lamp, "delay_off", period_ms / 2);
	} else {
		set_number(lamp, "brightness", 0);
	}
}

int main(int argc, char **argv)
{
	struct inputs shown = { .ice = -1, .overheat = -1 };
	int driver_fd, passenger_fd;
	char controller[64];

	if (argc != 2)
		errx(2, "usage: climate FILE");
	driver_fd = open_line("driver", controller);
	passenger_fd = open_line("passenger", controller);

	/* Start the watchdog before the lamp test, so that a crash cannot leave everything lit. */
	set_number(controller, "watchdog_ms", WATCHDOG_MS);
	set(controller, "segments", "all");

	for (long long ms = 0; ; ms += TICK_MS) {
		struct inputs in = read_inputs(argv[1]);

		if (dprintf(driver_fd, "%.1f°C\n", in.driver) < 0 ||
		    dprintf(passenger_fd, "%.1f°C\n", in.passenger) < 0)
			err(1, "cannot write a temperature");
		set_number("/sys/class/leds/climate::fan", "brightness", in.fan);
		set_number("/sys/class/leds/climate::fault", "brightness", 0);
		if (in.ice != shown.ice)
			flash("/sys/class/leds/climate::ice", in.ice, 1000);
		if (in.overheat != shown.overheat)
			flash("/sys/class/leds/climate::overheat", in.overheat, 500);
		shown = in;

		/* Send the whole display's changes, and learn about any bus error. */
		if (fsync(driver_fd))
			err(1, "cannot update the display");

		if (ms == LAMP_TEST_MS)
			set(controller, "segments", "");

		/* Feed the watchdog only after a pass that has done all its work. */
		set_number(controller, "watchdog_ms", WATCHDOG_MS);
		usleep(TICK_MS * 1000);
	}
}
