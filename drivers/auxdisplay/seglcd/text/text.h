/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD text engine: types and functions shared by the files in text/
 *
 * A "line" is a row of digits on the glass (the LCD panel). The text engine gives each
 * line a character device, /dev/linedisp<N>, and a device of the kernel's line-display
 * framework. Text that is written to either device takes this path:
 *
 * 1. writer.c removes control characters and escape sequences, and splits what remains at
 *    each newline. Each piece is called an "input line", and replaces the previous text.
 * 2. The line (line.c) stores the text, and uses layout/ to find the elements to light.
 *    An element is one area of the glass that can be lit.
 * 3. The line copies those elements to its layer, a bitmap that the driver's core
 *    merges with the other lines and the LEDs.
 * 4. A flush makes the core send the result to the chip. The core calls this an update.
 *
 * A "notice" is a temporary text that covers the normal text of a line.
 */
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
 * @SEGLCD_FLUSH_NOW: before the call returns, so that the call can report a bus error
 * @SEGLCD_FLUSH_SOON: after a short delay, from a work item
 * @SEGLCD_FLUSH_LATER: with the next update that happens for another reason
 */
enum seglcd_flush {
	SEGLCD_FLUSH_NOW,
	SEGLCD_FLUSH_SOON,
	SEGLCD_FLUSH_LATER,
};

/* font-map.c */

/* A font, as in line-display's map_seg7 or map_seg14 file. 16-segment digits use seg14. */
union seglcd_font_map {
	struct seg7_conversion_map seg7;
	struct seg14_conversion_map seg14;
};

void seglcd_font_map_init(union seglcd_font_map *map, struct seglcd_line_caps *caps);
void seglcd_font_map_load(union seglcd_font_map *map, struct seglcd_line_caps *caps);

/* scroll.c */

/**
 * struct seglcd_scroll - the timing of a line's scrolling
 * @step_ms: time between scroll steps, or 0 to disable scrolling
 * @pause_ms: extra time for which the start of the text is shown on each pass
 * @last_step: time of the latest step, or of the start of scrolling, in jiffies
 * @armed: a step is scheduled
 * @work: performs the step, after checking that the step is still due
 */
struct seglcd_scroll {
	unsigned int step_ms;
	unsigned int pause_ms;
	unsigned long last_step;
	bool armed;
	struct delayed_work work;
};

bool seglcd_scroll_is_due(const struct seglcd_scroll *scroll, bool at_start);
void seglcd_scroll_schedule(struct seglcd_scroll *scroll, bool scrolling, bool at_start);

/* line.c */

/* A read-only sysfs file that holds 0 or 1, and wakes poll() when its value changes */
struct seglcd_flag_file {
	bool value;
	struct kernfs_node *node;
};

/**
 * struct seglcd_line - a line of digits
 * @ref: reference count. Open files and @linedisp can keep the line alive after unbind.
 * @lcd: the display that the line belongs to; the line holds a reference to it
 * @layer: the elements that the line lights, as the core sees them
 * @label: the line's label from the device tree
 * @elements: bitmap of all elements that belong to the line, whether lit or not
 * @linedisp: the line-display device
 * @chardev: the character device
 * @id: the N in /dev/linedisp<N>
 * @name: the device name, such as "linedisp1"
 * @lock: protects all members below, although @active may be read without it. The lock is
 *	never held during a bus transfer.
 * @map: the font, as user space reads and writes it
 * @blink_digits: bitmap of the digit positions that are selected to blink
 * @caps: the line's capabilities: which characters each digit can draw in the current font.
 *	It includes a pointer to the description of the glass, which is freed at unbind.
 * @active: the line accepts text. This is true from probe until unbind.
 * @buffer: two copies of the normal text. The first is decoded from UTF-8 to one byte per
 *	character, and has SEGLCD_MAX_CHARS(@num_bytes) bytes reserved. The original bytes follow.
 * @capacity: size of @buffer
 * @num_bytes: length of the normal text as it was written
 * @text: the layout of the normal text
 * @notices: the active notices, newest first
 * @shown: the text on the glass: the newest notice if there is one, otherwise @text
 * @lit: bitmap in which @shown is drawn before it is copied to @layer
 * @animation: a copy of @lcd->animation. Text only scrolls while it is SEGLCD_ANIM_RUNNING.
 * @scroll: the timing of scrolling
 * @timeout: the timer that makes a normal text with a numeral in it expire
 * @expired: @timeout has run out, so dashes are drawn instead of the normal text
 * @scrolling_file: the sysfs file "scrolling"
 * @expired_file: the sysfs file "expired"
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
	union seglcd_font_map map;
	DECLARE_BITMAP(blink_digits, SEGLCD_MAX_DIGITS);
	struct seglcd_line_caps caps;
	bool active;
	char *buffer;
	unsigned int capacity;
	unsigned int num_bytes;
	struct seglcd_text text;
	struct list_head notices;
	struct seglcd_text *shown;
	unsigned long *lit;
	enum seglcd_animation animation;
	struct seglcd_scroll scroll;
	struct seglcd_timeout timeout;
	bool expired;
	struct seglcd_flag_file scrolling_file;
	struct seglcd_flag_file expired_file;
};

/* Return whether the line still accepts text. The caller does not need the line's lock. */
static inline bool seglcd_line_is_active(const struct seglcd_line *line)
{
	return READ_ONCE(line->active);
}

