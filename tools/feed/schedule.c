// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: decide what each output (a row of digits or an LED) shows, and when.
 *
 * The sources of an output, such as sensors and clocks, take turns. A turn starts by reading
 * the source, and its time counts from when the value is shown. If the value expires during the
 * turn, as when a clock ticks, the source is read again. If an output has only one source, the
 * turn restarts every time a value is shown.
 */
#include <errno.h>

#include "feed.h"

/* The default length of a turn, for an output with one source and with several */
#define ONE_SOURCE_TURN_MS	1000
#define ROTATION_TURN_MS	3000
/* The driver is told to show dashes if an update is this late, as when the program was killed. */
#define GRACE_MS		3000
/* A read fails after this time. It is below GRACE_MS, so a stuck read causes no late update. */
#define READ_TIMEOUT_MS		2500
/* The delay before a failed read or write is tried again */
#define RETRY_MS		1000
/* Keep the previous value through this many failed reads in a row. A DHT11 fails often. */
#define TOLERATED_FAILURES	4

static int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static void start_turn(struct output *output, int64_t now)
{
	const struct value *value = &output->current->value;
	int64_t length = output->every;

	output->last_turn = output->current->ended;

	if (output->num_sources > 1) {
		int64_t scroll = output_scroll_time(output, value->text);

		length = length ?: ROTATION_TURN_MS;
		output->turn_length = scroll > length ? scroll : length;
		output->turn_end = now + output->turn_length;
	} else if (value->period && (!length || value->period <= length)) {
		/* Update a clock at each tick, unless --every is shorter than a tick. */
		output->turn_length = value->period;
		output->turn_end = value->valid_until;
	} else {
		output->turn_length = length ?: ONE_SOURCE_TURN_MS;
		output->turn_end = now + output->turn_length;
	}
}

/* Show the value that the current source has, and work out when the next update is due. */
static void show(struct output *output)
{
	struct source *source = output->current;
	int64_t now;
	bool shown;

	report_problem(source);
	shown = output_show(output, source);
	now = now_ms();

	/*
	 * turn_length is 0 until the turn's first value is shown. Retrying a failed
	 * write must not restart the turn, or the source could never finish.
	 */
	if (!output->turn_length || (output->num_sources == 1 && shown))
		start_turn(output, now);
	output_set_timeout(output, earlier(output->turn_length, source->value.period ?: NEVER) +
				   GRACE_MS);

	output->waiting = false;
	output->due = earlier(output->turn_end, source->value.valid_until);
	if (!shown)
		output->due = earlier(output->due, now + RETRY_MS);
}

/* Read the current source again and show it, now or when its reader thread answers. */
void schedule_refresh(struct output *output)
{
	struct source *source = output->current;

	if (!source_may_block(source)) {
		source_read(source, &source->value);
		show(output);
		return;
	}

	/* A read that timed out earlier may still be running. */
	if (!source->read_pending)
		sem_post(&source->request);
	source->read_pending = true;

	/* While the output waits, output->due is the deadline for the read. */
	if (!output->waiting)
		output->due = now_ms() + READ_TIMEOUT_MS;
	output->waiting = true;
}

/* Record the result of a read, and update the output if it is this source's turn. */
void schedule_store(struct source *source, const struct value *value)
{
	if (value->problem != READ_FAILED)
		source->failures = 0;

	if (value->problem == READ_FAILED && source->failures < TOLERATED_FAILURES) {
		source->failures++;
		source->value.valid_until = now_ms() + RETRY_MS;
	} else {
		source->value = *value;
	}

	if (source->output->current == source)
		show(source->output);
}

static void next_turn(struct feed *feed, struct output *output)
{
	struct source *source = output->current ?: feed->sources_end - 1;

	if (output->last_turn)
		source->finished = true;

	/* Go to the output's next source. Even a finished source gets turns, as dashes or 0:00. */
	do {
		source = source + 1 < feed->sources_end ? source + 1 : feed->sources;
	} while (source->output != output);

	output->current = source;
	output->turn_length = 0;
	output->last_turn = false;
	schedule_refresh(output);
}

static void handle_due_output(struct feed *feed, struct output *output)
{
	struct value timed_out;

	if (output->waiting) {
		value_set_error(&timed_out, -ETIMEDOUT);
		schedule_store(output->current, &timed_out);
	} else if (now_ms() >= output->turn_end) {
		next_turn(feed, output);
	} else {
		schedule_refresh(output);
	}
}

/* Update the outputs that are due, and return the time at which the next output is due. */
int64_t schedule_run(struct feed *feed)
{
	int64_t next = NEVER;

	for_each_output(feed, output) {
		if (now_ms() >= output->due)
			handle_due_output(feed, output);
		next = earlier(next, output->due);
	}

	return next;
}
