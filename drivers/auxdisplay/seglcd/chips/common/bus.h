/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: messages of one-byte commands, followed by data
 *
 * On most chips, bit 7 of a command says that another command follows. Some
 * instead want a control byte before each command, and one before the data.
 */
#ifndef _SEGLCD_BUS_H
#define _SEGLCD_BUS_H

#include <linux/bits.h>
#include <linux/types.h>

struct device;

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

#endif /* _SEGLCD_BUS_H */