int seglcd_buffer_grow(char **buffer, unsigned int *capacity, unsigned int size);

/*
 * Make sure that *@buffer has more than @size bytes, and update *@capacity. The buffer
 * keeps its contents, and never shrinks. Return 0 or -ENOMEM.
 */
static inline int seglcd_buffer_reserve(char **buffer, unsigned int *capacity, unsigned int size)
{
	return size < *capacity ? 0 : seglcd_buffer_grow(buffer, capacity, size);
}

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd,
					   const struct seglcd_panel_line *wiring);
void seglcd_line_put(struct seglcd_line *line);
void seglcd_line_activate(struct seglcd_line *line);
void seglcd_line_deactivate(struct seglcd_line *line);

/* Lay out and redraw the line in memory, after the caller has changed one of its members. */
void seglcd_line_changed(struct seglcd_line *line);

/* These two functions only change the line in memory. */
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *write_time);
int seglcd_line_restart_timeout(struct seglcd_line *line);

/* Send the changes above to the chip. */
int seglcd_line_flush(struct seglcd_line *line, enum seglcd_flush mode, unsigned int error_seq);

/*
 * These functions return after the change has been sent to the chip. @option points to a
 * setting in @line, such as scroll.step_ms.
 */
int seglcd_line_set_option(struct seglcd_line *line, unsigned int *option, unsigned int value);
int seglcd_line_set_map(struct seglcd_line *line, const void *map);
int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits);

ktime_t seglcd_line_last_written(struct seglcd_line *line);
int seglcd_line_get_text(struct seglcd_line *line, char *bytes);

/* notice.c */

/**
 * struct seglcd_notice - the notice of one writer, protected by the line's lock
 * @node: entry in the line's list of notices, while @active is set
 * @active: the notice has begun and has not ended
 * @chars: the decoded characters of the notice
 * @capacity: size of @chars
 * @text: the layout of the notice
 */
struct seglcd_notice {
	struct list_head node;
	bool active;
	char *chars;
	unsigned int capacity;
	struct seglcd_text text;
};

int seglcd_notice_show(struct seglcd_line *line, struct seglcd_notice *notice, const char *bytes,
		       unsigned int count);
bool seglcd_notice_end(struct seglcd_line *line, struct seglcd_notice *notice);
void seglcd_notice_free(struct seglcd_notice *notice);

/* writer.c */

/**
 * struct seglcd_writer - the state of one open file, or of one write to the sysfs file "message"
 * @line: the line to write to
 * @stream: the parser, which splits the written bytes into input lines
 * @storage: memory for the input lines of @stream
 * @undo: the previous contents of @storage, which are restored if the current write fails
 * @undo_capacity: size of @undo
 * @fallback_written_at: the time at which the previous text was written. An input line is
 *	shown even before its newline. If it then grows too long, the previous text returns,
 *	and its timeout counts from this time.
 * @error_seq: the display's count of failed updates at the start of the current write
 * @notice: the writer's notice, which is in use while @stream.in_notice is set
 * @toggled_notice: the current write has begun or ended a notice
 */
struct seglcd_writer {
	struct seglcd_line *line;
	struct seglcd_stream stream;
	char *storage;
	char *undo;
	unsigned int undo_capacity;
	ktime_t fallback_written_at;
	unsigned int error_seq;
	struct seglcd_notice notice;
	bool toggled_notice;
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
