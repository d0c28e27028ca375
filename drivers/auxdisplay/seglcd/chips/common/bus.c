// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD chips: building and sending messages for command-based chips
 *
 * The chip drivers call these functions. A message is one write on the bus: some one-byte
 * commands, optionally followed by data for the display RAM. The commands and any control
 * bytes form the message's header. A chip tells commands from data in one of two ways,
 * shown here for the commands 0xe0 and 0x05 and the data bytes D1 and D2:
 *
 * - On most chips, bit 7 of a command is set if another command follows: e0 05 D1 D2.
 * - Other chips need a control byte before each command, and another control byte before
 *   the data: 80 e0 80 05 40 D1 D2.
 *
 * Some bus drivers abandon a transfer when the calling task receives a signal. All messages
 * therefore go through seglcd_call_uninterruptible(), which repeats an interrupted call.
 */
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "common.h"
#include "quirks/quirks.h"

/* The control bytes before each command, and before the data that ends a message */
#define SEGLCD_CONTROL_COMMAND	0x80
#define SEGLCD_CONTROL_DATA	0x40

/* The arguments of seglcd_bus_transfer() or seglcd_bus_send(), packed for a callback */
struct seglcd_bus_request {
	struct seglcd_bus *bus;
	const u8 *commands;
	const u8 *data;
	unsigned int num_commands;
	unsigned int len;
};

/* Return the length in bytes of a header that holds @count commands. */
static unsigned int seglcd_header_len(const struct seglcd_bus *bus, unsigned int count,
				      bool has_data)
{
	return bus->control_bytes ? 2 * count + has_data : count;
}

/*
 * Return how many bytes a write to the RAM puts on the bus in addition to its data, if the
 * write begins with @count commands. The transfer planner (plan.c) uses this number to
 * decide whether one long write is cheaper than two short writes.
 */
unsigned int seglcd_bus_overhead(const struct seglcd_bus *bus, unsigned int count)
{
	unsigned int header = seglcd_header_len(bus, count, true);

	/* If only one data byte fits in a message, a long write saves nothing, so report 0. */
	return bus->max_len > header + 1 ? bus->address_len + header : 0;
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_overhead, "SEGLCD");

/* Build one message from @count commands and @len bytes of data, and send it. */
static int seglcd_bus_send_message(struct seglcd_bus *bus, const u8 *commands,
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

/* Make one attempt at seglcd_bus_transfer(). @arg is a struct seglcd_bus_request. */
static int seglcd_bus_try_transfer(void *arg)
{
	const struct seglcd_bus_request *request = arg;
	unsigned int count = request->num_commands, len = request->len;
	unsigned int min_data_len = len ? 1 : 0;
	const u8 *commands = request->commands;
	struct seglcd_bus *bus = request->bus;
	int ret;

	/* If the header is too long for the bus, send leading commands in separate messages. */
	while (seglcd_header_len(bus, count, len) + min_data_len > bus->max_len) {
		ret = seglcd_bus_send_message(bus, commands++, 1, NULL, 0);
		if (ret)
			return ret;
		count--;
	}

	len = min(len, bus->max_len - seglcd_header_len(bus, count, len));

	ret = seglcd_bus_send_message(bus, commands, count, request->data, len);
	if (ret)
		return ret;

	return len;
}

/*
 * Send @count commands, followed by as much of the @len bytes of @data as fits in the same
 * message. Return the number of data bytes sent, or a negative error.
 *
 * If a signal interrupts the transfer, the commands and the data are sent again. When there
 * is data, the commands must therefore set the chip's RAM address, so that the repeated
 * data goes to the same place.
 */
int seglcd_bus_transfer(struct seglcd_bus *bus, const u8 *commands, unsigned int count,
			const u8 *data, unsigned int len)
{
	struct seglcd_bus_request request = {
		.bus = bus, .commands = commands, .num_commands = count, .data = data, .len = len,
	};

	return seglcd_call_uninterruptible(seglcd_bus_try_transfer, &request);
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_transfer, "SEGLCD");

static int seglcd_bus_try_send(void *arg)
{
	const struct seglcd_bus_request *request = arg;

	return request->bus->send(request->bus, request->len);
}

/* Send the first @len bytes of @bus->message as they are. The caller has filled them in. */
int seglcd_bus_send(struct seglcd_bus *bus, unsigned int len)
{
	struct seglcd_bus_request request = { .bus = bus, .len = len };

	return seglcd_call_uninterruptible(seglcd_bus_try_send, &request);
}
EXPORT_SYMBOL_NS_GPL(seglcd_bus_send, "SEGLCD");
