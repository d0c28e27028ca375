/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD chips: helpers for write-only controllers that take commands */
#ifndef _SEGLCD_COMMON_H
#define _SEGLCD_COMMON_H

#include <linux/bits.h>
#include <linux/types.h>

#include "seglcd.h"

struct device;

/* bus.c */

/*
 * On most chips, bit 7 of a command says that another command follows. Some
 * instead want a control byte before each command, and one before the data.
 */
#define SEGLCD_BUS_CONTINUE		BIT(7)

/* The most bytes that @commands commands take before the data */
#define SEGLCD_BUS_MAX_HEADER(commands)	(2 * (commands) + 1)

/**
 * struct seglcd_bus - how a write-only chip is reached
 * @dev: the chip's device
 * @send: send the first @len bytes of @message
 * @address_len: bytes that the bus itself adds to each message
 * @max_len: longest message that the bus sends; at least 2
 * @control_bytes: the chip wants control bytes
 * @message: buffer for the message being sent, which the family provides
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
 * Of @count commands that hold settings, collect those in @next that differ from
 * the ones @sent, and take them as sent. Return how many that is.
 */
static inline unsigned int seglcd_bus_pending(u8 *commands, u8 *sent, const u8 *next,
					      unsigned int count)
{
	unsigned int i, pending = 0;

	for (i = 0; i < count; i++) {
		if (sent[i] != next[i])
			commands[pending++] = next[i];
		sent[i] = next[i];
	}

	return pending;
}

/* ram.c */
#define SEGLCD_RAM_ROWS		4
#define SEGLCD_COLUMNS_PER_LONG	(BITS_PER_LONG / SEGLCD_RAM_ROWS)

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
	       (column % SEGLCD_COLUMNS_PER_LONG * SEGLCD_RAM_ROWS) & 0xf;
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

/* plan.c */
#define SEGLCD_PLAN_MAX_WIDTH	8
#define SEGLCD_PLAN_STATES	(SEGLCD_PLAN_MAX_WIDTH + 1)

/**
 * struct seglcd_plan - writes to a memory with an auto-incrementing pointer
 * @width: addresses that one byte fills, and by which the pointer advances
 * @overhead: bytes that each transfer costs on top of its data
 * @skips_first: the first address of a transfer is not written, because the
 *	transfer's header takes that part of its first byte. Needs a @width of 2.
 * @dirty: bitmap of the addresses to write
 * @deep: NULL, or bitmap of those among @dirty for which the last address of
 *	a byte will not do, as the byte only fills part of it. Needs a @width
 *	of 3.
 * @starts: the result, a bitmap of the addresses where a byte starts
 * @trail: scratch space, one entry for each address
 */
struct seglcd_plan {
	unsigned int width;
	unsigned int overhead;
	bool skips_first;
	const unsigned long *dirty;
	const unsigned long *deep;
	unsigned long *starts;
	u8 (*trail)[SEGLCD_PLAN_STATES];
};

void seglcd_plan(const struct seglcd_plan *plan, unsigned int first,
		 unsigned int end);
unsigned int seglcd_plan_next(const struct seglcd_plan *plan,
			      unsigned int *start, unsigned int end);

#endif /* _SEGLCD_COMMON_H */
