/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD panel: what the files that read a panel's description share */
#ifndef _SEGLCD_READER_H
#define _SEGLCD_READER_H

#include <linux/property.h>
#include <linux/string.h>
#include <linux/types.h>

#include "panel.h"

/**
 * enum seglcd_use - what an element is claimed for
 * @SEGLCD_FOR_DIGIT: only the parts of this digit may share it
 * @SEGLCD_FOR_SIGN: nothing may share it
 * @SEGLCD_FOR_LED: symbols may share it
 * @SEGLCD_FOR_SYMBOL: symbols and an LED may share it. These are claimed last.
 */
enum seglcd_use {
	SEGLCD_FOR_DIGIT,
	SEGLCD_FOR_SIGN,
	SEGLCD_FOR_LED,
	SEGLCD_FOR_SYMBOL,
};

/**
 * struct seglcd_reader - the state of seglcd_panel_read()
 * @panel: the result
 * @dev: the controller's device, for messages and managed memory
 * @owner: the node that has claimed each element
 * @shared: the elements that a symbol may share with their owner
 * @num_lines: lines so far
 * @num_leds: LEDs so far
 */
struct seglcd_reader {
	struct seglcd_panel *panel;
	struct device *dev;
	const struct fwnode_handle **owner;
	DECLARE_BITMAP(shared, SEGLCD_MAX_ELEMENTS);
	unsigned int num_lines;
	unsigned int num_leds;
};

static inline bool seglcd_is_symbol_node(const struct fwnode_handle *node)
{
	return strstarts(fwnode_get_name(node), "symbol-");
}

/* elements.c */
int seglcd_count_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		       const char *name);
int seglcd_read_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		      const char *name, u16 *elements, unsigned int room, enum seglcd_use use);

/* text.c */
int seglcd_read_text(struct seglcd_reader *rd, struct seglcd_panel_line *line);

#endif /* _SEGLCD_READER_H */
