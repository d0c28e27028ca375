// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD chips: the driver's copy of a write-only display RAM
 *
 * The RAM has one column for each SEG output and four rows, one for each backplane (COM). The
 * chip drivers keep a copy, the cache, so that they only need to write the columns that change.
 * The cache is a bitmap in which the bit number is 4 * column + row. A second bitmap marks the
 * stale bits, for which the chip may hold a different value than the cache.
 */
#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/export.h>

#include "common.h"

/* Allocate the cache and the stale bitmap, both cleared, for a RAM with @columns columns. */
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

/* Mark the whole RAM as stale, so that the driver writes it again. */
void seglcd_ram_invalidate(struct seglcd_ram *ram)
{
	bitmap_set(ram->stale, 0, ram->columns * SEGLCD_RAM_ROWS);
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_invalidate, "SEGLCD");

/*
 * Copy the first @backplanes rows of @frame, a bitmap with the layout of the cache, into
 * the cache. Set a bit in @dirty for each column in which one of those rows has changed or
 * was stale. The caller must write the dirty columns to the chip.
 */
void seglcd_ram_update(struct seglcd_ram *ram, const unsigned long *frame, unsigned int backplanes,
		       unsigned long *dirty)
{
	unsigned long to_write, row_mask = seglcd_backplane_mask(SEGLCD_RAM_ROWS, backplanes);
	unsigned int i, column;

	for (i = 0; i < ram->words; i++) {
		to_write = seglcd_ram_update_word(ram, i, frame[i], row_mask);

		/* In each pass, the low four bits of to_write are the rows of one column. */
		for (column = i * SEGLCD_COLUMNS_PER_LONG; to_write; column++) {
			if (to_write & 0xf)
				__set_bit(column, dirty);
			to_write >>= SEGLCD_RAM_ROWS;
		}
	}
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_update, "SEGLCD");
