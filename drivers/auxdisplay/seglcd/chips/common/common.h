/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: helpers for the drivers of write-only, command-based chips
 *
 * These chips receive one-byte commands, and data for their display RAM. The RAM has one
 * column for each SEG output and rows 0 to 3, one for each backplane (COM). Each bit controls
 * one element, which is one area of the LCD panel that can be lit. A frame buffer is a
 * bitmap with the same layout: the bit number is 4 * column + row.
 *
 * A driver keeps a copy of the RAM to find out what has changed (ram.c), plans the cheapest
 * writes for the change (plan.c), and sends those writes (bus.c).
 */
#ifndef _SEGLCD_COMMON_H
#define _SEGLCD_COMMON_H

#include <linux/bits.h>
#include <linux/types.h>

#include "seglcd.h"

struct device;

/* bus.c */

/* On chips that use no control bytes (see bus.c), this bit means that another command follows. */
#define SEGLCD_BUS_CONTINUE		BIT(7)

/* The most bytes that can precede a message's data, if the message has @commands commands */
#define SEGLCD_BUS_MAX_HEADER(commands)	(2 * (commands) + 1)

/**
 * struct seglcd_bus - the connection to a write-only chip
 * @dev: the chip's device
 * @send: send the first @len bytes of @message; return 0 or a negative error
 * @address_len: number of bytes that the bus adds to each message: 1 for the address on
 *	I2C, and 0 otherwise
 * @max_len: length of the longest message that the bus can send; at least 2
 * @control_bytes: true if the chip needs a control byte before each command and before the data
 * @message: buffer for the message being sent, allocated by the chip driver
 */
struct seglcd_bus {
	struct device *dev;
	int (*send)(struct seglcd_bus *bus, unsigned int len);
	unsigned int address_len;
	unsigned int max_len;
	bool control_bytes;
	u8 *message;
};

unsigned int seglcd_bus_overhead(const struct seglcd_bus *bus, unsigned int count);
int seglcd_bus_transfer(struct seglcd_bus *bus, const u8 *commands, unsigned int count,
			const u8 *data, unsigned int len);
int seglcd_bus_send(struct seglcd_bus *bus, unsigned int len);

/*
 * Find the settings that have to be sent to the chip. @wanted and @sent each hold @count
 * command bytes, one for each group of settings. Copy every byte of @wanted that differs
 * from @sent to @commands, and return the number of bytes copied. This also updates @sent,
 * so the caller must send the commands.
 */
static inline unsigned int seglcd_collect_unsent(u8 *commands, u8 *sent, const u8 *wanted,
						 unsigned int count)
{
	unsigned int i, num_unsent = 0;

	for (i = 0; i < count; i++) {
		if (sent[i] != wanted[i])
			commands[num_unsent++] = wanted[i];
		sent[i] = wanted[i];
	}

	return num_unsent;
}

/* ram.c */
#define SEGLCD_RAM_ROWS		4
#define SEGLCD_COLUMNS_PER_LONG	(BITS_PER_LONG / SEGLCD_RAM_ROWS)

/**
 * struct seglcd_ram - the driver's copy of a display RAM
 * @columns: number of columns in the RAM
 * @words: length of @cache and of @stale, in unsigned longs
 * @cache: frame buffer with the contents that the RAM should have
 * @stale: bitmap of the elements for which the chip's RAM may differ from @cache
 */
struct seglcd_ram {
	unsigned int columns;
	unsigned int words;
	unsigned long *cache;
	unsigned long *stale;
};

int seglcd_ram_alloc(struct device *dev, struct seglcd_ram *ram, unsigned int columns);
void seglcd_ram_invalidate(struct seglcd_ram *ram);
void seglcd_ram_update(struct seglcd_ram *ram, const unsigned long *frame, unsigned int backplanes,
		       unsigned long *dirty);

/*
 * Copy the bits of @value that @mask selects into word @i of the cache. Return the selected
 * bits that have changed or were stale. The caller must write the returned bits to the
 * chip, because they are no longer marked as stale.
 */
static inline unsigned long seglcd_ram_update_word(struct seglcd_ram *ram, unsigned int i,
						   unsigned long value, unsigned long mask)
{
	unsigned long changed = (ram->cache[i] ^ value) & mask;
	unsigned long to_write = changed | (ram->stale[i] & mask);

	ram->cache[i] ^= changed;
	ram->stale[i] &= ~mask;

	return to_write;
}

/* Return the four cached bits of a column, with row 0 in bit 0. */
static inline unsigned int seglcd_ram_column(const struct seglcd_ram *ram, unsigned int column)
{
	return ram->cache[column / SEGLCD_COLUMNS_PER_LONG] >>
	       (column % SEGLCD_COLUMNS_PER_LONG * SEGLCD_RAM_ROWS) & 0xf;
}

/*
 * Reverse the order of the low eight bits of @elements. A frame buffer has the first
 * element in bit 0, but the chips expect the first element in bit 7 of a data byte.
 */
static inline u8 seglcd_reverse_byte(unsigned int elements)
{
	/* Each four-bit value with its bits in reverse order */
	static const u8 reversed[] = { 0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15 };

	return reversed[elements & 0xf] << 4 | reversed[elements >> 4 & 0xf];
}

/* Return the data byte for @column and the next column. Column numbers wrap around to 0. */
static inline u8 seglcd_ram_column_pair(const struct seglcd_ram *ram, unsigned int column)
{
	return seglcd_reverse_byte(seglcd_ram_column(ram, column % ram->columns) |
				   seglcd_ram_column(ram, (column + 1) % ram->columns) << 4);
}

/* plan.c */
#define SEGLCD_PLAN_MAX_WIDTH	8
/* The most states that the planner's search has at one address; see plan.c. */
#define SEGLCD_PLAN_STATES	(SEGLCD_PLAN_MAX_WIDTH + 1)

/**
 * struct seglcd_plan - the input and result of the transfer planner
 * @width: number of RAM addresses (columns) that one data byte fills. The chip's address
 *	pointer advances by this number after each byte.
 * @overhead_bytes: number of bytes that each transfer needs in addition to its data
 * @skips_first: true if the command spills into a transfer's first data byte, so that this
 *	byte only writes the second of its two addresses. @width must be 2.
 * @dirty: bitmap of the addresses that must be written
 * @dirty_row2: NULL, or bitmap of the dirty addresses whose row 2 must be written. This is
 *	for three backplanes (rows 0 to 2), where @width is 3. A byte then fills 3 + 3 + 2
 *	bits, and so misses row 2 of its last address.
 * @byte_starts: the result, a bitmap of the addresses at which a data byte starts
 * @prev_state: scratch space for the search, with one entry for each address
 */
struct seglcd_plan {
	unsigned int width;
	unsigned int overhead_bytes;
	bool skips_first;
	const unsigned long *dirty;
	const unsigned long *dirty_row2;
	unsigned long *byte_starts;
	u8 (*prev_state)[SEGLCD_PLAN_STATES];
};

void seglcd_plan(const struct seglcd_plan *plan, unsigned int first, unsigned int end);
unsigned int seglcd_plan_next(const struct seglcd_plan *plan,
			      unsigned int *start, unsigned int end);

#endif /* _SEGLCD_COMMON_H */
