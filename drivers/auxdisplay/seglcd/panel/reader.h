/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD panel: private declarations of the device-tree reader in panel/
 *
 * The reader converts the description of the glass (the LCD panel) into a
 * struct seglcd_panel. The description refers to each element (an area that can
 * be lit) as a <COM SEG> pair. The reader "claims" each element for the node that
 * mentions it, so that it can detect two nodes that use the same element.
 */
#ifndef _SEGLCD_READER_H
#define _SEGLCD_READER_H

#include <linux/property.h>
#include <linux/string.h>
#include <linux/types.h>

#include "panel.h"

/**
 * enum seglcd_use - what an element is claimed for, which decides who may share it
 * @SEGLCD_FOR_DIGIT: a segment, decimal point or colon. Only other parts of the
 *	same digit may share the element.
 * @SEGLCD_FOR_SIGN: a line's minus sign, plus sign, leading decimal point or half step.
 *	The element cannot be shared, except between the two signs of one line; see
 *	seglcd_read_signs().
 * @SEGLCD_FOR_LED: an icon, bar graph or needle. Symbols may share the element.
 * @SEGLCD_FOR_SYMBOL: a printed word such as "kWh". Other symbols and one LED may
 *	share the element. Symbols must claim their elements after all LEDs have.
 */
enum seglcd_use {
	SEGLCD_FOR_DIGIT,
	SEGLCD_FOR_SIGN,
	SEGLCD_FOR_LED,
	SEGLCD_FOR_SYMBOL,
};

/**
 * struct seglcd_reader - the state of seglcd_panel_read()
 * @panel: the panel that is being filled in
 * @dev: the controller's device, for messages and managed memory
 * @owner: the node that has claimed each element, or NULL; indexed by element number
 * @shareable: the claimed elements that a symbol may also use
 * @num_lines: number of lines (rows of digits) read so far
 * @num_leds: number of LEDs read so far
 */
struct seglcd_reader {
	struct seglcd_panel *panel;
	struct device *dev;
	const struct fwnode_handle **owner;
	DECLARE_BITMAP(shareable, SEGLCD_MAX_ELEMENTS);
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
		      const char *name, u16 *elements, unsigned int max_pairs,
		      enum seglcd_use use);

/* text.c */
int seglcd_read_text(struct seglcd_reader *rd, struct seglcd_panel_line *line);

#endif /* _SEGLCD_READER_H */
