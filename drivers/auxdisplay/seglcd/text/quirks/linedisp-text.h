/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Workaround: a line-display device whose driver stores and draws the text
 *
 * Line-display is the kernel's framework for one-line character displays. The seglcd
 * text engine cannot use it as it is, because line-display:
 *
 * - exports no function that sets the message;
 * - has no locking;
 * - uses a whole digit for a decimal point;
 * - cannot report a bus error;
 * - does not redraw when the font changes.
 *
 * With the interface in this header, line-display provides only the device and its
 * sysfs files. The driver implements the files through callbacks. This header can be
 * removed when line-display.h offers these callbacks.
 */
#ifndef _SEGLCD_LINEDISP_TEXT_H
#define _SEGLCD_LINEDISP_TEXT_H

#include <linux/container_of.h>
#include <linux/sysfs.h>
#include <linux/types.h>

#include "line-display.h"

struct device;
struct linedisp_text;

/**
 * struct linedisp_text_ops - the callbacks that implement the sysfs files; all may sleep
 * @get_message: copy the text, which is shorter than a page, to @buf. Return its length
 *	or a negative error.
 * @set_message: show the text in @buf, and return after it has been sent to the
 *	display. @buf is never cut off in the middle of an input line.
 * @get_scroll_step: return the time between scroll steps, in milliseconds
 * @set_scroll_step: set the time between scroll steps; 0 stops scrolling
 * @get_map: copy the font, which has linedisp_map_size() bytes, to @map
 * @set_map: replace the font with @map, and redraw the text
 * @release: the device is no longer in use, so the driver may free the structure. This
 *	callback also runs after a failed registration.
 */
struct linedisp_text_ops {
	int (*get_message)(struct linedisp_text *text, char *buf);
	int (*set_message)(struct linedisp_text *text, const char *buf, size_t count);
	unsigned int (*get_scroll_step)(struct linedisp_text *text);
	int (*set_scroll_step)(struct linedisp_text *text, unsigned int ms);
	void (*get_map)(struct linedisp_text *text, void *map);
	int (*set_map)(struct linedisp_text *text, const void *map);
	void (*release)(struct linedisp_text *text);
};

/**
 * struct linedisp_text - a line-display device whose driver stores the text
 * @linedisp: the device, which line-display manages
 * @ops: the callbacks; the driver sets this member before registration
 * @map_type: the format of the font; the driver sets this member before registration
 */
struct linedisp_text {
	struct linedisp linedisp;
	const struct linedisp_text_ops *ops;
	enum linedisp_map_type map_type;
};

static inline size_t linedisp_map_size(enum linedisp_map_type type)
{
	return type == LINEDISP_MAP_SEG7 ? sizeof(struct seg7_conversion_map) :
					   sizeof(struct seg14_conversion_map);
}

int linedisp_text_register(struct linedisp_text *text, struct device *parent,
			   unsigned int num_chars);
void linedisp_text_unregister(struct linedisp_text *text);

static inline struct linedisp_text *to_linedisp_text(struct device *dev)
{
	return container_of(dev, struct linedisp_text, linedisp.dev);
}

extern const struct attribute_group linedisp_text_group;

#endif /* _SEGLCD_LINEDISP_TEXT_H */
