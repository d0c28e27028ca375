/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * ROHM BU9796A family of segment LCD controllers: the interface between the I2C and SPI
 * drivers and the bus-independent code in core.c
 */
#ifndef _BU9796_H
#define _BU9796_H

#include <linux/types.h>

struct seglcd_bus;

/**
 * struct bu9796_chip - the properties of one part of the family
 * @columns: number of SEG outputs. The display RAM has one column for each output.
 * @wraps: true if the data sheet says that data past the last column goes to column 0
 */
struct bu9796_chip {
	u8 columns;
	bool wraps;
};

int bu9796_probe(const struct seglcd_bus *bus, const struct bu9796_chip *chip);

#endif /* _BU9796_H */
