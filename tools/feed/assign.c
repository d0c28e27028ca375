// SPDX-License-Identifier: GPL-2.0-only
/* Assign sources to outputs, as --line and --led ask. */
#include <err.h>
#include <string.h>

#include "feed.h"

/* Handle --line or --led, which follows the output @previous. */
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

/* Move all sources of @from to @to. */
void move_sources(struct feed *feed, struct output *from, struct output *to)
{
	for_each_source(feed, source)
		if (source->output == from)
			source->output = to;

	to->num_sources += from->num_sources;
	from->num_sources = 0;
}

/* Remove the outputs that have no sources. */
void drop_unused_outputs(struct feed *feed)
{
	struct output *kept = feed->outputs;

	for_each_output(feed, output) {
		if (!output->num_sources)
			continue;

		*kept = *output;
		for_each_source(feed, source)
			if (source->output == output)
				source->output = kept;
		kept++;
	}
	feed->outputs_end = kept;
}

/* Apply the rules that depend on the whole command line. @every is for outputs with none. */
void finish_outputs(struct feed *feed, int64_t every)
{
	struct output *first = feed->outputs, *line = first;
	int num_lines = 0;

	for_each_output(feed, output) {
		output->every = output->every ?: every;
		if (output != first && !output->is_led) {
			line = output;
			num_lines++;
		}
	}

	/* A single --line also applies to the sources before it. */
	if (num_lines == 1)
		move_sources(feed, first, line);

	for_each_output(feed, output) {
		if (output == first || output->num_sources)
			continue;
		if (output->is_led)
			errx(EXIT_USAGE, "--led %s needs a source after it", output->name);
		if (feed->mode == MODE_FEED)
			warnx("no source follows --line %s, so it is not used", output->name);
	}

	if (feed->mode == MODE_FEED) {
		drop_unused_outputs(feed);
	} else {
		feed->outputs = line;
		feed->outputs_end = line + 1;
	}
}
