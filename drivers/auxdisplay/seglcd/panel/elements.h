/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: reading <COM SEG> pairs from firmware, and who may share them */
#ifndef _SEGLCD_ELEMENTS_H
#define _SEGLCD_ELEMENTS_H

#include <linux/types.h>

#include "core/controller.h"

struct device;
struct fwnode_handle;
struct seglcd;
struct seglcd_glass;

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

#endif /* _SEGLCD_ELEMENTS_H */
