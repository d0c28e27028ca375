// SPDX-License-Identifier: GPL-2.0-only
/* NXP PCA85276 and related command chips: messages, on any I2C adapter */
#include <linux/bits.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "bus.h"

/* Another command follows. */
#define PCA85276_CONTINUE		BIT(7)

#define PCF85134_CONTROL_COMMAND	0x80
#define PCF85134_CONTROL_DATA		0x40

static unsigned int pca85276_header_len(const struct pca85276_bus *bus,
					unsigned int count, bool data)
{
	return bus->chip->flags & PCA85276_CONTROL_BYTES ? 2 * count + data : count;
}

/* What a write to RAM costs on top of its data: address, select and pointer. */
unsigned int pca85276_overhead(const struct pca85276_bus *bus)
{
	unsigned int header = pca85276_header_len(bus, 2, true);

	/* If every byte needs a message of its own, longer runs gain nothing. */
	return bus->max_len > header + 1 ? 1 + header : 0;
}

static int pca85276_send(struct pca85276_bus *bus, unsigned int len)
{
	struct i2c_client *client = bus->client;
	u8 *message = bus->message;
	int ret;

	if (bus->plain) {
		ret = i2c_master_send(client, message, len);
		if (ret < 0)
			return ret;

		return ret == len ? 0 : -EIO;
	}

	if (len == 1) {
		if (i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_WRITE_BYTE))
			return i2c_smbus_write_byte(client, message[0]);

		/* The adapter needs two bytes, so send the one command twice. */
		message[len++] = message[0];
		message[0] |= PCA85276_CONTINUE;
	}

	if (bus->max_len == 2)
		return i2c_smbus_write_byte_data(client, message[0], message[1]);

	return i2c_smbus_write_i2c_block_data(client, message[0], len - 1, message + 1);
}

static int pca85276_message(struct pca85276_bus *bus, const u8 *commands,
			    unsigned int count, const u8 *data, unsigned int len)
{
	u8 *end = bus->message;

	for (; count; count--, commands++) {
		if (bus->chip->flags & PCA85276_CONTROL_BYTES) {
			*end++ = PCF85134_CONTROL_COMMAND;
			*end++ = *commands;
		} else {
			*end++ = count > 1 ? *commands | PCA85276_CONTINUE :
					     *commands & ~PCA85276_CONTINUE;
		}
	}

	if (len) {
		if (bus->chip->flags & PCA85276_CONTROL_BYTES)
			*end++ = PCF85134_CONTROL_DATA;
		memcpy(end, data, len);
	}

	return pca85276_send(bus, end - bus->message + len);
}

/*
 * Send commands, followed by as much of the data as the adapter takes in one
 * message. Return how many bytes of data that was, or a negative error.
 */
int pca85276_transfer(struct pca85276_bus *bus, const u8 *commands,
		      unsigned int count, const u8 *data, unsigned int len)
{
	int ret;

	/* Send commands one by one until the rest fit a message, with some data. */
	while (pca85276_header_len(bus, count, len) + !!len > bus->max_len) {
		ret = pca85276_message(bus, commands++, 1, NULL, 0);
		if (ret)
			return ret;
		count--;
	}

	len = min(len, bus->max_len - pca85276_header_len(bus, count, len));

	ret = pca85276_message(bus, commands, count, data, len);
	if (ret)
		return ret;

	return len;
}

static int pca85276_send_empty(struct pca85276_bus *bus)
{
	struct i2c_adapter *adapter = bus->client->adapter;
	struct i2c_msg empty = { .buf = bus->message };

	/* Some adapters that cannot do it set the quirk, and some lack the function. */
	if (i2c_check_quirks(adapter, I2C_AQ_NO_ZERO_LEN_WRITE) ||
	    !i2c_check_functionality(adapter, I2C_FUNC_SMBUS_QUICK))
		return -EOPNOTSUPP;

	if (bus->plain)
		return i2c_transfer(adapter, &empty, 1);

	return i2c_smbus_xfer(adapter, 0, 0, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL);
}

/*
 * Power-on leaves the chips' I2C interface undefined (PCA85276 7.4). An empty
 * write to address 0 initialises it; nobody acknowledges that, so errors are
 * ignored. If the adapter cannot send one, a chip may miss its first transfer,
 * so that transfer is a command with no effect.
 */
void pca85276_init_interface(struct pca85276_bus *bus)
{
	static const u8 no_op = PCA85276_POINTER;

	if (pca85276_send_empty(bus) == -EOPNOTSUPP)
		pca85276_message(bus, &no_op, 1, NULL, 0);
}

int pca85276_bus_init(struct pca85276_bus *bus, struct i2c_client *client,
		      const struct pca85276_chip *chip)
{
	struct i2c_adapter *adapter = client->adapter;

	bus->client = client;
	bus->chip = chip;
	bus->plain = i2c_check_functionality(adapter, I2C_FUNC_I2C);
	if (bus->plain)
		bus->max_len = U16_MAX;
	else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		bus->max_len = 1 + I2C_SMBUS_BLOCK_MAX;
	else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_BYTE_DATA))
		bus->max_len = 2;

	if (adapter->quirks && adapter->quirks->max_write_len)
		bus->max_len = min_t(unsigned int, bus->max_len,
				     adapter->quirks->max_write_len);

	if (bus->max_len < 2)
		return dev_err_probe(&client->dev, -EOPNOTSUPP,
				     "the adapter cannot write two bytes in a row\n");

	return 0;
}
