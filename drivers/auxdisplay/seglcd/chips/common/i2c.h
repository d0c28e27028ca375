/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: sending messages on any I2C adapter, including SMBus-only adapters
 *
 * The I2C drivers of write-only chips call seglcd_i2c_init() at probe. A message is one
 * write to the chip, made of one-byte commands and display data.
 *
 * These functions are inline so that they become part of the chip drivers' modules. The
 * seglcd core module then does not depend on I2C.
 */
#ifndef _SEGLCD_I2C_H
#define _SEGLCD_I2C_H

#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "common.h"

/*
 * A USB HID bridge puts each write in one 64-byte report. That leaves 61 bytes for the
 * message on a CP2112, and 60 bytes on an MCP2221. The drivers of these bridges do not
 * declare the limit in their i2c_adapter_quirks.
 */
#define SEGLCD_HID_MAX_WRITE	60

/* Check all ancestors, because there may be an I2C multiplexer between the bridge and @dev. */
static inline bool seglcd_i2c_is_behind_hid(const struct device *dev)
{
	for (; dev; dev = dev->parent)
		if (dev->bus && !strcmp(dev->bus->name, "hid"))
			return true;

	return false;
}

static inline int seglcd_i2c_send(struct seglcd_bus *bus, unsigned int len)
{
	int ret = i2c_master_send(to_i2c_client(bus->dev), bus->message, len);

	if (ret < 0)
		return ret;

	return ret == len ? 0 : -EIO;
}

/* Emulate a plain I2C write with SMBus, by passing the first byte as the SMBus command code. */
static inline int seglcd_smbus_send(struct seglcd_bus *bus, unsigned int len)
{
	struct i2c_client *client = to_i2c_client(bus->dev);
	u8 *message = bus->message;

	if (len == 1) {
		if (i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_WRITE_BYTE))
			return i2c_smbus_write_byte(client, message[0]);

		/*
		 * The adapter cannot write a single byte. A one-byte message is always a
		 * command, so send that command twice. The CONTINUE bit in the first copy
		 * tells the chip that the second byte is also a command.
		 */
		message[len++] = message[0];
		message[0] |= SEGLCD_BUS_CONTINUE;
	}

	/* seglcd_i2c_init() sets max_len to 2 for an adapter that has no block write. */
	if (bus->max_len == 2)
		return i2c_smbus_write_byte_data(client, message[0], message[1]);

	return i2c_smbus_write_i2c_block_data(client, message[0], len - 1, message + 1);
}

/*
 * Set up @bus for @client, with the kind of write that allows the longest messages on the
 * client's adapter. The caller must allocate @bus->message.
 */
static inline int seglcd_i2c_init(struct seglcd_bus *bus, struct i2c_client *client)
{
	struct i2c_adapter *adapter = client->adapter;

	*bus = (struct seglcd_bus) {
		.dev = &client->dev,
		.send = seglcd_smbus_send,
		.address_len = 1,
	};

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C)) {
		bus->send = seglcd_i2c_send;
		bus->max_len = seglcd_i2c_is_behind_hid(bus->dev) ? SEGLCD_HID_MAX_WRITE : U16_MAX;
	} else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK)) {
		bus->max_len = 1 + I2C_SMBUS_BLOCK_MAX;
	} else if (i2c_check_functionality(adapter, I2C_FUNC_SMBUS_WRITE_BYTE_DATA)) {
		bus->max_len = 2;
	}

	if (adapter->quirks && adapter->quirks->max_write_len)
		bus->max_len = min_t(unsigned int, bus->max_len,
				     adapter->quirks->max_write_len);

	if (bus->max_len < 2)
		return dev_err_probe(bus->dev, -EOPNOTSUPP,
				     "the I2C adapter cannot write two bytes in one message; use another adapter\n");

	return 0;
}

#endif /* _SEGLCD_I2C_H */
