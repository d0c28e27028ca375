// SPDX-License-Identifier: GPL-2.0-only
/* seglcd-feed: format what a source, such as a sensor, has read, or report why that failed. */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "feed.h"

void value_clear(struct value *value, enum problem problem)
{
	value->problem = problem;
	value->text[0] = '\0';
	value->valid_until = NEVER;
	value->period = 0;
}

/* Record that a read failed with the negative errno value @error. */
void value_set_error(struct value *value, int error)
{
	bool missing = error == -ENOENT || error == -ENOTDIR;

	value_clear(value, missing ? MISSING : READ_FAILED);
	if (!missing)
		snprintf(value->text, sizeof(value->text), "%s", strerror(-error));
}

void value_set_number(struct value *value, const struct source *source, double number,
		      const char *default_format)
{
	value_clear(value, NO_PROBLEM);
	value->number = number * source->scale + source->offset;

	if (!isfinite(value->number) ||
	    !format_number(value->text, sizeof(value->text), source->format ?: default_format,
			   value->number))
		value_clear(value, OUT_OF_RANGE);
}

/* Parse "on" or "true" as 1, and "off" or "false" as 0. Return false for any other text. */
static bool parse_switch(const char *text, double *number)
{
	bool on = !strcasecmp(text, "on") || !strcasecmp(text, "true");

	*number = on;

	return on || !strcasecmp(text, "off") || !strcasecmp(text, "false");
}

/* Set @value from @text, which must have no control characters. Parse a number if required. */
void value_set_text(struct value *value, const struct source *source, const char *text)
{
	char truncated[MAX_TEXT + 1];
	double number = 0;

	value_clear(value, *text ? NO_PROBLEM : NO_TEXT);
	if (value->problem)
		return;

	if (!source->numeric) {
		snprintf(truncated, sizeof(truncated), "%.*s", MAX_TEXT, text);
		snprintf(value->text, sizeof(value->text), source->format ?: "%s", truncated);
		return;
	}

	if (!source->output->is_led || !parse_switch(text, &number))
		value->problem = parse_reading(text, &number);

	if (value->problem)
		snprintf(value->text, sizeof(value->text), "%.40s", text);
	else
		value_set_number(value, source, number, "%.10g");
}

/* Take the value from up to INPUT_SIZE bytes of a file or of standard input. */
void value_set_input(struct value *value, const struct source *source, const char *input,
		     size_t len)
{
	char text[INPUT_SIZE + 1];

	value_clear(value, select_value(&source->selector, input, len,
					source->kind == SOURCE_STDIN, text));
	if (!value->problem)
		value_set_text(value, source, text);
}

/* Print why @source has no value, once for each type of problem. */
void report_problem(struct source *source)
{
	static const char *const messages[] = {
		[MISSING] = "is missing",
		[READ_FAILED] = "cannot be read",
		[STALE] = "is older than --max-age",
		[NO_TEXT] = "is empty",
		[TOO_LONG] = "has a line or a JSON object of more than 65535 bytes",
		[NO_MATCH] = "has no line that starts with that word",
		[NO_FIELD] = "has fewer words than --field asks for",
		[NO_KEY] = "has no number or string under that key",
		[BAD_JSON] = "is not a complete JSON object",
		[JSON_TOO_DEEP] = "has JSON that is nested more than 32 levels deep",
		[NOT_A_NUMBER] = "is not a number",
		[AMBIGUOUS_COMMA] = "has a comma that could be a thousands separator",
		[OUT_OF_RANGE] = "is too large to show",
	};
	const struct selector *selector = &source->selector;
	enum problem problem = source->value.problem;
	char detail[64] = "";

	if (!messages[problem] || source->warned & BIT(problem))
		return;
	source->warned |= BIT(problem);

	if (source->value.text[0])
		snprintf(detail, sizeof(detail), " (%.50s)", source->value.text);

	/* Some terminals treat bytes above 127 as control characters. */
	for (char *c = detail; *c; c++)
		if (!isprint((unsigned char)*c))
			*c = '?';

	warnx("%s%s%s%s%s %s%s, so %s", source->kind == SOURCE_STDIN ? "the input" : source->name,
	      selector->match ? " --match " : "", selector->match ?: "",
	      selector->key ? " --key " : "", selector->key ?: "", messages[problem], detail,
	      source->output->is_led ? "the LED is off" : "it shows dashes");
}
