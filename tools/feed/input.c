// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: read the sources (sensors, files and standard input) without blocking.
 *
 * poll() cannot wait for a slow sysfs read, and a DS18B20 thermometer takes 750 ms. So each
 * source that may block has a reader thread. The thread sleeps until the main thread posts a
 * request, reads the source, and sends the value through a pipe. Standard input can be polled,
 * so the main thread reads it.
 */
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "feed.h"

/* A reader keeps two buffers of INPUT_SIZE bytes on its stack. musl's default is too small. */
#define READER_STACK	(8 * INPUT_SIZE)

struct message {
	struct source *source;
	struct value value;
};

static_assert(sizeof(struct message) <= PIPE_BUF, "the readers' messages must not interleave");

static int message_pipe[2];

static void *reader(void *source)
{
	struct message message = { .source = source };

	for (;;) {
		if (sem_wait(&message.source->request))
			continue;

		source_read(message.source, &message.value);
		if (write(message_pipe[1], &message, sizeof(message)) < 0)
			err(EXIT_FAILURE, "cannot pass on a reading");
	}

	return NULL;
}

/* Start the reader threads, and return the descriptor for input_receive(). */
int input_start_readers(struct feed *feed)
{
	pthread_attr_t attr;
	pthread_t thread;

	if (pipe(message_pipe))
		err(EXIT_FAILURE, "pipe");

	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, READER_STACK);

	for_each_source(feed, source) {
		if (!source_may_block(source))
			continue;

		sem_init(&source->request, 0, 0);
		errno = pthread_create(&thread, &attr, reader, source);
		if (errno)
			err(EXIT_FAILURE, "cannot start a thread to read %s", source->name);
	}

	return message_pipe[0];
}

/* Take one value from a reader thread, and pass it to the scheduler. */
void input_receive(int fd)
{
	struct message message;

	if (read(fd, &message, sizeof(message)) != sizeof(message))
		return;

	message.source->read_pending = false;
	schedule_store(message.source, &message.value);
}

/*
 * Give each standard-input source the newest of @lines that passes its --match. If @too_long is
 * set, @lines is the start of a single line that does not fit in the buffer.
 */
static void deliver_lines(struct feed *feed, const char *lines, size_t len, bool too_long)
{
	struct value value;

	for_each_source(feed, source) {
		if (source->kind != SOURCE_STDIN)
			continue;

		value_set_input(&value, source, lines, len);
		if (value.problem == NO_MATCH)
			continue;

		if (too_long)
			value_clear(&value, TOO_LONG);
		else if (source->max_age)
			value.valid_until = now_ms() + source->max_age;
		schedule_store(source, &value);
	}
}

/*
 * Read what standard input has now, and return false when it has ended. Only the
 * newest line is parsed and shown, so the feed cannot fall behind a fast writer.
 */
bool input_read_stdin(struct feed *feed)
{
	static char buf[INPUT_SIZE];
	static bool skipping;	/* discarding the rest of a line that was too long */
	static size_t len;	/* bytes of an incomplete line at the start of buf */
	ssize_t count = read(STDIN_FILENO, buf + len, sizeof(buf) - len);
	char *start = buf, *end, *newline;

	if (count < 0 && (errno == EAGAIN || errno == EINTR))
		return true;

	if (count <= 0) {
		if (count < 0)
			warn("cannot read standard input");
		else if (len)
			deliver_lines(feed, buf, len, false);
		return false;
	}

	end = buf + len + count;
	if (skipping) {
		newline = memchr(buf, '\n', count);
		skipping = !newline;
		start = newline ? newline + 1 : end;
	}

	newline = memrchr(start, '\n', end - start);
	if (newline) {
		deliver_lines(feed, start, newline + 1 - start, false);
		start = newline + 1;
	} else if (end - start == sizeof(buf)) {
		deliver_lines(feed, buf, sizeof(buf), true);
		skipping = true;
		start = end;
	}

	len = end - start;
	memmove(buf, start, len);

	return true;
}
