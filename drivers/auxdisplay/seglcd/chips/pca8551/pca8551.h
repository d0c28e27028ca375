/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NXP PCA8551 family of segment LCD controllers: the interface between the I2C and SPI
 * drivers and the bus-independent code in core.c
 */
#ifndef _PCA8551_H
#define _PCA8551_H

#include <linux/types.h>

struct device;
struct regmap;

/* The number of registers, including the display RAM, on the parts with the most outputs */
#define PCA8551_REGISTERS	0x18

/**
 * struct pca8551_chip - the properties of one part of the family
 * @columns: number of SEG outputs
 * @frame_rates: number of frame rates that the part supports. The rates are multiples of
 *	32 Hz, so 4 means 32, 64, 96 and 128 Hz.
 */
struct pca8551_chip {
	u8 columns;
	u8 frame_rates;
};

/**
 * struct pca8551_bus - the connection to a chip
 * @regmap: access to the chip's registers, without a regmap cache
 * @overhead_bytes: number of bytes that a write puts on the bus in addition to the register
 *	values, or 0 if the bus can only write one register at a time
 * @can_read: true if the wiring allows reading the registers
 */
struct pca8551_bus {
	struct regmap *regmap;
	unsigned int overhead_bytes;
	bool can_read;
};

extern const struct pca8551_chip pca8551_chip;
extern const struct pca8551_chip pca8553_chip;
extern const struct pca8551_chip pca8561_chip;
extern const struct pca8551_chip pcf8551_chip;
extern const struct pca8551_chip pcf8553_chip;

int pca8551_probe(struct device *dev, const struct pca8551_chip *chip,
		  const struct pca8551_bus *bus);

#endif /* _PCA8551_H */
