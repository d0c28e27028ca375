// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 family of segment LCD controllers: writing a picture to the display RAM
 *
 * core.c calls these functions. The RAM has one column for each SEG output, and rows 0 to 3 for
 * the four backplanes. Each bit is called an element, and can light one area of the LCD panel.
 * The chips cannot be read, so the driver keeps a copy of the RAM, the cache. It writes the
 * bits that have changed, and the stale bits, whose value in the chip is uncertain. A periodic
 * refresh marks all bits as stale.
 *
 * A data byte fills only the rows that are in use, column after column. So a byte covers 8, 4,
 * 3 or 2 columns with 1, 2, 3 or 4 backplanes. With three backplanes, a byte fills 3 + 3 + 2
 * bits and misses row 2 of its last column (7.3.3). Another byte, in which that column comes
 * first or second, has to write that row. With one or two backplanes, rows 0 and 1 are bank 0,
 * and rows 2 and 3 are bank 1, which can hold a second picture.
 *
 * Several chips can share an I2C address as a cascade, each with its own subaddress. In this
 * file, an "address" is subaddress * columns per chip + column. The cache and the frame buffers
 * (bitmaps of a picture) instead order the chips by "position", which is a chip's index in the
 * nxp,subaddresses property. A "chain" is a single chip, or chips with consecutive subaddresses
 * that one transfer can cross.
 *
 * Section numbers refer to the PCA85276 data sheet, revision 2.
 */
#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/math.h>
#include <linux/string.h>

#include "chips/common/common.h"
#include "pca85276.h"
#include "seglcd.h"

static unsigned int pca85276_columns_per_byte(const struct pca85276 *pca)
{
	return DIV_ROUND_UP(BITS_PER_BYTE, pca->backplanes);
}

int pca85276_send_settings(struct pca85276 *pca)
{
	u8 commands[NUM_SETTINGS];
	unsigned int count = seglcd_collect_unsent(commands, pca->sent, pca->wanted, NUM_SETTINGS);

	return count ? seglcd_bus_transfer(&pca->bus, commands, count, NULL, 0) : 0;
}

/* Make the next update send all settings and the whole RAM again. */
void pca85276_invalidate_cache(struct pca85276 *pca)
{
	memset(pca->sent, 0, sizeof(pca->sent));
	seglcd_ram_invalidate(&pca->ram);
}

/*
 * Return the four cached bits of a column, or 0 if there is no chip at @subaddress. Like the
 * chips' own subaddress counter, @subaddress wraps around to 0 after its highest value.
 */
static unsigned int pca85276_cached_column(const struct pca85276 *pca, unsigned int subaddress,
					   unsigned int column)
{
	const struct pca85276_chip *chip = pca->chip;
	unsigned int position = pca->position[subaddress & (chip->subaddresses - 1)];

	if (position == PCA85276_ABSENT)
		return 0;

	return seglcd_ram_column(&pca->ram, position * chip->columns + column);
}

/*
 * Fill pca->data with @len data bytes from @bank of the cache, starting at @addr. The first
 * row of a byte's first column goes into the most significant bit (7.3).
 */
static void pca85276_pack(struct pca85276 *pca, unsigned int addr, unsigned int len, bool bank)
{
	unsigned int columns = pca->chip->columns, row_mask = BIT(pca->backplanes) - 1;
	unsigned int i, bit, bits, subaddress = addr / columns, column = addr % columns;

	for (i = 0; i < len; i++) {
		for (bits = 0, bit = 0; bit < BITS_PER_BYTE; bit += pca->backplanes) {
			unsigned int rows = pca85276_cached_column(pca, subaddress, column);

			bits |= (rows >> (2 * bank) & row_mask) << bit;
			if (++column == columns) {
				column = 0;
				subaddress++;
			}
		}
		pca->data[i] = seglcd_reverse_byte(bits);
	}
}

/*
 * Write @len data bytes from the cache to @bank, starting at @addr. Use several transfers
 * if the adapter limits their length. Each transfer begins with any changed settings. It
 * also selects the chip and sets the data pointer, because the driver cannot know their
 * values after a failure or after a write to the end of the RAM.
 */
