/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a line of digits */
#ifndef _SEGLCD_LINE_H
#define _SEGLCD_LINE_H

#include <linux/kref.h>
#include <linux/list.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "../core/display.h"
#include "../core/frame.h"
#include "../text/layout.h"
#include "../text/row.h"
#include "line-display.h"
#include "timeout.h"

struct fwnode_handle;
struct kernfs_node;

/* A sysfs file that holds 0 or 1, and wakes poll() on a change */
struct seglcd_flag_file {
	bool value;
	struct kernfs_node *node;
};

/**
 * struct seglcd_line - a line of digits
 * @ref: open files and the line-display keep this alive after unbind
 * @lcd: its display
 * @node: place among the lines of the glass, during probe
 * @fwnode: its description, during probe
 * @number: the N of its node's name
 * @label: its name
 * @default_text: what it shows from probe on, or NULL
 * @elements: all the elements in @row
 * @layer: its part of the display's frame
 * @blink_digits: positions picked to blink, under the display's lock
 * @misc: its character device
 * @id: number of @misc
 * @name: name of @misc
 * @bus_nb: sends the uevent of @misc once the driver is bound
 * @motion_nb: notified of changes to the display's motion
 * @scroll_work: takes a scroll step
 * @lock: protects all that follows. It is never held across a transfer.
 * @linedisp: holds the font as users see it
 * @row: the wiring, and the font as it is drawn
 * @live: the line takes text
 * @buffer: the text's characters, then after room for the most of them, its bytes
 * @room: size of @buffer
 * @count: bytes of text
 * @text: where the text stands
 * @lit: what it lights
 * @motion: a copy of the display's
 * @step_ms: time between scroll steps, or 0
 * @pause_ms: extra time at the start of a pass
 * @last_step: when the text last moved or began to
 * @timer_armed: @scroll_work is to run
 * @timeout: when a text that holds a figure goes stale
 * @stale: it has, and dashes stand in its place
 * @scrolling: the "scrolling" file
 * @expired: the "expired" file
 */
struct seglcd_line {
	struct kref ref;
	struct seglcd *lcd;
	struct list_head node;
	const struct fwnode_handle *fwnode;
	u32 number;
	const char *label;
	const char *default_text;
	unsigned long *elements;
	struct seglcd_layer layer;
	DECLARE_BITMAP(blink_digits, SEGLCD_MAX_DIGITS);
	struct miscdevice misc;
	int id;
	char name[20];
	struct notifier_block bus_nb;
	struct notifier_block motion_nb;
	struct delayed_work scroll_work;

	struct mutex lock; /* see above */
	struct linedisp linedisp;
	struct seglcd_row row;
	bool live;
	char *buffer;
	unsigned int room;
	unsigned int count;
	struct seglcd_text text;
	unsigned long *lit;
	enum seglcd_motion motion;
	unsigned int step_ms;
	unsigned int pause_ms;
	unsigned long last_step;
	bool timer_armed;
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

/* For device-tree properties and sysfs alike; each ends with NULL. */
extern const char * const seglcd_aligns[];
extern const char * const seglcd_overflows[];

int seglcd_reserve(char **buffer, unsigned int *room, unsigned int size);

struct seglcd_line *devm_seglcd_line_alloc(struct seglcd *lcd, unsigned int digits);
void seglcd_line_put(struct seglcd_line *line);
void seglcd_line_open(struct seglcd_line *line);
void seglcd_line_close(struct seglcd_line *line);

int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *written, bool soon);
ktime_t seglcd_line_last_written(struct seglcd_line *line);
int seglcd_line_renew(struct seglcd_line *line, bool soon);
int seglcd_line_get_text(struct seglcd_line *line, char *bytes);
int seglcd_line_change_begin(struct seglcd_line *line);
int seglcd_line_change_commit(struct seglcd_line *line);
int seglcd_line_set_font(struct seglcd_line *line, const void *font);
int seglcd_line_set_blink(struct seglcd_line *line, const unsigned long *digits);
int seglcd_line_flush(struct seglcd_line *line, unsigned int ticket);

#endif /* _SEGLCD_LINE_H */
