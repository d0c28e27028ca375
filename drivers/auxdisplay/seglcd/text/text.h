/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text engine: lines of digits, and the writers that put text on them */
#ifndef _SEGLCD_TEXT_H
#define _SEGLCD_TEXT_H

#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <linux/mutex.h>
#include <linux/timekeeping.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "core/core.h"
#include "text/layout/layout.h"
#include "text/layout/stream.h"
#include "text/quirks/linedisp-text.h"
#include "text/quirks/misc.h"

struct attribute_group;
struct iov_iter;
struct kernfs_node;
struct seglcd_line;

/**
 * enum seglcd_flush - when a change to a line is sent to the chip
 * @SEGLCD_FLUSH_NOW: before the call returns, which reports any bus error
 * @SEGLCD_FLUSH_SOON: in a moment, from a work item
 * @SEGLCD_FLUSH_LATER: with the next update that something else causes
 */
enum seglcd_flush {
	SEGLCD_FLUSH_NOW,
	SEGLCD_FLUSH_SOON,
	SEGLCD_FLUSH_LATER,
};

/* map.c */

/* Digits of 16 strokes have the map for 14. */
union seglcd_map {
	struct seg7_conversion_map seg7;
	struct seg14_conversion_map seg14;
};

void seglcd_map_init(union seglcd_map *map, struct seglcd_row *row);
void seglcd_map_load(union seglcd_map *map, struct seglcd_row *row);

/* scroll.c */

/**
 * struct seglcd_scroll - when the next step is due
 * @step_ms: time between steps, or 0
 * @pause_ms: extra time at the start of a pass
 * @last_step: when the text last moved or began to
 * @armed: @work is to run
 * @work: takes a step, if it is still due
 */
struct seglcd_scroll {
	unsigned int step_ms;
	unsigned int pause_ms;
	unsigned long last_step;
	bool armed;
	struct delayed_work work;
};

bool seglcd_scroll_is_due(const struct seglcd_scroll *scroll, bool at_start);
void seglcd_scroll_schedule(struct seglcd_scroll *scroll, bool moves, bool at_start);

/* timeout.c */

/**
 * struct seglcd_timeout - a deadline that each write puts off
 * @ms: its distance from the last write, or 0 for none
 * @written: the time of that write, on a clock that counts suspend
 * @work: runs at the deadline or before it, and must then check again
 */
struct seglcd_timeout {
	unsigned int ms;
	ktime_t written;
	struct delayed_work work;
};

static inline void seglcd_timeout_renew(struct seglcd_timeout *timeout)
{
	/* Without a deadline, the time only matters if one is set later. */
	timeout->written = timeout->ms ? ktime_get_boottime() : ktime_get_coarse_boottime();
}

bool seglcd_timeout_check(struct seglcd_timeout *timeout);

/* line.c */

/* A sysfs file that holds 0 or 1, and wakes poll() on a change */
struct seglcd_flag_file {
	bool value;
	struct kernfs_node *node;
};

/**
 * struct seglcd_line - a line of digits
 * @ref: open files and the line-display keep this alive after unbind
 * @lcd: its display, which it keeps alive
 * @layer: its part of the display's frame
 * @label: its name
 * @elements: all the elements in @row
 * @linedisp: its line-display device
 * @chardev: its character device
 * @id: number of @chardev
 * @name: name of @chardev
 * @lock: protects all that follows. It is never held across a transfer.
 * @map: the font as users see it
 * @blink_digits: positions picked to blink
 * @row: the wiring, which is freed at unbind, and the font as it is drawn
 * @live: the line takes text
 * @buffer: the text's characters, then after room for the most of them, its bytes
 * @room: size of @buffer
 * @count: bytes of text
 * @text: where the text stands
 * @notices: the texts that cover it, the newest first
 * @shown: the first of those, or else @text
 * @lit: what that lights
 * @motion: a copy of the display's
 * @scroll: when it moves
 * @timeout: when a text that holds a figure goes stale
 * @stale: it has, and dashes stand in its place
 * @scrolling: the "scrolling" file
 * @expired: the "expired" file
 */
struct seglcd_line {
	struct kref ref;
	struct seglcd *lcd;
	struct seglcd_layer layer;
	const char *label;
	unsigned long *elements;
	struct linedisp_text linedisp;
	struct seglcd_misc chardev;
	int id;
	char name[20];

