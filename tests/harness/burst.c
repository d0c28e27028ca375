// SPDX-License-Identifier: GPL-2.0-only
/*
 * burst DEVICE SIZE [I2C_ADDRESS]
 *
 * Write standard input to a device in pieces of SIZE bytes, and print how many
 * nanoseconds the writes took.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int argc, char **argv)
{
	static char data[65536];
	int fd, len, size;
	long long start;

	if (argc < 3)
		errx(2, "usage: burst DEVICE SIZE [I2C_ADDRESS]");

	size = atoi(argv[2]);
	len = fread(data, 1, sizeof(data), stdin);
	fd = open(argv[1], O_WRONLY);
	if (fd < 0 || (argc > 3 && ioctl(fd, I2C_SLAVE, strtol(argv[3], NULL, 0))))
		err(1, "%s", argv[1]);

	start = now_ns();
	for (int pos = 0; pos < len; pos += size)
		if (write(fd, data + pos, size) != size)
			err(1, "%s", argv[1]);
	printf("burst: %lld ns\n", now_ns() - start);

	return 0;
}
