// SPDX-License-Identifier: GPL-2.0-only
/* seglcd-feed: show readings on a segment LCD. See seglcd-feed(1). */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

/* Open /dev/null as any closed stdin, stdout or stderr, so that no other file gets that number. */
static void reserve_standard_fds(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDWR);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

/* Find each output (a row of digits or an LED). Exit if any output cannot be written. */
static void find_outputs(struct feed *feed)
{
	for_each_output(feed, output) {
		int fd = output_find(output) ? output_open(output) : -1;

		if (fd < 0)
			exit(EXIT_FAILURE);
		close(fd);

		/* Merge outputs that name the same device, such as by label and by path. */
		for (struct output *other = feed->outputs; other < output; other++) {
			if (other->is_led == output->is_led &&
			    !strcmp(other->device, output->device)) {
				move_sources(feed, output, other);
				close(output->dir);
				break;
			}
		}
	}
}

/* Show temporary text. The driver removes it when the file is closed, also after a kill. */
static int run_notice(struct feed *feed)
{
	char text[sizeof(BEGIN_NOTICE) + MAX_TEXT];
	int fd = output_open(feed->outputs), ret;

	if (fd < 0)
		return EXIT_FAILURE;

	clean_text(feed->notice, strlen(feed->notice));
	snprintf(text, sizeof(text), BEGIN_NOTICE "%.*s", MAX_TEXT, feed->notice);
	ret = write_line(fd, text);
	if (ret)
		errx(EXIT_FAILURE, "cannot write the notice: %s", strerror(-ret));

	poll(NULL, 0, feed->notice_length);

	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct feed feed = {};

	reserve_standard_fds();

	if (argc == 4 && !strcmp(argv[1], "--instance"))
		parse_instance(&feed, argv[2], argv[3]);
	else
		parse_options(&feed, argc, argv);

	if (feed.mode == MODE_LIST) {
		list_sources();
		return EXIT_SUCCESS;
	}

	find_outputs(&feed);

	if (feed.mode == MODE_NOTICE)
		return run_notice(&feed);
	if (feed.mode == MODE_TEST)
		return run_test(feed.outputs);

	drop_unused_outputs(&feed);

	return run_feed(&feed);
}