int pca85276_write(struct pca85276 *pca, unsigned int addr, unsigned int len, bool bank)
{
	unsigned int i, count, columns = pca->chip->columns;
	u8 commands[PCA85276_MAX_COMMANDS];
	int written;

	pca85276_pack(pca, addr, len, bank);
	pca85276_set_bank(pca, PCA85276_INPUT_BANK, bank);

	for (i = 0; i < len; i += written, addr += written * pca85276_columns_per_byte(pca)) {
		count = seglcd_collect_unsent(commands, pca->sent, pca->wanted, NUM_SETTINGS);
		commands[count++] = PCA85276_SELECT | addr / columns;
		commands[count++] = PCA85276_POINTER | addr % columns;

		written = seglcd_bus_transfer(&pca->bus, commands, count, pca->data + i, len - i);
		if (written < 0)
			return written;
	}

	return 0;
}

/*
 * With three backplanes, write the last two columns of the chain that ends before address @end,
 * including row 2 of the last column.
 *
 * Only a byte that starts in one of these two columns reaches that row. Such a byte runs past
 * the end of the chain, so the chip answers it with a NACK (7.3.4). I2C adapters have no common
 * error code for a NACK, so a real bus fault would look the same. Therefore send the byte twice
 * and ignore both errors. In between, rewrite the last three columns, which must succeed. A
 * burst of faults that loses both copies also hits this middle write, and is reported.
 */
static int pca85276_write_over_end(struct pca85276 *pca, unsigned int end)
{
	int ret;

	bitmap_clear(pca->dirty, end - 2, 2);
	bitmap_clear(pca->dirty_row2, end - 2, 2);

	/* Send changed settings separately, because errors in the next write are ignored. */
	ret = pca85276_send_settings(pca);
	if (ret)
		return ret;

	/* If the byte is ACKed after all, it has certainly arrived. */
	if (!pca85276_write(pca, end - 2, 1, 0))
		return 0;

	ret = pca85276_write(pca, end - 3, 1, 0);
	if (!ret)
		pca85276_write(pca, end - 2, 1, 0);

	return ret;
}

/* Write the dirty addresses of one chain, from @addr to @end - 1, with the fewest bytes. */
static int pca85276_write_chain(struct pca85276 *pca, unsigned int addr,
				unsigned int end, bool bank)
{
	struct seglcd_plan plan = {
		.width = pca85276_columns_per_byte(pca),
		/* Each transfer has two commands: SELECT and POINTER. */
		.overhead_bytes = seglcd_bus_overhead(&pca->bus, 2),
		.dirty = pca->dirty,
		.dirty_row2 = pca->backplanes == 3 ? pca->dirty_row2 : NULL,
		.byte_starts = pca->byte_starts,
		.prev_state = pca->prev_state,
	};
	unsigned int len;
	int ret = 0;

	/* The planner cannot write row 2 of the last address, so do that separately. */
	if (plan.dirty_row2 && test_bit(end - 1, plan.dirty_row2))
		ret = pca85276_write_over_end(pca, end);
	if (ret)
		return ret;

	seglcd_plan(&plan, addr, end);
	while (!ret && (len = seglcd_plan_next(&plan, &addr, end)))
		ret = pca85276_write(pca, addr, len, bank);

	return ret;
}

/* Return true if a transfer can continue from the chip at @subaddress into the next chip. */
static bool pca85276_streams_to_next(const struct pca85276 *pca, unsigned int subaddress)
{
	return !(pca->chip->flags & PCA85276_NO_STREAMING) &&
	       pca->present & BIT(subaddress + 1);
}

/*
 * Return true if the refresh should leave out @element. The caller has checked that three
 * backplanes are in use, and that @element is row 2 at @addr and is stale but has not changed.
 *
 * Writing row 2 at the end of a chain causes a NACK, and some adapters, such as i2c-gpio, log
 * every NACK. The refresh therefore skips this one element, unless:
 *
 * - the number of backplanes has just changed, which may reveal a wrong value in the element;
 * - the element should be lit; or
 * - the panel description says that the element is wired to something visible.
 */
static bool pca85276_skips_refresh(const struct pca85276 *pca, unsigned int element,
				   unsigned int addr)
{
	unsigned int columns = pca->chip->columns;

	if (pca->mux_changed || test_bit(element, pca->ram.cache) ||
	    test_bit(element, pca->ctrl.wired))
		return false;

	return (addr + 1) % columns == 0 && !pca85276_streams_to_next(pca, addr / columns);
}

