// SPDX-License-Identifier: GPL-2.0-only
/* seglcd-feed: parse and check the command line. A usage error exits with status 2. */
#include <err.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feed.h"

/* The limits in seconds: one for --every and --notice, and one for --max-age */
#define MAX_SECONDS	9999
#define MAX_AGE		9999999

/* Sets of source kinds. STREAMS provide lines of text. NUMBERS can give a number. */
#define SENSORS		(BIT(SOURCE_CPU) | BIT(SOURCE_HWMON) | BIT(SOURCE_IIO))
#define STREAMS		(BIT(SOURCE_FILE) | BIT(SOURCE_STDIN))
#define NUMBERS		(SENSORS | STREAMS | BIT(SOURCE_COUNTDOWN))

static const char usage[] =
	"usage: seglcd-feed [--every SECONDS] [--line LABEL | --led NAME] SOURCE [OPTION...]...\n"
	"       seglcd-feed [--line LABEL] --notice SECONDS TEXT\n"
	"       seglcd-feed [--line LABEL] [--every SECONDS] --test\n"
	"       seglcd-feed --list\n"
	"\n"
	"Sources:\n"
	"  cpu, time, ip, hwmon:NAME/temp1, iio:NAME/CHANNEL, file:PATH, text:WORDS,\n"
	"  countdown:SECONDS, or - for standard input. --list shows this machine's sensors.\n"
	"\n"
	"Where sources are shown:\n"
	"  --line LABEL       show the following sources on this line of digits\n"
	"  --led NAME         show the following sources on this icon or bar\n"
	"  --every SECONDS    with several sources, how long each is shown; with one source,\n"
	"                     how often it is read. Repeat it after --line or --led to\n"
	"                     give that output its own time\n"
	"\n"
	"Options that follow a source, and apply to that source:\n"
	"  --scale FACTOR     multiply the number\n"
	"  --offset NUMBER    then add this\n"
	"  --format FORMAT    print it like this, as in %.1fV\n"
	"  --range LO:HI      the numbers at which an LED is off and fully on\n"
	"\n"
	"Options that follow file:PATH, or - for standard input:\n"
	"  --match WORD       use only input lines that start with this word\n"
	"  --field N          use the Nth word\n"
	"  --key NAME         use this member of a JSON object; a.b is a nested member\n"
	"  --max-age SECONDS  show dashes once the input is this old\n";

enum {
	OPT_SOURCE = 1,		/* getopt_long() returns this for a non-option argument */
	OPT_HELP = 'h',
	OPT_LINE = 256, OPT_LED, OPT_EVERY, OPT_NOTICE, OPT_TEST, OPT_LIST,
	/* These apply to the previous source. */
	OPT_SCALE, OPT_OFFSET, OPT_FORMAT, OPT_RANGE,
	/* These apply only to STREAMS, and must stay last. */
	OPT_MATCH, OPT_FIELD, OPT_KEY, OPT_MAX_AGE,
};

static const struct option options[] = {
	{ "help", no_argument, NULL, OPT_HELP },
	{ "line", required_argument, NULL, OPT_LINE },
	{ "led", required_argument, NULL, OPT_LED },
	{ "every", required_argument, NULL, OPT_EVERY },
	{ "notice", required_argument, NULL, OPT_NOTICE },
	{ "test", no_argument, NULL, OPT_TEST },
	{ "list", no_argument, NULL, OPT_LIST },
	{ "scale", required_argument, NULL, OPT_SCALE },
	{ "offset", required_argument, NULL, OPT_OFFSET },
	{ "format", required_argument, NULL, OPT_FORMAT },
	{ "range", required_argument, NULL, OPT_RANGE },
	{ "match", required_argument, NULL, OPT_MATCH },
	{ "field", required_argument, NULL, OPT_FIELD },
	{ "key", required_argument, NULL, OPT_KEY },
	{ "max-age", required_argument, NULL, OPT_MAX_AGE },
	{}
};

static bool is_kind(const struct source *source, unsigned int kinds)
{
	return BIT(source->kind) & kinds;
}

static double get_number(const char *option, const char *text)
{
	double number;

	if (!parse_plain_number(text, &number))
		errx(EXIT_USAGE, "--%s takes a number, not '%s'", option, text);

	return number;
}

/*
 * Parse a time in seconds, and round it to milliseconds. The result must be at least 10 ms.
 * The whole part of the time must be at most @max.
 */
static int64_t get_milliseconds(const char *option, const char *text, int max)
{
	double seconds;

	if (!parse_plain_number(text, &seconds) || seconds < 0.0095 || seconds >= max + 1)
		errx(EXIT_USAGE, "--%s takes from 0.01 to %d seconds, not '%s'", option, max, text);

	return seconds * 1000 + 0.5;
}

static void set_range(struct source *source, const char *text)
{
	const char *end = parse_number(text, &source->low);

	if (!end || *end != ':' || !parse_plain_number(end + 1, &source->high) ||
	    source->low == source->high)
		errx(EXIT_USAGE, "--range takes two different numbers, as in 0:100, not '%s'",
		     text);
	if (!source->output->is_led)
		errx(EXIT_USAGE, "--range is for an LED; put --led NAME before %s", source->name);
}

