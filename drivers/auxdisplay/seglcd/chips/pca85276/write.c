// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 and related command chips: from frames to the bytes for the RAM
 *
 * The chips cannot be read, and what a data byte means depends on the drive
 * mode: it fills as many columns of the driven rows as its bits reach.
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

static unsigned int pca85276_width(const struct pca85276 *pca)
{
	return DIV_ROUND_UP(BITS_PER_BYTE, pca->backplanes);
}

int pca85276_send_commands(struct pca85276 *pca)
{
	u8 commands[NUM_SETTINGS];
	unsigned int count = seglcd_bus_pending(commands, pca->sent, pca->next, NUM_SETTINGS);

	return count ? seglcd_bus_transfer(&pca->bus, commands, count, NULL, 0) : 0;
}

/* Have the next update send all commands and all of the RAM again. */
void pca85276_invalidate_cache(struct pca85276 *pca)
{
	memset(pca->sent, 0, sizeof(pca->sent));
	seglcd_ram_invalidate(&pca->ram);
}

/* The four rows of one chip's column. After the last subaddress comes the first. */
static unsigned int pca85276_rows_at(const struct pca85276 *pca, unsigned int subaddress,
				     unsigned int column)
{
	const struct pca85276_chip *chip = pca->chip;
	unsigned int position = pca->position[subaddress & (chip->subaddresses - 1)];

	if (position == PCA85276_ABSENT)
		return 0;

	return seglcd_ram_rows(&pca->ram, position * chip->columns + column);
}

/* Put together the bytes from an address on: column after column, high bit first (7.3). */
static void pca85276_pack(struct pca85276 *pca, unsigned int addr, unsigned int len,
			  bool bank)
{
	unsigned int columns = pca->chip->columns, driven = BIT(pca->backplanes) - 1;
	unsigned int i, bit, bits, subaddress = addr / columns, column = addr % columns;

	for (i = 0; i < len; i++) {
		for (bits = 0, bit = 0; bit < BITS_PER_BYTE; bit += pca->backplanes) {
			bits |= (pca85276_rows_at(pca, subaddress, column) >> (2 * bank) &
				 driven) << bit;
			if (++column == columns) {
				column = 0;
				subaddress++;
			}
		}
		pca->data[i] = seglcd_ram_byte(bits);
	}
}

/*
 * Write bytes from the cache. Each transfer selects its chip and sets the data
 * pointer, as both are unknown after a failure or a write to the end of RAM.
 */
int pca85276_write(struct pca85276 *pca, unsigned int addr, unsigned int len, bool bank)
{
	unsigned int i, count, columns = pca->chip->columns;
	u8 commands[PCA85276_MAX_COMMANDS];
	int sent;

	pca85276_pack(pca, addr, len, bank);
	pca85276_set_bank(pca, PCA85276_I, bank);

	for (i = 0; i < len; i += sent, addr += sent * pca85276_width(pca)) {
		count = seglcd_bus_pending(commands, pca->sent, pca->next, NUM_SETTINGS);
		commands[count++] = PCA85276_SELECT | addr / columns;
		commands[count++] = PCA85276_POINTER | addr % columns;

		sent = seglcd_bus_transfer(&pca->bus, commands, count, pca->data + i, len - i);
		if (sent < 0)
			return sent;
	}

	return 0;
}

/*
 * In 1:3 a byte leaves out the third row of its third column (7.3.3). So the
 * third row of the last column can only be written by a byte that runs over the
 * end of the RAM, which the chip NACKs (7.3.4). Adapters have no common error
 * code for a NACK, so a real fault would look the same. The byte is therefore
 * sent twice, with one that must be ACKed in between: a burst of faults that
 * loses both copies also fails that one.
 */
static int pca85276_write_over_end(struct pca85276 *pca, unsigned int end)
{
	int ret;

	bitmap_clear(pca->dirty, end - 2, 2);
	bitmap_clear(pca->deep, end - 2, 2);

	ret = pca85276_send_commands(pca);
	if (ret || !pca85276_write(pca, end - 2, 1, 0))
		return ret;

	ret = pca85276_write(pca, end - 3, 1, 0);
	if (!ret)
		pca85276_write(pca, end - 2, 1, 0);

	return ret;
}

/* Write what is dirty on chips that data can stream through. */
static int pca85276_write_chain(struct pca85276 *pca, unsigned int addr,
				unsigned int end, bool bank)
{
	struct seglcd_plan plan = {
		.width = pca85276_width(pca),
		.overhead = seglcd_bus_overhead(&pca->bus, 2),
		.dirty = pca->dirty,
		.deep = pca->backplanes == 3 ? pca->deep : NULL,
		.starts = pca->starts,
		.trail = pca->trail,
	};
	unsigned int len;
	int ret = 0;

	if (plan.deep && test_bit(end - 1, plan.deep))
		ret = pca85276_write_over_end(pca, end);
	if (ret)
		return ret;

	seglcd_plan(&plan, addr, end);
	while (!ret && (len = seglcd_plan_next(&plan, &addr, end)))
		ret = pca85276_write(pca, addr, len, bank);

	return ret;
}

