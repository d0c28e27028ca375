// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 family of segment LCD controllers: writing a picture to the display RAM
 *
 * core.c calls these functions. The RAM has one column for each SEG output, and one row for
 * each of four backplanes. Each bit controls one element, an area of the LCD panel that can
 * be lit. The chips cannot be read, so the driver keeps a copy of the RAM, the cache, and
 * writes only the bits that have changed or are marked as stale.
 *
 * A data byte fills only the rows that are in use, column after column. So a byte covers 8,
 * 4, 3 or 2 columns with 1, 2, 3 or 4 backplanes. With three backplanes, the eight bits run
 * out before the third row of the third column, which stays unchanged (7.3.3). With one or
 * two backplanes, rows 2 and 3 form bank 1, which can hold a second picture.
 *
 * Several chips can share an I2C address as a cascade, each with its own subaddress. In
 * this file, an "address" is subaddress * columns per chip + column. The cache and the
 * frame buffers (bitmaps of a picture) instead order the chips by "position", which is a
 * chip's index in the nxp,subaddresses property.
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

/* Send the settings commands that have changed, if there are any. */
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
 * Return the four cached bits of a column, or 0 if there is no chip at @subaddress. A byte
 * at the end of the RAM can reach past the highest subaddress, so @subaddress wraps around
 * to 0.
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
static void pca85276_pack(struct pca85276 *pca, unsigned int addr, unsigned int len,
			  bool bank)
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
 * With three backplanes, write the last two columns before address @end, including the
 * third row of the last column.
 *
 * Only a byte that runs past the end of the RAM can write that row, and the chip answers
 * that byte with a NACK (7.3.4). I2C adapters have no common error code for a NACK, so the
 * expected NACK looks like a real bus fault. To detect real faults, send the byte twice,
 * with a normal write in between that must succeed. A burst of faults that loses both
 * copies of the byte also makes the normal write fail.
 */
static int pca85276_write_over_end(struct pca85276 *pca, unsigned int end)
{
	int ret;

	bitmap_clear(pca->dirty, end - 2, 2);
	bitmap_clear(pca->third_row, end - 2, 2);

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

/*
 * Write the dirty addresses from @addr up to, but excluding, @end. The range is one chain:
 * a single chip, or consecutive chips that one transfer can cross. seglcd_plan() chooses
 * the transfers that need the fewest bytes.
 */
static int pca85276_write_chain(struct pca85276 *pca, unsigned int addr,
				unsigned int end, bool bank)
{
	struct seglcd_plan plan = {
		.width = pca85276_columns_per_byte(pca),
		/* Each transfer has two commands: SELECT and POINTER. */
		.overhead_bytes = seglcd_bus_overhead(&pca->bus, 2),
		.dirty = pca->dirty,
		.third_row = pca->backplanes == 3 ? pca->third_row : NULL,
		.byte_starts = pca->byte_starts,
		.prev_state = pca->prev_state,
	};
	unsigned int len;
	int ret = 0;

	/* The planner cannot write the third row of the last address, so do that separately. */
	if (plan.third_row && test_bit(end - 1, plan.third_row))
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
 * Return true if the periodic refresh of the RAM should skip @element, which is the
 * unchanged third row at @addr, with three backplanes.
 *
 * Writing the third row at the last address of a chain causes a NACK (see
 * pca85276_write_over_end()), and some adapters, such as i2c-gpio, log every NACK. So that
 * element is skipped, unless one of these is true:
 *
 * - The number of backplanes has just changed.
 * - The element should be lit.
 * - The panel is known to have the element.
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
 * Copy @frame into @bank of the cache, and mark the addresses that must be written in
 * pca->dirty and pca->third_row. A NULL @frame stands for a blank picture.
 */
static void pca85276_mark_dirty(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned long row_mask = seglcd_backplane_mask(SEGLCD_RAM_ROWS, pca->backplanes) <<
				 (2 * bank);
	unsigned int i, columns = pca->chip->columns;

	/* Clear dirty, third_row and byte_starts, which share one allocation. */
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
				__set_bit(addr, pca->third_row);
			}

			if (to_write & 0xfUL << bit)
				__set_bit(addr, pca->dirty);
			to_write &= ~(0xfUL << bit);
		}
	}
}

/* Write @frame to @bank of every chip that responds. A NULL @frame blanks the bank. */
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
	/* One allocation holds the data bytes, and then a message with commands and data. */
	pca->data = devm_kmalloc(dev, 2 * bytes + SEGLCD_BUS_MAX_HEADER(PCA85276_MAX_COMMANDS),
				 GFP_KERNEL);
	if (!pca->dirty || !pca->prev_state || !pca->data)
		return -ENOMEM;

	pca->third_row = pca->dirty + words;
	pca->byte_starts = pca->third_row + words;
	pca->bus.message = pca->data + bytes;

	return seglcd_ram_alloc(dev, &pca->ram, pca->ctrl.num_outputs);
}
