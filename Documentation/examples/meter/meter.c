// SPDX-License-Identifier: GPL-2.0-only
/* An energy meter. Each row of input has the phase, the watts, and the digit being edited or -1. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LIMIT_KW 12

int main(void)
{
	int power = -1, limit = -1, alarm = -1, digits = -1, blink = -1, phase, watts, edited;
	int load = open("/sys/class/leds/meter::load/brightness", O_WRONLY);

	for (int n = 0; n < 16; n++) {
		char device[32], folder[48], label[32] = "";

		/* The first line has no number, and %.0d prints none for 0. */
		snprintf(device, sizeof(device), "/dev/linedisp%.0d", n);
		snprintf(folder, sizeof(folder), "/sys/class/misc/linedisp%.0d", n);
		if (chdir(folder) || read(open("label", O_RDONLY), label, sizeof(label) - 1) < 0)
			continue;
		if (!strcmp(label, "power\n")) {
			power = open(device, O_WRONLY | O_NONBLOCK);
			alarm = open(device, O_WRONLY);
		} else if (!strcmp(label, "limit\n")) {
			limit = open(device, O_WRONLY | O_NONBLOCK);
			digits = open("blink_digits", O_WRONLY);
			blink = open("device/blink", O_WRONLY);
		}
	}

	while (scanf("%d %d %d", &phase, &watts, &edited) == 3) {
		dprintf(power, "L%d %.2fkW\n", phase, watts / 1000.0);
		dprintf(limit, "%d\n", LIMIT_KW);
		dprintf(load, "%d\n", watts > 0 ? watts * 4 / (LIMIT_KW * 1000) : 0);
		if (fsync(power) || fsync(limit)) {
			perror("meter");
			return 1;
		}
		if (edited >= 0)
			dprintf(digits, "%d\n", edited);
		dprintf(blink, "%d\n", edited >= 0);
		if (watts > LIMIT_KW * 1000) {
			dprintf(alarm, "\033[?1049hErr 12\n");
			sleep(3);
			dprintf(alarm, "\033[?1049l");
		}
	}
	return 0;
}