	struct mutex lock; /* see above */
	union seglcd_map map;
	DECLARE_BITMAP(blink_digits, SEGLCD_MAX_DIGITS);
	struct seglcd_row row;
	bool live;
	char *buffer;
	unsigned int room;
	unsigned int count;
	struct seglcd_text text;
	struct list_head notices;
	struct seglcd_text *shown;
	unsigned long *lit;
	enum seglcd_motion motion;
	struct seglcd_scroll scroll;
	struct seglcd_timeout timeout;
	bool stale;
	struct seglcd_flag_file scrolling;
	struct seglcd_flag_file expired;
};

/* Has the line not been closed yet? Needs no lock. */
static inline bool seglcd_line_is_live(const struct seglcd_line *line)
{
	return READ_ONCE(line->live);
}

int seglcd_grow(char **buffer, unsigned int *room, unsigned int size);

/* Have a buffer hold more than @size bytes. It keeps what it has, and never shrinks. */
static inline int seglcd_reserve(char **buffer, unsigned int *room, unsigned int size)
{
	return size < *room ? 0 : seglcd_grow(buffer, room, size);
}

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd,
					   const struct seglcd_panel_line *wiring);
void seglcd_line_put(struct seglcd_line *line);
void seglcd_line_open(struct seglcd_line *line);
void seglcd_line_close(struct seglcd_line *line);

/* These change only the line. seglcd_line_flush() sends the result to the chip. */
void seglcd_line_changed(struct seglcd_line *line);
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *written);
int seglcd_line_renew(struct seglcd_line *line);
int seglcd_line_flush(struct seglcd_line *line, enum seglcd_flush mode, unsigned int error_seq);

/* These return once the chip has the result. */
int seglcd_line_set_option(struct seglcd_line *line, unsigned int *option, unsigned int value);
int seglcd_line_set_map(struct seglcd_line *line, const void *map);
int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits);

ktime_t seglcd_line_last_written(struct seglcd_line *line);
int seglcd_line_get_text(struct seglcd_line *line, char *bytes);

/* notice.c */

/**
 * struct seglcd_notice - one writer's notice, under its line's lock
 * @node: place among the line's notices, if it @covers
 * @covers: it has begun, and not ended
 * @chars: its characters
 * @room: size of @chars
 * @text: where it stands
 */
struct seglcd_notice {
	struct list_head node;
	bool covers;
	char *chars;
	unsigned int room;
	struct seglcd_text text;
};

int seglcd_notice_show(struct seglcd_line *line, struct seglcd_notice *notice, const char *bytes,
		       unsigned int count);
bool seglcd_notice_end(struct seglcd_line *line, struct seglcd_notice *notice);
void seglcd_notice_free(struct seglcd_notice *notice);

/* writer.c */

/**
 * struct seglcd_writer - one source of text
 * @line: the line that it writes to
 * @stream: what it has written
 * @storage: for @stream
 * @undo: the stream's lines as they were before this write
 * @undo_room: its size
 * @last_written: when the line was last written before the stream's unfinished one
 * @error_seq: the display's count of failed updates at the start of this write
 * @notice: its text, while @stream says that it is one
 * @switched: this write has begun or ended a notice
 */
struct seglcd_writer {
	struct seglcd_line *line;
	struct seglcd_stream stream;
	char *storage;
	char *undo;
	unsigned int undo_room;
	ktime_t last_written;
	unsigned int error_seq;
	struct seglcd_notice notice;
	bool switched;
};

int seglcd_writer_init(struct seglcd_writer *writer, struct seglcd_line *line);
void seglcd_writer_free(struct seglcd_writer *writer);
int seglcd_write(struct seglcd_writer *writer, struct iov_iter *from, enum seglcd_flush mode);
int seglcd_write_once(struct seglcd_line *line, const char *bytes, size_t count,
		      enum seglcd_flush mode);

/* chardev.c */
int seglcd_chardev_register(struct seglcd_line *line);

/* linedisp.c */
int seglcd_linedisp_register(struct seglcd_line *line, const char *default_text);

/* sysfs.c */
extern const struct attribute_group seglcd_line_group;

#endif /* _SEGLCD_TEXT_H */