/* Can data run on from the chip at a subaddress into the next? */
static bool pca85276_streams(const struct pca85276 *pca, unsigned int subaddress)
{
	return !(pca->chip->flags & PCA85276_NO_STREAMING) &&
	       pca->present & BIT(subaddress + 1);
}

/*
 * i2c-gpio logs every NACK. So the health check skips the element that takes a
 * NACKed byte, unless the glass has that element or it is to be lit. A change of
 * mux does not skip it.
 */
static bool pca85276_skips_refresh(const struct pca85276 *pca, unsigned int element,
				   unsigned int addr)
{
	unsigned int columns = pca->chip->columns;

	if (pca->reveals || test_bit(element, pca->ram.cache) || test_bit(element, pca->ctrl.wired))
		return false;

	return (addr + 1) % columns == 0 && !pca85276_streams(pca, addr / columns);
}

/* Put a frame, or blank for NULL, into the cache, and mark the addresses to write. */
static void pca85276_mark_dirty(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned long rows = seglcd_rows(SEGLCD_RAM_ROWS, pca->backplanes) << (2 * bank);
	unsigned int i, columns = pca->chip->columns;

	/* Clear dirty, deep and starts, which are one allocation. */
	memset(pca->dirty, 0, 3 * BITS_TO_LONGS(pca->addresses) * sizeof(long));

	for (i = 0; i < pca->ram.words; i++) {
		unsigned long want = frame ? frame[i] << (2 * bank) : 0;
		unsigned long change = pca->ram.cache[i] ^ want;
		unsigned long write = seglcd_ram_put(&pca->ram, i, want, rows);

		while (write) {
			unsigned int bit = round_down(__ffs(write), SEGLCD_RAM_ROWS);
			unsigned int column = i * SEGLCD_COLUMNS_PER_LONG + bit / SEGLCD_RAM_ROWS;
			unsigned int addr = pca->subaddress[column / columns] * columns +
					    column % columns;
			unsigned long third = pca->backplanes == 3 ? write & BIT(bit + 2) : 0;

			/* A skipped element stays stale, so that a later mode rewrites it. */
			if (third & ~change &&
			    pca85276_skips_refresh(pca, column * SEGLCD_RAM_ROWS + 2, addr)) {
				pca->ram.stale[i] |= third;
				write &= ~third;
			} else if (third) {
				__set_bit(addr, pca->deep);
			}

			if (write & 0xfUL << bit)
				__set_bit(addr, pca->dirty);
			write &= ~(0xfUL << bit);
		}
	}
}

/* Make a bank of all chips that answer hold a frame, or blank for NULL. */
int pca85276_draw(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned int first, end, columns = pca->chip->columns;
	int ret;

	pca85276_mark_dirty(pca, frame, bank);

	for (first = 0; pca->present >> first; first = end) {
		end = first + 1;
		if (!(pca->present & BIT(first)))
			continue;

		while (pca85276_streams(pca, end - 1))
			end++;

		ret = pca85276_write_chain(pca, first * columns, end * columns, bank);
		if (ret)
			return ret;
	}

	return 0;
}

bool pca85276_bank_matches(struct pca85276 *pca, const unsigned long *frame, bool bank)
{
	unsigned long rows = seglcd_rows(SEGLCD_RAM_ROWS, pca->backplanes);
	unsigned int i;

	for (i = 0; i < pca->ram.words; i++)
		if (((pca->ram.cache[i] >> (2 * bank)) ^ frame[i]) & rows)
			return false;

	return true;
}

/* Take as much memory as this cascade needs. */
int pca85276_ram_alloc(struct device *dev, struct pca85276 *pca)
{
	unsigned int words = BITS_TO_LONGS(pca->addresses);
	unsigned int bytes = pca->ctrl.columns * SEGLCD_RAM_ROWS / BITS_PER_BYTE;

	pca->dirty = devm_kcalloc(dev, 3 * words, sizeof(long), GFP_KERNEL);
	pca->trail = devm_kcalloc(dev, pca->addresses, sizeof(*pca->trail), GFP_KERNEL);
	pca->data = devm_kmalloc(dev, 2 * bytes + SEGLCD_BUS_MAX_HEADER(PCA85276_MAX_COMMANDS),
				 GFP_KERNEL);
	if (!pca->dirty || !pca->trail || !pca->data)
		return -ENOMEM;

	pca->deep = pca->dirty + words;
	pca->starts = pca->deep + words;
	pca->bus.message = pca->data + bytes;

	return seglcd_ram_alloc(dev, &pca->ram, pca->ctrl.columns);
}
