/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: the cache of a RAM that cannot be read */
#ifndef _SEGLCD_RAM_H
#define _SEGLCD_RAM_H

#include <linux/bits.h>
#include <linux/types.h>

#include "core/controller.h"

#define SEGLCD_COLUMNS_PER_LONG	(BITS_PER_LONG / SEGLCD_BACKPLANES)

/**
 * struct seglcd_ram - a RAM with four rows in each column
 * @columns: how many it has
 * @words: size of each of these frames
 * @cache: what the RAM should hold
 * @stale: the elements for which the RAM may differ from @cache
 */
struct seglcd_ram {
	unsigned int columns;
	unsigned int words;
	unsigned long *cache;
	unsigned long *stale;
};

int seglcd_ram_alloc(struct device *dev, struct seglcd_ram *ram, unsigned int columns);
void seglcd_ram_invalidate(struct seglcd_ram *ram);
void seglcd_ram_draw(struct seglcd_ram *ram, const unsigned long *frame, unsigned int backplanes,
		     unsigned long *dirty);

/*
 * In word @i of the cache, give the elements in @rows their values from @want.
 * Return those that have to be written; the caller must see to that.
 */
static inline unsigned long seglcd_ram_put(struct seglcd_ram *ram, unsigned int i,
					   unsigned long want, unsigned long rows)
{
	unsigned long change = (ram->cache[i] ^ want) & rows;
	unsigned long write = change | (ram->stale[i] & rows);

	ram->cache[i] ^= change;
	ram->stale[i] &= ~rows;

	return write;
}

/* The four rows of a column, with the first in bit 0 */
static inline unsigned int seglcd_ram_rows(const struct seglcd_ram *ram, unsigned int column)
{
	return ram->cache[column / SEGLCD_COLUMNS_PER_LONG] >>
	       (column % SEGLCD_COLUMNS_PER_LONG * SEGLCD_BACKPLANES) & 0xf;
}

/* The chips take the first of eight elements from the high bit of a byte. */
static inline u8 seglcd_ram_byte(unsigned int elements)
{
	static const u8 reversed[] = { 0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15 };

	return reversed[elements & 0xf] << 4 | reversed[elements >> 4 & 0xf];
}

/* A column and the next as a byte. After the last column comes the first. */
static inline u8 seglcd_ram_pair(const struct seglcd_ram *ram, unsigned int column)
{
	return seglcd_ram_byte(seglcd_ram_rows(ram, column % ram->columns) |
			       seglcd_ram_rows(ram, (column + 1) % ram->columns) << 4);
}

#endif /* _SEGLCD_RAM_H */
