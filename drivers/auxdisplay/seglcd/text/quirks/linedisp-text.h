/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What line-display lacks: a display whose driver keeps the text
 *
 * Line-display exports no call that sets the message, and has no lock. It gives
 * a point a digit, reports no bus error and does not redraw for a new font.
 * With these operations it provides the device and the files, and the driver
 * all behind them. This could go once line-display.h has them.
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
 * struct linedisp_text_ops - what is behind the files; each may sleep
 * @get_message: copy out less than a page, and return the length or an error
 * @set_message: take whole lines, and return once the display has the result
 * @get_scroll_step: return the time between steps, in milliseconds
 * @set_scroll_step: set that time, where 0 stops scrolling
 * @get_map: copy out the font, which has linedisp_map_size() bytes
 * @set_map: take such a font, and redraw
 * @release: the structure may be freed. This also follows a failed registration.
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
 * struct linedisp_text - such a display
 * @linedisp: line-display's own
 * @ops: set by the driver
 * @map_type: likewise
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
