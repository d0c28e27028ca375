// SPDX-License-Identifier: GPL-2.0-only
/* Helpers for files, time and signals. Errors are returned as negative errno values. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "feed.h"

int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);

	return now.tv_sec * (int64_t)1000 + now.tv_nsec / 1000000;
}

void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		err(EXIT_FAILURE, "calloc");

	return memory;
}

/*
 * Read up to @size bytes of a regular file, and return their number. Any other type of file,
 * such as a FIFO, might never end, and gives -ENOENT.
 */
ssize_t read_file(int dir, const char *path, char *buf, size_t size, struct stat *status)
{
	ssize_t len = 0, ret = 0;
	int fd;

	/* Check before opening, which has side effects on a FIFO or a device. */
	if (fstatat(dir, path, status, 0))
		return -errno;
	if (!S_ISREG(status->st_mode))
		return -ENOENT;

	fd = openat(dir, path, O_RDONLY);
	if (fd < 0)
		return -errno;

	while ((size_t)len < size && (ret = read(fd, buf + len, size - len)) > 0)
		len += ret;
	if (ret < 0)
		len = -errno;
	close(fd);

	return len;
}

/* Read an attribute into @buf, which has ATTR_SIZE bytes. @buf is empty after an error. */
int read_attr(int dir, char *buf, const char *path_format, ...)
{
	char path[PATH_MAX];
	struct stat status;
	va_list args;
	ssize_t len;

	va_start(args, path_format);
	vsnprintf(path, sizeof(path), path_format, args);
	va_end(args);

	len = read_file(dir, path, buf, ATTR_SIZE - 1, &status);
	clean_text(buf, len < 0 ? 0 : len);

	return len < 0 ? len : 0;
}

/* Return the number in an attribute, limited to INT_MAX, or @fallback if it cannot be read. */
int read_int(int dir, const char *path, int fallback)
{
	char text[ATTR_SIZE];
	unsigned long number;

	if (read_attr(dir, text, "%s", path))
		return fallback;

	number = strtoul(text, NULL, 10);

	return number < INT_MAX ? (int)number : INT_MAX;
}

/* Write @text and a newline in one call, because the display changes at every write(). */
int write_line(int fd, const char *text)
{
	char line[4096];
	int len = snprintf(line, sizeof(line), "%.*s\n", (int)sizeof(line) - 2, text);

	return write(fd, line, len) < 0 ? -errno : 0;
}

int write_attr(int dir, const char *path, const char *value)
{
	int fd = openat(dir, path, O_WRONLY), ret;

	if (fd < 0)
		return -errno;

	ret = write_line(fd, value);
	close(fd);

	return ret;
}

/* Copy an LED's active trigger, or "" for none, to @name, which has ATTR_SIZE bytes. */
void read_trigger(int dir, char *name)
{
	char list[16384];
	struct stat status;
	ssize_t len = read_file(dir, "trigger", list, sizeof(list) - 1, &status);

	list[len < 0 ? 0 : len] = '\0';
	/* The active trigger is in brackets, as in "none [timer] heartbeat". */
	if (sscanf(strchr(list, '[') ?: "", "[%255[^]]", name) != 1 || !strcmp(name, "none"))
		*name = '\0';
}

/* Block the signals that stop the feed, and return a descriptor that receives them. */
int open_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, 0 };
	struct sigaction action;
	sigset_t set;
	int fd;

	/* Leave out ignored signals, as under nohup. Blocked, they would reach the descriptor. */
	sigemptyset(&set);
	for (const int *number = numbers; *number; number++)
		if (!sigaction(*number, NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(&set, *number);

	sigprocmask(SIG_BLOCK, &set, NULL);
	fd = signalfd(-1, &set, 0);
	if (fd < 0)
		err(EXIT_FAILURE, "signalfd");

	/* A closed stdout or stderr must not kill the feed before it restores the display. */
	signal(SIGPIPE, SIG_IGN);

	return fd;
}
