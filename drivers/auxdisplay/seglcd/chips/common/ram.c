// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD chips: the cache of a RAM that cannot be read */
#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/export.h>

#include "common.h"

int seglcd_ram_alloc(struct device *dev, struct seglcd_ram *ram, unsigned int columns)
{
	ram->columns = columns;
	ram->words = BITS_TO_LONGS(columns * SEGLCD_RAM_ROWS);
	ram->cache = devm_kcalloc(dev, 2 * ram->words, sizeof(long), GFP_KERNEL);
	if (!ram->cache)
		return -ENOMEM;

	ram->stale = ram->cache + ram->words;

	return 0;
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_alloc, "SEGLCD");

/* Have all of the RAM written again. */
void seglcd_ram_invalidate(struct seglcd_ram *ram)
{
	bitmap_set(ram->stale, 0, ram->columns * SEGLCD_RAM_ROWS);
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_invalidate, "SEGLCD");

/*
 * Put the first @backplanes rows of a frame into the cache. Set a bit in @dirty
 * for each column that has to be written.
 */
void seglcd_ram_draw(struct seglcd_ram *ram, const unsigned long *frame, unsigned int backplanes,
		     unsigned long *dirty)
{
	unsigned long write, rows = seglcd_rows(SEGLCD_RAM_ROWS, backplanes);
	unsigned int i, column;

	for (i = 0; i < ram->words; i++) {
		write = seglcd_ram_put(ram, i, frame[i], rows);

		for (column = i * SEGLCD_COLUMNS_PER_LONG; write; column++) {
			if (write & 0xf)
				__set_bit(column, dirty);
			write >>= SEGLCD_RAM_ROWS;
		}
	}
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_draw, "SEGLCD");
