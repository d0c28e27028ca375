// SPDX-License-Identifier: GPL-2.0-only
/*
 * An energy meter that shows the power in use, and a power limit. It reads three numbers
 * at a time from standard input: the phase (1 to 3), the power in watts, and which digit
 * of the limit the user is editing (0 or 1, or -1 for none).
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LIMIT_KW 12
#define BAR_STEPS 4
#define BEGIN_NOTICE "\033[?1049h"
#define END_NOTICE "\033[?1049l"

int main(void)
{
	int power_fd = -1, limit_fd = -1, notice_fd = -1, blink_digits_fd = -1, blink_fd = -1;
	int load_fd = open("/sys/class/leds/meter::load/brightness", O_WRONLY);
	int phase, watts, edit_digit;

	/* Find the display lines "power" and "limit" by their labels. */
	for (int n = 0; n < 16; n++) {
		char device[32], sysfs_dir[48], label[32] = "";

		/* Device 0 is named "linedisp". The format %.0d prints nothing for 0. */
		snprintf(device, sizeof(device), "/dev/linedisp%.0d", n);
		snprintf(sysfs_dir, sizeof(sysfs_dir), "/sys/class/misc/linedisp%.0d", n);
		if (chdir(sysfs_dir) || read(open("label", O_RDONLY), label, sizeof(label) - 1) < 0)
			continue;
		if (!strcmp(label, "power\n")) {
			power_fd = open(device, O_WRONLY | O_NONBLOCK);
			notice_fd = open(device, O_WRONLY);
		} else if (!strcmp(label, "limit\n")) {
			limit_fd = open(device, O_WRONLY | O_NONBLOCK);
			blink_digits_fd = open("blink_digits", O_WRONLY);
			blink_fd = open("device/blink", O_WRONLY);
		}
	}

	while (scanf("%d %d %d", &phase, &watts, &edit_digit) == 3) {
		/* Change both display lines and the bar, and then wait for the chip. */
		dprintf(power_fd, "L%d %.2fkW\n", phase, watts / 1000.0);
		dprintf(limit_fd, "%d\n", LIMIT_KW);
		dprintf(load_fd, "%d\n", watts > 0 ? watts * BAR_STEPS / (LIMIT_KW * 1000) : 0);
		if (fsync(power_fd) || fsync(limit_fd)) {
			perror("meter");
			return 1;
		}

		/* Select the digit to blink, and then turn the display's blinking on or off. */
		if (edit_digit >= 0)
			dprintf(blink_digits_fd, "%d\n", edit_digit);
		dprintf(blink_fd, "%d\n", edit_digit >= 0);

		/* Cover the power reading with an error message for three seconds. */
		if (watts > LIMIT_KW * 1000) {
			dprintf(notice_fd, BEGIN_NOTICE "Err 12\n");
			sleep(3);
			dprintf(notice_fd, END_NOTICE);
		}
	}
	return 0;
}
