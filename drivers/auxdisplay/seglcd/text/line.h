/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a line of digits */
#ifndef _SEGLCD_LINE_H
#define _SEGLCD_LINE_H

#include <linux/kref.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/types.h>

#include "core/motion.h"
#include "display.h"
#include "map.h"
#include "scroll.h"
#include "text/layout/layout.h"
#include "text/layout/row.h"
#include "text/quirks/linedisp-text.h"
#include "text/quirks/misc.h"
#include "timeout.h"

struct device;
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
 * @dev: its display's device; not valid after unbind
 * @ops: what that display does for it
 * @num_elements: bits in a frame of that display
 * @node: place among the lines of the glass, during probe
 * @fwnode: its description, during probe
 * @number: the N of its node's name
 * @label: its name
 * @default_text: what it shows from probe on, or NULL
 * @elements: all the elements in @row
 * @linedisp: its line-display device
 * @chardev: its character device
 * @id: number of @chardev
 * @name: name of @chardev
 * @lock: protects all that follows. It is never held across a transfer.
 * @map: the font as users see it
 * @blink_digits: positions picked to blink
 * @row: the wiring, and the font as it is drawn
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
	struct device *dev;
	const struct seglcd_line_ops *ops;
	unsigned int num_elements;
	struct list_head node;
	const struct fwnode_handle *fwnode;
	u32 number;
	const char *label;
	const char *default_text;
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

/* For device-tree properties and sysfs alike; each ends with NULL. */
extern const char * const seglcd_aligns[];
extern const char * const seglcd_overflows[];

int seglcd_grow(char **buffer, unsigned int *room, unsigned int size);

/* Have a buffer hold more than @size bytes. It keeps what it has, and never shrinks. */
static inline int seglcd_reserve(char **buffer, unsigned int *room, unsigned int size)
{
	return size < *room ? 0 : seglcd_grow(buffer, room, size);
}

/* For the display */
int devm_seglcd_line_init(struct seglcd_line *line, struct device *dev,
			  const struct seglcd_line_ops *ops, unsigned int digits,
			  unsigned int num_elements);
void seglcd_line_open(struct seglcd_line *line, enum seglcd_motion motion);
void seglcd_line_close(struct seglcd_line *line);
void seglcd_line_set_motion(struct seglcd_line *line, enum seglcd_motion motion);
void seglcd_line_pick_digits(struct seglcd_line *line, const unsigned long *digits,
			     unsigned long *blinking);

/* For the line's devices and files */
void seglcd_line_put(struct seglcd_line *line);
void seglcd_line_written(struct seglcd_line *line, bool soon);
int seglcd_line_set_text(struct seglcd_line *line, const char *bytes, unsigned int count,
			 const ktime_t *written, bool soon);
ktime_t seglcd_line_last_written(struct seglcd_line *line);
int seglcd_line_renew(struct seglcd_line *line, bool soon);
int seglcd_line_get_text(struct seglcd_line *line, char *bytes);
int seglcd_line_change_begin(struct seglcd_line *line);
int seglcd_line_change_commit(struct seglcd_line *line);
int seglcd_line_set_time(struct seglcd_line *line, unsigned int *time, unsigned int ms);
int seglcd_line_flush(struct seglcd_line *line, enum seglcd_delivery delivery, unsigned int ticket);

#endif /* _SEGLCD_LINE_H */
