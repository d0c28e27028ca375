// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD chips: messages of commands and data, as long as the bus allows */
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "common.h"
#include "quirks/quirks.h"

#define SEGLCD_CONTROL_COMMAND	0x80
#define SEGLCD_CONTROL_DATA	0x40

/* The arguments of seglcd_bus_transfer() or seglcd_bus_send() */
struct seglcd_bus_request {
	struct seglcd_bus *bus;
	const u8 *commands;
	const u8 *data;
	unsigned int count;
	unsigned int len;
};

static unsigned int seglcd_header_len(const struct seglcd_bus *bus, unsigned int count,
				      bool data)
{
	return bus->control_bytes ? 2 * count + data : count;
}

/* What a write to RAM costs on top of its data, if it takes @count commands. */
unsigned int seglcd_bus_overhead(const struct seglcd_bus *bus, unsigned int count)
{
	unsigned int header = seglcd_header_len(bus, count, true);

	/* If every byte needs a message of its own, longer runs gain nothing. */
	return bus->max_len > header + 1 ? bus->address_len + header : 0;
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_overhead, "SEGLCD");

static int seglcd_bus_message(struct seglcd_bus *bus, const u8 *commands,
			      unsigned int count, const u8 *data, unsigned int len)
{
	u8 *end = bus->message;

	for (; count; count--, commands++) {
		if (bus->control_bytes) {
			*end++ = SEGLCD_CONTROL_COMMAND;
			*end++ = *commands;
		} else {
			*end++ = count > 1 ? *commands | SEGLCD_BUS_CONTINUE :
					     *commands & ~SEGLCD_BUS_CONTINUE;
		}
	}

	if (len) {
		if (bus->control_bytes)
			*end++ = SEGLCD_CONTROL_DATA;
		memcpy(end, data, len);
	}

	return bus->send(bus, end - bus->message + len);
}

static int seglcd_bus_try_transfer(void *arg)
{
	const struct seglcd_bus_request *request = arg;
	unsigned int count = request->count, len = request->len;
	const u8 *commands = request->commands;
	struct seglcd_bus *bus = request->bus;
	int ret;

	/* Send commands one by one until the rest fit a message, with some data. */
	while (seglcd_header_len(bus, count, len) + !!len > bus->max_len) {
		ret = seglcd_bus_message(bus, commands++, 1, NULL, 0);
		if (ret)
			return ret;
		count--;
	}

	len = min(len, bus->max_len - seglcd_header_len(bus, count, len));

	ret = seglcd_bus_message(bus, commands, count, request->data, len);
	if (ret)
		return ret;

	return len;
}

/*
 * Send commands, followed by as much of the data as the bus takes in one
 * message. Return how many bytes of data that was, or a negative error.
 *
 * A signal may cause all of it to be sent twice, so if there is data, the
 * commands must set the chip's data pointer.
 */
int seglcd_bus_transfer(struct seglcd_bus *bus, const u8 *commands, unsigned int count,
			const u8 *data, unsigned int len)
{
	struct seglcd_bus_request request = {
		.bus = bus, .commands = commands, .count = count, .data = data, .len = len,
	};

	return seglcd_call_uninterruptible(seglcd_bus_try_transfer, &request);
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_transfer, "SEGLCD");

static int seglcd_bus_try_send(void *arg)
{
	const struct seglcd_bus_request *request = arg;

	return request->bus->send(request->bus, request->len);
}

/* Send the first @len bytes of the message buffer, which the caller has filled. */
int seglcd_bus_send(struct seglcd_bus *bus, unsigned int len)
{
	struct seglcd_bus_request request = { .bus = bus, .len = len };

	return seglcd_call_uninterruptible(seglcd_bus_try_send, &request);
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_send, "SEGLCD");