/*
 * Copy @frame, or a blank picture if @frame is NULL, into @bank of the cache. Set a bit in
 * pca->dirty for each address to write, and also in pca->dirty_row2 if its row 2 needs writing.
 */
static void pca85276_mark_dirty(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned long row_mask = seglcd_backplane_mask(SEGLCD_RAM_ROWS, pca->backplanes) <<
				 (2 * bank);
	unsigned int i, columns = pca->chip->columns;

	/* Clear dirty, dirty_row2 and byte_starts, which share one allocation. */
	memset(pca->dirty, 0, 3 * BITS_TO_LONGS(pca->num_addresses) * sizeof(long));

	for (i = 0; i < pca->ram.words; i++) {
		unsigned long value = frame ? frame[i] << (2 * bank) : 0;
		unsigned long changed = pca->ram.cache[i] ^ value;
		unsigned long to_write = seglcd_ram_update_word(&pca->ram, i, value, row_mask);

		/* Each pass handles one column, whose four bits in this word start at "bit". */
		while (to_write) {
			unsigned int bit = round_down(__ffs(to_write), SEGLCD_RAM_ROWS);
			unsigned int column = i * SEGLCD_COLUMNS_PER_LONG + bit / SEGLCD_RAM_ROWS;
			unsigned int addr = pca->subaddress[column / columns] * columns +
					    column % columns;
			unsigned long row2_bit = pca->backplanes == 3 ? to_write & BIT(bit + 2) : 0;
			bool row2_is_only_stale = row2_bit & ~changed;

			/* A skipped element stays stale, so that a later update can write it. */
			if (row2_is_only_stale &&
			    pca85276_skips_refresh(pca, column * SEGLCD_RAM_ROWS + 2, addr)) {
				pca->ram.stale[i] |= row2_bit;
				to_write &= ~row2_bit;
			} else if (row2_bit) {
				__set_bit(addr, pca->dirty_row2);
			}

			if (to_write & 0xfUL << bit)
				__set_bit(addr, pca->dirty);
			to_write &= ~(0xfUL << bit);
		}
	}
}

/* Write @frame, or a blank picture if it is NULL, to @bank. Skip chips known to be missing. */
int pca85276_draw(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned int first, end, columns = pca->chip->columns;
	int ret;

	pca85276_mark_dirty(pca, frame, bank);

	/* Each pass writes one chain, made of the subaddresses from first to end - 1. */
	for (first = 0; pca->present >> first; first = end) {
		end = first + 1;
		if (!(pca->present & BIT(first)))
			continue;

		while (pca85276_streams_to_next(pca, end - 1))
			end++;

		ret = pca85276_write_chain(pca, first * columns, end * columns, bank);
		if (ret)
			return ret;
	}

	return 0;
}

/* Return true if @bank of the cache already holds @frame. */
bool pca85276_bank_matches(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned long rows = seglcd_backplane_mask(SEGLCD_RAM_ROWS, pca->backplanes);
	unsigned int i;

	for (i = 0; i < pca->ram.words; i++)
		if (((pca->ram.cache[i] >> (2 * bank)) ^ frame[i]) & rows)
			return false;

	return true;
}

/* Allocate the cache, the planner's bitmaps and the transfer buffers for this cascade. */
int pca85276_ram_alloc(struct device *dev, struct pca85276 *pca)
{
	unsigned int words = BITS_TO_LONGS(pca->num_addresses);
	unsigned int bytes = pca->ctrl.num_outputs * SEGLCD_RAM_ROWS / BITS_PER_BYTE;

	pca->dirty = devm_kcalloc(dev, 3 * words, sizeof(long), GFP_KERNEL);
	pca->prev_state = devm_kcalloc(dev, pca->num_addresses, sizeof(*pca->prev_state),
				       GFP_KERNEL);
	/* pca->data and pca->bus.message (a header and a copy of the data) share this memory. */
	pca->data = devm_kmalloc(dev, 2 * bytes + SEGLCD_BUS_MAX_HEADER(PCA85276_MAX_COMMANDS),
				 GFP_KERNEL);
	if (!pca->dirty || !pca->prev_state || !pca->data)
		return -ENOMEM;

	pca->dirty_row2 = pca->dirty + words;
	pca->byte_starts = pca->dirty_row2 + words;
	pca->bus.message = pca->data + bytes;

	return seglcd_ram_alloc(dev, &pca->ram, pca->ctrl.num_outputs);
}
