// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: the main loop. It sleeps in poll() until an output (a row of digits or an LED)
 * is due for an update, or until a source (such as a sensor) delivers a value.
 */
#include <err.h>
#include <errno.h>
#include <linux/netlink.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "feed.h"

enum { FD_SIGNALS, FD_TIMER, FD_CLOCK_SET, FD_UEVENTS, FD_READERS, FD_STDIN, NUM_FDS };

static int open_timer(clockid_t clock)
{
	int fd = timerfd_create(clock, TFD_NONBLOCK);

	if (fd < 0)
		err(EXIT_FAILURE, "timerfd_create");

	return fd;
}

static void set_timer(int fd, int64_t when, int flags)
{
	struct itimerspec spec = {
		.it_value.tv_sec = when / 1000,
		.it_value.tv_nsec = when % 1000 * 1000000,
	};

	timerfd_settime(fd, TFD_TIMER_ABSTIME | flags, &spec, NULL);
}

/* Return a descriptor that becomes readable when the system's clock is set. */
static int open_clock_watch(void)
{
	int fd = open_timer(CLOCK_REALTIME);

	/* A time of 0 never expires. Setting the clock still makes read() fail with ECANCELED. */
	set_timer(fd, 0, TFD_TIMER_CANCEL_ON_SET);

	return fd;
}

static void handle_clock_set(struct feed *feed, int fd)
{
	uint64_t ticks;

	if (read(fd, &ticks, sizeof(ticks)) < 0 && errno == ECANCELED)
		for_each_output(feed, output)
			schedule_refresh(output);
}

/* Return a socket for uevents, or -1. Without it, a rebind is only noticed at the next update. */
static int open_uevents(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);

	if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof(address))) {
		close(fd);
		return -1;
	}

	return fd;
}

static void handle_uevent(struct feed *feed, int fd)
{
	char action[5];

	/* An error means that events were dropped, and one of those may have been a bind. */
	if (recv(fd, action, sizeof(action), 0) >= 0 && memcmp(action, "bind@", sizeof(action)))
		return;

	for_each_output(feed, output)
		if (!output_is_connected(output))
			schedule_refresh(output);
}

/* Mark the standard-input sources as ended. Each shows its last value for one more turn. */
static void handle_end_of_input(struct feed *feed)
{
	for_each_source(feed, source) {
		if (source->kind != SOURCE_STDIN)
			continue;

		source->ended = true;
		if (source->output->current == source)
			schedule_refresh(source->output);
	}
}

static bool all_sources_finished(const struct feed *feed)
{
	for_each_source(feed, source)
		if (!source->finished)
			return false;

	return true;
}

/* Run until a signal arrives or all sources have finished. Return the exit status. */
int run_feed(struct feed *feed)
{
	struct pollfd fds[NUM_FDS];
	int status = EXIT_SUCCESS;

	/* This must come first, so that the reader threads inherit the signal mask. */
	fds[FD_SIGNALS].fd = open_signals();
	fds[FD_TIMER].fd = open_timer(CLOCK_BOOTTIME);
	fds[FD_CLOCK_SET].fd = open_clock_watch();
	fds[FD_UEVENTS].fd = open_uevents();
	fds[FD_READERS].fd = input_start_readers(feed);
	fds[FD_STDIN].fd = -1;

	for (int i = 0; i < NUM_FDS; i++)
		fds[i].events = POLLIN;
	for_each_source(feed, source)
		if (source->kind == SOURCE_STDIN)
			fds[FD_STDIN].fd = STDIN_FILENO;
	for_each_output(feed, output)
		output_claim(output);

	for (;;) {
		/* Setting the timer also clears its previous expiry. */
		set_timer(fds[FD_TIMER].fd, schedule_run(feed), 0);
		if (all_sources_finished(feed))
			break;

		if (poll(fds, NUM_FDS, -1) < 0) {
			if (errno == EINTR)
				continue;
			warn("poll");
			status = EXIT_FAILURE;
			break;
		}

		if (fds[FD_SIGNALS].revents)
			break;
		if (fds[FD_CLOCK_SET].revents)
			handle_clock_set(feed, fds[FD_CLOCK_SET].fd);
		if (fds[FD_UEVENTS].revents)
			handle_uevent(feed, fds[FD_UEVENTS].fd);
		if (fds[FD_READERS].revents)
			input_receive(fds[FD_READERS].fd);
		if (fds[FD_STDIN].revents && !input_read_stdin(feed)) {
			fds[FD_STDIN].fd = -1;
			handle_end_of_input(feed);
		}
	}

	for_each_output(feed, output)
		output_restore(output);

	return status;
}
