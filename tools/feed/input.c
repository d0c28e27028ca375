// SPDX-License-Identifier: GPL-2.0-only
/*
 * Receive values without blocking the main loop.
 *
 * poll() cannot wait for a sysfs file, and reading a DS18B20 takes 750 ms. So
 * each source that may block has a reader thread. The thread sleeps until the
 * main thread posts a request, reads the source, and sends the value through a
 * pipe. Standard input can be polled, so the main thread reads it.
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

/* Give each "-" source the newest matching line. @too_long marks a single, incomplete line. */
static void distribute(struct feed *feed, const char *lines, size_t len, bool too_long)
{
	struct value value;

	for_each_source(feed, source) {
		if (source->kind != SOURCE_STDIN)
			continue;

		value_select(&value, source, lines, len);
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
	static bool skipping;	/* the rest of a line that was too long */
	static size_t len;
	ssize_t count = read(STDIN_FILENO, buf + len, sizeof(buf) - len);
	char *start = buf, *end, *newline;

	if (count < 0 && (errno == EAGAIN || errno == EINTR))
		return true;

	if (count <= 0) {
		if (count < 0)
			warn("cannot read standard input");
		else if (len)
			distribute(feed, buf, len, false);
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
		distribute(feed, start, newline + 1 - start, false);
		start = newline + 1;
	} else if (end - start == sizeof(buf)) {
		distribute(feed, buf, sizeof(buf), true);
		skipping = true;
		start = end;
	}

	len = end - start;
	memmove(buf, start, len);

	return true;
}
