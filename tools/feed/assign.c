// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-feed: assign the sources (such as sensors) on the command line to outputs. --line
 * selects a row of digits as the output for the sources after it, and --led selects an LED.
 */
#include <err.h>
#include <string.h>

#include "feed.h"

/* Return the output for a --line or --led option. @previous is the output selected before. */
struct output *select_output(struct feed *feed, struct output *previous, const char *name,
			     bool is_led)
{
	struct output *output;

	/* feed->outputs[0] is for the sources that come before any --line or --led. */
	for (output = feed->outputs + 1; output < feed->outputs_end; output++)
		if (output->is_led == is_led && !strcmp(output->name, name))
			return output;

	/* Of several --line options with no source between them, the last one counts. */
	if (previous != feed->outputs && !previous->is_led && !is_led && !previous->num_sources)
		output = previous;
	else
		feed->outputs_end++;

	output->name = name;
	output->is_led = is_led;

	return output;
}

void move_sources(struct feed *feed, struct output *from, struct output *to)
{
	for_each_source(feed, source)
		if (source->output == from)
			source->output = to;

	to->num_sources += from->num_sources;
	from->num_sources = 0;
}

void drop_unused_outputs(struct feed *feed)
{
	struct output *dest = feed->outputs;

	for_each_output(feed, output) {
		if (!output->num_sources)
			continue;

		*dest = *output;
		for_each_source(feed, source)
			if (source->output == output)
				source->output = dest;
		dest++;
	}
	feed->outputs_end = dest;
}

/* Finish the outputs after the last option. @every is the default for an output's --every. */
void finish_outputs(struct feed *feed, int64_t every)
{
	struct output *default_line = feed->outputs, *line = default_line;
	int num_lines = 0;

	for_each_output(feed, output) {
		output->every = output->every ?: every;
		if (output != default_line && !output->is_led) {
			line = output;
			num_lines++;
		}
	}

	/* A single --line also applies to the sources before it. */
	if (num_lines == 1)
		move_sources(feed, default_line, line);

	for_each_output(feed, output) {
		if (output == default_line || output->num_sources)
			continue;
		if (output->is_led)
			errx(EXIT_USAGE, "--led %s needs a source after it", output->name);
		if (feed->mode == MODE_FEED)
			warnx("no source follows --line %s, so it is not used", output->name);
	}

	if (feed->mode == MODE_FEED) {
		drop_unused_outputs(feed);
	} else {
		/* --notice and --test use a single line. */
		feed->outputs = line;
		feed->outputs_end = line + 1;
	}
}
