// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs on the board and makes system calls for the host.
 *
 * A request is a struct request, a path and data. A reply is the result, or
 * minus errno, then the length of any data, then that data.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/netlink.h>
#include <linux/types.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define ROOM	(4 << 20)

enum {
	OPEN, CLOSE, READ, WRITE, GET, PUT, IOCTL, POLL, SHELL, BURST, STARVE, SEEK, FSYNC, LISTEN,
	ALARM, PREAD, PWRITE, SPLICE,
};

struct request {
	__s32 op;
	__s32 arg[3];
	__u32 path_len;
	__u32 data_len;
};

static char path[4096], data[ROOM];

static struct {
	__s64 result;
	__s64 len;
	char data[ROOM];
} reply;

static long checked(long result)
{
	return result < 0 ? -errno : result;
}

static void receive(int port, void *buf, size_t len)
{
	while (len) {
		ssize_t got = read(port, buf, len);

		if (got <= 0) {
			usleep(10000);
			continue;
		}
		buf = (char *)buf + got;
		len -= got;
	}
}

static long read_all(int fd)
{
	long got;

	while ((got = read(fd, reply.data + reply.len, ROOM - reply.len)) > 0)
		reply.len += got;

	got = checked(got);
	close(fd);

	return got;
}

static long put(const char *name, const char *bytes, size_t len, int flags)
{
	int fd = open(name, O_WRONLY | O_TRUNC | flags, 0755);
	long result;

	if (fd < 0)
		return -errno;

	result = checked(write(fd, bytes, len));
	close(fd);

	return result;
}

/* Run a script, and return its status and all that it prints. */
static long shell(const char *script)
{
	int ends[2], status;
	pid_t child;

	if (pipe2(ends, O_CLOEXEC))
		return -errno;

	child = fork();
	if (!child) {
		dup2(open("/dev/null", O_RDONLY), 0);
		dup2(ends[1], 1);
		dup2(ends[1], 2);
		execl("/bin/sh", "sh", "-c", script, NULL);
		_exit(127);
	}

	close(ends[1]);
	read_all(ends[0]);
	if (child < 0 || waitpid(child, &status, 0) < 0)
		return -errno;

	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static __s64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Write the data in pieces of one size, and return how many ns that took. */
static __s64 burst(int fd, size_t size, size_t len)
{
	__s64 start = now_ns();
	size_t at;

	for (at = 0; at < len; at += size)
		if (write(fd, data + at, size) < 0)
			return -errno;

	return now_ns() - start;
}

/* Write with the nth allocation failing. The data says if it came to that. */
static long starve(int nth, size_t len)
{
	int fd = open(path, O_WRONLY);
	int knob = open("/proc/thread-self/fail-nth", O_RDWR);
	char number[16];
	long result;

	if (fd < 0 || knob < 0)
		return -errno;

	snprintf(number, sizeof(number), "%d", nth);
	if (write(knob, number, strlen(number)) < 0)
		return -errno;

	result = checked(write(fd, data, len));
	reply.len = pread(knob, reply.data, sizeof(number), 0);
	if (write(knob, "0", 1) < 0 || reply.len < 0)
		abort();

	close(knob);
	close(fd);

	return result;
}

/*
 * Look for a file the moment that a misc device is announced, ahead of the
 * process that adds it. Return a pipe that will say whether it was there.
 */
static long listen_for_misc(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int ends[2], events = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT);
	struct sched_param urgent = { .sched_priority = 1 };
	cpu_set_t all, one;

	CPU_ZERO(&one);
	CPU_SET(0, &one);
	if (events < 0 || bind(events, (void *)&address, sizeof(address)) ||
	    pipe2(ends, O_CLOEXEC) || sched_getaffinity(0, sizeof(all), &all) ||
	    sched_setaffinity(0, sizeof(one), &one))
		return -errno;

	if (!fork()) {
		sched_setscheduler(0, SCHED_FIFO, &urgent);
		while (read(events, data, ROOM) > 0 &&
		       (strncmp(data, "add@", 4) || !strstr(data, "/misc/")))
			;
		dprintf(ends[1], access(path, F_OK) ? "missing" : "found");
		sched_setaffinity(getppid(), sizeof(all), &all);
		_exit(0);
	}

	close(events);
	close(ends[1]);
	usleep(50000);

	return ends[0];
}

