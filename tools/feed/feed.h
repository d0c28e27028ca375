/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * seglcd-feed ("the feed") shows readings on a segment LCD. A source, such as a sensor or a
 * clock, produces a value. An output shows the value, and is either a line (a row of digits) or
 * an LED (an icon or bar graph). If an output has several sources, each is shown for one turn.
 *
 * Times are in milliseconds on CLOCK_BOOTTIME, which keeps counting during suspend. The
 * driver's timeout_ms, after which a line shows dashes, also keeps counting.
 */
#ifndef FEED_H
#define FEED_H

#include <semaphore.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "parse.h"

#define __printf(string, first) __attribute__((__format__(printf, string, first)))
#define BIT(n)		(1U << (n))

#define EXIT_USAGE	2
#define NEVER		INT64_MAX
/* The buffer size for a short sysfs attribute, or for the name of a file */
#define ATTR_SIZE	256

#define HWMON_DIRS	"/sys/class/hwmon/*"
#define IIO_DIRS	"/sys/bus/iio/devices/*"

/* This sequence begins a notice: temporary text that covers a line until the file is closed. */
#define BEGIN_NOTICE	"\033[?1049h"

struct value {
	enum problem problem;
	double number;			/* after --scale and --offset */
	char text[2 * MAX_TEXT + 100];	/* formatted, or the input that was rejected */
	int64_t valid_until;		/* when the source must be read again, or NEVER */
	int period;			/* the time between a clock's ticks, otherwise 0 */
};

/* Reading SOURCE_CPU to SOURCE_IP may block, so each such source has a reader thread. */
enum source_kind {
	SOURCE_CPU,
	SOURCE_HWMON,
	SOURCE_IIO,
	SOURCE_FILE,
	SOURCE_IP,
	SOURCE_STDIN,
	SOURCE_TEXT,
	SOURCE_TIME,
	SOURCE_COUNTDOWN,
};

struct source {
	/* From the command line, and constant once the feed runs */
	const char *name;		/* as typed */
	const char *argument;		/* the part of the name after the colon */
	enum source_kind kind;
	struct output *output;
	struct selector selector;
	const char *format;
	double scale, offset;
	double low, high;		/* --range; equal if it was not given */
	int64_t max_age;
	int64_t deadline;		/* when a countdown reaches zero */
	bool numeric;			/* the input must be a number */
	bool from_unit_name;		/* from systemd's %I, which turns - into / */

	/* Used only by the main thread */
	struct value value;
	unsigned int warned;		/* a bit for each problem that has been reported */
	unsigned int failures;		/* consecutive failed reads */
	bool read_pending;		/* the reader thread has not answered yet */
	bool ended;			/* the input has ended, or the countdown is at zero */
	bool finished;			/* ended, and shown for one more turn since */

	/* Used by the source's reader thread */
	sem_t request;
	bool warned_ambiguous;		/* reported that several sensors have this name */
};

#define NUM_SETTINGS	4

/* A sysfs attribute that the feed changes, and restores when it exits */
struct setting {
	const char *name;
	char saved[ATTR_SIZE];		/* the value to restore, or empty */
	char written[ATTR_SIZE];	/* the value that the feed last wrote, or empty */
};

struct output {
	const char *name;		/* as typed */
	bool is_led;
	int64_t every;			/* --every, or 0 */
	unsigned int num_sources;

	/* The device; see output.c */
	char device[ATTR_SIZE];		/* the name of its directory in sysfs */
	int dir;			/* that directory, or -1 while the device is missing */
	struct setting settings[NUM_SETTINGS];
	bool warned_missing, warned_write, warned_setting;

	/* The sources' turns; see schedule.c */
	struct source *current;
	int64_t turn_length;		/* 0 until the current source has been shown */
	int64_t turn_end;
	int64_t due;			/* when schedule_run() must look at this output again */
	bool waiting;			/* the current source is still being read */
	bool last_turn;			/* the source had ended when this turn began */
};

enum mode { MODE_NONE, MODE_FEED, MODE_NOTICE, MODE_TEST, MODE_LIST };

struct feed {
	enum mode mode;
	struct source *sources, *sources_end;
	struct output *outputs, *outputs_end;
	char *notice;
	int64_t notice_length;
};

#define for_each_source(feed, s) \
	for (struct source *s = (feed)->sources; s < (feed)->sources_end; s++)
#define for_each_output(feed, o) \
	for (struct output *o = (feed)->outputs; o < (feed)->outputs_end; o++)

/* util.c */
int64_t now_ms(void);
void *allocate(size_t count, size_t size);
ssize_t read_file(int dir, const char *path, char *buf, size_t size, struct stat *status);
__printf(3, 4) int read_attr(int dir, char *buf, const char *path_format, ...);
int read_int(int dir, const char *path, int fallback);
int write_line(int fd, const char *text);
int write_attr(int dir, const char *path, const char *value);
void read_trigger(int dir, char *name);
int open_signals(void);

/* options.c */
void parse_options(struct feed *feed, int argc, char **argv);

/* assign.c */
struct output *select_output(struct feed *feed, struct output *previous, const char *name,
			     bool is_led);
void finish_outputs(struct feed *feed, int64_t every);
void move_sources(struct feed *feed, struct output *from, struct output *to);
void drop_unused_outputs(struct feed *feed);

/* instance.c */
void parse_instance(struct feed *feed, const char *escaped, char *unescaped);
bool restore_hyphens(char *path, char *from);

/* source.c */
bool is_channel_name(const char *name);
void source_init(struct source *source, const char *name);
bool source_may_block(const struct source *source);
void source_read(struct source *source, struct value *value);

/* value.c */
void value_clear(struct value *value, enum problem problem);
void value_set_error(struct value *value, int error);
void value_set_number(struct value *value, const struct source *source, double number,
		      const char *default_format);
void value_set_text(struct value *value, const struct source *source, const char *text);
void value_set_input(struct value *value, const struct source *source, const char *input,
		     size_t len);
void report_problem(struct source *source);

/* clock.c */
void read_time(const struct source *source, struct value *value);
void read_countdown(struct source *source, struct value *value);

/* sensor.c */
void read_sensor(struct source *source, struct value *value);
void read_cpu(const struct source *source, struct value *value);

/* lookup.c */
bool lookup_sensor(struct source *source, const char *channel, char *dir);
void list_sources(void);

/* input.c */
int input_start_readers(struct feed *feed);
void input_receive(int fd);
bool input_read_stdin(struct feed *feed);

/* output.c */
bool output_find(struct output *output);
int output_open(struct output *output);
void output_claim(struct output *output);
bool output_is_connected(const struct output *output);
bool output_show(struct output *output, const struct source *source);
void output_set_timeout(struct output *output, int64_t timeout);
int64_t output_scroll_time(const struct output *output, const char *text);
void output_restore(struct output *output);

/* schedule.c */
void schedule_refresh(struct output *output);
void schedule_store(struct source *source, const struct value *value);
int64_t schedule_run(struct feed *feed);

/* loop.c and walk.c */
int run_feed(struct feed *feed);
int run_test(struct output *line);

#endif
