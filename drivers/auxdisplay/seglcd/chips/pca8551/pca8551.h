/* SPDX-License-Identifier: GPL-2.0-only */
/* NXP PCA8551 and related register chips: what the two buses share */
#ifndef _PCA8551_H
#define _PCA8551_H

#include <linux/types.h>

struct device;
struct regmap;

#define PCA8551_REGISTERS	0x18

/**
 * struct pca8551_chip - one part of the family
 * @columns: segment outputs
 * @frame_rates: how many of the family's rates it has, from the lowest up
 */
struct pca8551_chip {
	u8 columns;
	u8 frame_rates;
};

/**
 * struct pca8551_bus - how a chip is reached
 * @regmap: its registers, not cached
 * @overhead: bytes that a write costs on top of its data
 * @readable: the wiring allows reads
 */
struct pca8551_bus {
	struct regmap *regmap;
	unsigned int overhead;
	bool readable;
};

extern const struct pca8551_chip pca8551_chip;
extern const struct pca8551_chip pca8553_chip;
extern const struct pca8551_chip pca8561_chip;
extern const struct pca8551_chip pcf8551_chip;
extern const struct pca8551_chip pcf8553_chip;

int pca8551_probe(struct device *dev, const struct pca8551_chip *chip,
		  const struct pca8551_bus *bus);

#endif /* _PCA8551_H */