/* Write the data with splice() from a pipe, or with sendfile() from a file. */
static long splice_to(int fd, int from_file, size_t len)
{
	int ends[2];
	long result;
	off_t start = 0;

	if (from_file) {
		ends[0] = memfd_create("data", MFD_CLOEXEC);
		ends[1] = dup(ends[0]);
	} else if (pipe2(ends, O_CLOEXEC)) {
		return -errno;
	}

	result = checked(write(ends[1], data, len));
	if (result >= 0)
		result = checked(from_file ? sendfile(fd, ends[0], &start, len) :
					     splice(ends[0], NULL, fd, NULL, len, 0));
	close(ends[0]);
	close(ends[1]);

	return result;
}

static void on_alarm(int number)
{
	(void)number;
}

/* Have a signal interrupt our system calls every so often, or never for 0. */
static long alarm_every(int ms)
{
	struct itimerval timer = { { 0, 1000 * ms }, { 0, 1000 * ms } };
	struct sigaction action = { .sa_handler = on_alarm };

	return checked(sigaction(SIGALRM, &action, NULL) || setitimer(ITIMER_REAL, &timer, NULL));
}

static __s64 serve(const struct request *rq)
{
	struct pollfd watched = { .fd = rq->arg[0], .events = rq->arg[1] };
	int fd = rq->arg[0];
	long result;

	switch (rq->op) {
	case OPEN:
		return checked(open(path, rq->arg[0] | O_CLOEXEC));
	case CLOSE:
		return checked(close(fd));
	case READ:
		result = checked(read(fd, reply.data, rq->arg[1]));
		reply.len = result < 0 ? 0 : result;
		return result;
	case WRITE:
		return checked(write(fd, data, rq->data_len));
	case GET:
		fd = open(path, O_RDONLY);
		return fd < 0 ? -errno : read_all(fd);
	case PUT:
		return put(path, data, rq->data_len, rq->arg[0]);
	case IOCTL:
		return checked(ioctl(fd, rq->arg[1], rq->arg[2]));
	case POLL:
		return poll(&watched, 1, rq->arg[2]) < 0 ? -errno : watched.revents;
	case SHELL:
		return shell(data);
	case BURST:
		return burst(fd, rq->arg[1], rq->data_len);
	case STARVE:
		return starve(rq->arg[0], rq->data_len);
	case SEEK:
		return checked(lseek(fd, rq->arg[1], rq->arg[2]));
	case FSYNC:
		return checked(fsync(fd));
	case LISTEN:
		return listen_for_misc();
	case ALARM:
		return alarm_every(rq->arg[0]);
	case PREAD:
		result = checked(pread(fd, reply.data, rq->arg[1], rq->arg[2]));
		reply.len = result < 0 ? 0 : result;
		return result;
	case PWRITE:
		return checked(pwrite(fd, data, rq->data_len, rq->arg[1]));
	case SPLICE:
		return splice_to(fd, rq->arg[1], rq->data_len);
	default:
		return -EINVAL;
	}
}

int main(int argc, char **argv)
{
	int port = argc == 2 ? open(argv[1], O_RDWR | O_CLOEXEC) : -1;
	struct request rq;
	size_t at, len;

	if (port < 0) {
		perror("agent: cannot open the port");
		return 1;
	}

	/* An empty reply says that the board is up. */
	for (;;) {
		len = 2 * sizeof(__s64) + reply.len;
		for (at = 0; at < len;) {
			ssize_t sent = write(port, (char *)&reply + at, len - at);

			at += sent > 0 ? sent : 0;
		}

		receive(port, &rq, sizeof(rq));
		if (rq.path_len >= sizeof(path) || rq.data_len >= sizeof(data))
			return 1;

		receive(port, path, rq.path_len);
		receive(port, data, rq.data_len);
		path[rq.path_len] = '\0';
		data[rq.data_len] = '\0';

		reply.len = 0;
		reply.result = serve(&rq);

		/* As init, we inherit whatever scripts left in the background. */
		while (waitpid(-1, NULL, WNOHANG) > 0)
			;
	}
}
