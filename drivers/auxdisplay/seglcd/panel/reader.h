/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD panel: what the files that read a panel's description share */
#ifndef _SEGLCD_READER_H
#define _SEGLCD_READER_H

#include <linux/types.h>

#include "seglcd.h"

struct device;
struct fwnode_handle;
struct seglcd;
struct seglcd_glass;
struct seglcd_reader;
struct seglcd_symbols;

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
 * struct seglcd_reader - what reading a glass has to remember
 * @lcd: the display
 * @dev: its device
 * @glass: the result
 * @owner: the node that has claimed each element
 * @shared: the elements that a symbol may share with their owner
 * @num_lines: lines so far
 * @num_leds: LEDs so far
 */
struct seglcd_reader {
	struct seglcd *lcd;
	struct device *dev;
	struct seglcd_glass *glass;
	const struct fwnode_handle **owner;
	DECLARE_BITMAP(shared, SEGLCD_MAX_ELEMENTS);
	unsigned int num_lines;
	unsigned int num_leds;
};

int seglcd_count_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		       const char *name);
int seglcd_read_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		      const char *name, u16 *elements, unsigned int room, enum seglcd_use use);

bool seglcd_is_symbol_node(const struct fwnode_handle *node);
int seglcd_read_symbols(struct seglcd_reader *rd, const struct fwnode_handle *line,
			struct seglcd_symbols *symbols);

#endif /* _SEGLCD_READER_H */