static void set_source_option(struct source *source, const struct option *option, const char *text)
{
	struct selector *selector = &source->selector;
	const char *name = option->name;

	if ((option->val == OPT_SCALE || option->val == OPT_OFFSET) && !is_kind(source, NUMBERS))
		errx(EXIT_USAGE, "%s has no number for --%s", source->name, name);
	if (option->val >= OPT_MATCH && !is_kind(source, STREAMS))
		errx(EXIT_USAGE, "--%s is for file: and -, not for %s", name, source->name);
	if (option->val != OPT_FORMAT && !*text)
		errx(EXIT_USAGE, "--%s needs a value", name);

	switch (option->val) {
	case OPT_SCALE:
		source->scale = get_number(name, text);
		source->numeric = true;
		break;
	case OPT_OFFSET:
		source->offset = get_number(name, text);
		source->numeric = true;
		break;
	case OPT_FORMAT:
		source->format = text;
		break;
	case OPT_RANGE:
		set_range(source, text);
		break;
	case OPT_MATCH:
		selector->match = text;
		break;
	case OPT_FIELD:
		selector->field = strlen(text) <= 5 && !text[strspn(text, DIGITS)] ? atoi(text) : 0;
		if (!selector->field)
			errx(EXIT_USAGE, "--field takes a word's number, from 1, not '%s'", text);
		break;
	case OPT_KEY:
		selector->key = text;
		break;
	case OPT_MAX_AGE:
		source->max_age = get_milliseconds(name, text, MAX_AGE);
		break;
	}
}

/* Check that a source's options fit together, and decide whether its input must be a number. */
static void check_source(struct source *source)
{
	bool suits_source;
	char conversion;

	if (source->selector.field && source->selector.key)
		errx(EXIT_USAGE, "%s can have --field or --key, but not both", source->name);

	if (source->output->is_led && is_kind(source, BIT(SOURCE_TIME) | BIT(SOURCE_IP)))
		errx(EXIT_USAGE, "an LED needs a number, so it cannot show %s", source->name);
	if (source->output->is_led && source->format)
		errx(EXIT_USAGE, "an LED shows no text, so use --range instead of --format");

	source->numeric |= source->output->is_led || is_kind(source, SENSORS);
	if (!source->format || source->kind == SOURCE_TIME)
		return;

	conversion = format_conversion(source->format);
	/* %s suits a source that need not be a number. %f needs a source that can be one. */
	suits_source = conversion == 's' ? !source->numeric : is_kind(source, NUMBERS);
	if (!conversion || !suits_source)
		errx(EXIT_USAGE,
		     "the format of %s needs one conversion, as in '%s', and %%%% for a percent sign; got '%s'",
		     source->name, is_kind(source, NUMBERS) ? "%.1fV" : "IP %s", source->format);

	source->numeric = conversion != 's';
}

static void set_mode(struct feed *feed, enum mode mode)
{
	if (feed->mode && feed->mode != mode)
		errx(EXIT_USAGE, "give only one of these: sources, --notice, --test or --list");

	feed->mode = mode;
}

void parse_options(struct feed *feed, int argc, char **argv)
{
	struct source *source = NULL;
	struct output *output;
	int option, index, num_every = 0;
	int64_t every = 0;

	feed->sources = allocate(argc, sizeof(*feed->sources));
	feed->sources_end = feed->sources;
	feed->outputs = allocate(argc, sizeof(*feed->outputs));
	feed->outputs_end = feed->outputs + 1;
	/* The first output is /dev/linedisp. It gets the sources before any --line or --led. */
	output = feed->outputs;
	output->name = "linedisp";

	while ((option = getopt_long(argc, argv, "-:h", options, &index)) != -1) {
		switch (option) {
		case OPT_HELP:
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		case OPT_SOURCE:
			source = feed->sources_end++;
			source_init(source, optarg);
			source->output = output;
			output->num_sources++;
			set_mode(feed, MODE_FEED);
			break;
		case OPT_LINE:
		case OPT_LED:
			output = select_output(feed, output, optarg, option == OPT_LED);
			break;
		case OPT_EVERY:
			every = get_milliseconds("every", optarg, MAX_SECONDS);
			output->every = every;
			num_every++;
			break;
		case OPT_NOTICE:
			if (optind >= argc)
				errx(EXIT_USAGE, "--notice takes the seconds and a text");
			feed->notice_length = get_milliseconds("notice", optarg, MAX_SECONDS);
			feed->notice = argv[optind++];
			set_mode(feed, MODE_NOTICE);
			break;
		case OPT_TEST:
		case OPT_LIST:
			set_mode(feed, option == OPT_TEST ? MODE_TEST : MODE_LIST);
			break;
		case ':':
			errx(EXIT_USAGE, "%s needs a value", argv[optind - 1]);
		case '?':
			if (optopt > 0 && optopt < OPT_LINE)
				errx(EXIT_USAGE, "unknown option '-%c'; see 'seglcd-feed --help'",
				     optopt);
			errx(EXIT_USAGE, "unknown option '%s'; see 'seglcd-feed --help'",
			     argv[optind - 1]);
		default:
			if (!source)
				errx(EXIT_USAGE, "--%s belongs after the source that it is for",
				     options[index].name);
			set_source_option(source, &options[index], optarg);
		}
	}

	if (!feed->mode || optind < argc) {
		fputs(usage, stderr);
		exit(EXIT_USAGE);
	}

	for_each_source(feed, parsed)
		check_source(parsed);

	/*
	 * If --every was given only once, it is the default for all outputs. Otherwise the
	 * default is the --every that came before the first --line or --led, if any.
	 */
	finish_outputs(feed, num_every == 1 ? every : feed->outputs->every);
}
