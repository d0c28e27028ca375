// SPDX-License-Identifier: GPL-2.0-only
/* An I2C adapter and an SPI controller with the simulated chips behind them */
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "sim.h"

/* SCL low for 150 ns, at an even duty cycle */
#define SIM_SPI_MAX_HZ	3333333

static struct device_node *i2c_node, *spi_node;
static struct i2c_adapter adapter;
static struct i2c_adapter_quirks quirks;
static struct spi_controller *controller;
static u32 functionality;

/* One transfer: who listens, and how far it has got */
struct wire {
	struct sim_chip *chip[SIM_CHIPS];
	unsigned int chips;
	unsigned int sent;
	unsigned int fail_at;
	int err;
	u64 began;
};

static void wire_begin(struct wire *wire, bool spi, unsigned int address,
		       unsigned int len)
{
	unsigned int i;

	wire->began = ktime_get_ns();
	wire->chips = 0;
	wire->sent = 0;
	wire->err = 0;
	wire->fail_at = UINT_MAX;

	sim.transfers++;
	if (sim.logging)
		sim_log("%llu %s %02x", div_u64(wire->began, 1000), spi ? "spi" : "i2c",
			address);
	if (sim.suspended)
		sim_forbid(NULL, "transfer while suspended");

	if (sim.fault.skip) {
		sim.fault.skip--;
	} else if (sim.fault.count) {
		sim.fault.count--;
		sim.fault.fired++;
		wire->fail_at = min(sim.fault.byte, len - 1);
	}

	for (i = 0; i < sim.num_chips; i++) {
		struct sim_chip *chip = &sim.chip[i];

		if (chip->spi != spi || chip->address != address || !chip->present)
			continue;

		if (!chip->powered)
			sim_forbid(chip, "addressed without power");
		else if (chip->on_reset && sim.reset)
			sim_forbid(chip, "addressed while held in reset");
		else
			wire->chip[wire->chips++] = chip;
	}
}

/* Clock one more byte. Return false if the transfer is over before it lands. */
static bool wire_clock(struct wire *wire)
{
	if (wire->err)
		return false;

	sim.bytes++;
	if (wire->sent++ == wire->fail_at)
		wire->err = sim.fault.err;

	return !wire->err;
}

/* Chips that do not acknowledge the start sit the transfer out. */
static void wire_start(struct wire *wire, bool read)
{
	unsigned int i, chips = 0;

	for (i = 0; i < wire->chips; i++)
		if (wire->chip[i]->model->family->start(wire->chip[i], read))
			wire->chip[chips++] = wire->chip[i];

	wire->chips = chips;
}

static bool wire_write(struct wire *wire, u8 byte)
{
	bool acknowledged = false;
	unsigned int i;

	if (sim.logging)
		sim_log(" %02x", byte);

	for (i = 0; i < wire->chips; i++)
		acknowledged |= wire->chip[i]->model->family->write(wire->chip[i], byte);

	return acknowledged;
}

static u8 wire_read(struct wire *wire)
{
	unsigned int i;
	u8 byte = 0xff;

	for (i = 0; i < wire->chips; i++)
		byte &= wire->chip[i]->model->family->read(wire->chip[i]);

	sim_log(" <%02x", byte);

	return byte;
}

static int wire_end(struct wire *wire)
{
	unsigned int i;

	if (wire->err)
		for (i = 0; i < wire->chips; i++)
			wire->chip[i]->model->family->broken_off(wire->chip[i]);

	if (sim.logging) {
		sim_log(" = %d ", wire->err);
		for (i = 0; i < sim.num_chips; i++)
			sim_log("%*phN", sim.chip[i].model->outputs, sim.chip[i].glass);
		sim_log("\n");
	}

	sim.busy_ns += ktime_get_ns() - wire->began;

	return wire->err;
}

static int sim_i2c_message(unsigned int address, bool read, u8 *buf, unsigned int len)
{
	struct wire wire;
	unsigned int i;

	guard(mutex)(&sim.lock);

	wire_begin(&wire, false, address, 1 + len);
	if (wire_clock(&wire)) {
		/* This is what brings a PCA85276's interface to life. */
		for (i = 0; !address && !len && i < sim.num_chips; i++)
			if (sim.chip[i].model->no_por && sim.chip[i].present)
				sim.chip[i].awake = true;

		wire_start(&wire, read);
		if (!wire.chips)
			wire.err = -ENXIO;
	}

	for (i = 0; i < len && wire_clock(&wire); i++) {
		if (read)
			buf[i] = wire_read(&wire);
		else if (!wire_write(&wire, buf[i]))
			wire.err = -EREMOTEIO;
	}

	return wire_end(&wire);
}

static void sim_dawdle(void)
{
	unsigned int us = READ_ONCE(sim.slow_us);

	if (us)
		fsleep(us);
}

static int sim_i2c_xfer(struct i2c_adapter *adap, struct i2c_msg *msgs, int num)
{
	int i, ret = 0;

	sim_dawdle();
	for (i = 0; i < num && !ret; i++)
		ret = sim_i2c_message(msgs[i].addr, msgs[i].flags & I2C_M_RD,
				      msgs[i].buf, msgs[i].len);

	return ret ?: num;
}

static int sim_smbus_xfer(struct i2c_adapter *adap, u16 addr, unsigned short flags,
			  char read_write, u8 command, int size,
			  union i2c_smbus_data *data)
{
	u8 out[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	unsigned int len = 0;
	u8 *payload = NULL;
	u32 needs;

	switch (size) {
	case I2C_SMBUS_QUICK:
		needs = I2C_FUNC_SMBUS_QUICK;
		break;
	case I2C_SMBUS_BYTE:
		needs = read_write == I2C_SMBUS_WRITE ? I2C_FUNC_SMBUS_WRITE_BYTE : 0;
		break;
	case I2C_SMBUS_BYTE_DATA:
		needs = I2C_FUNC_SMBUS_BYTE_DATA;
		payload = &data->byte;
		len = 1;
		break;
	case I2C_SMBUS_I2C_BLOCK_DATA:
		needs = I2C_FUNC_SMBUS_I2C_BLOCK;
		payload = data->block + 1;
		len = data->block[0];
		break;
	default:
		needs = 0;
	}

	if (!(functionality & needs) || len > I2C_SMBUS_BLOCK_MAX)
		return -EOPNOTSUPP;

	if (size == I2C_SMBUS_QUICK)
		return sim_i2c_message(addr, read_write, NULL, 0);

	if (read_write == I2C_SMBUS_READ)
		return sim_i2c_message(addr, false, out, 1) ?:
		       sim_i2c_message(addr, true, payload, len);

	if (len)
		memcpy(out + 1, payload, len);

	return sim_i2c_message(addr, false, out, 1 + len);
}

static u32 sim_functionality(struct i2c_adapter *adap)
{
	return functionality;
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.master_xfer = sim_i2c_xfer,
	.functionality = sim_functionality,
};

static const struct i2c_algorithm sim_smbus_algorithm = {
	.smbus_xfer = sim_smbus_xfer,
	.functionality = sim_functionality,
};

static int sim_spi_transfer(struct spi_message *message)
{
	struct spi_device *spi = message->spi;
	struct spi_transfer *xfer;
	struct wire wire;
	unsigned int i;
	u32 select = 0;

	of_property_read_u32(spi->dev.of_node, "reg", &select);

	guard(mutex)(&sim.lock);

	wire_begin(&wire, true, select, message->frame_length);
	wire_start(&wire, false);
	if (spi->mode & (SPI_MODE_3 | SPI_LSB_FIRST | SPI_CS_HIGH))
		sim_forbid(NULL, "SPI mode %#x", spi->mode);

	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		if (xfer->speed_hz > SIM_SPI_MAX_HZ)
			sim_forbid(NULL, "SPI at %u Hz", xfer->speed_hz);
		if (xfer->rx_buf && !(spi->mode & SPI_3WIRE))
			sim_forbid(NULL, "SPI read, but SDIO is not wired for it");

		for (i = 0; i < xfer->len && wire_clock(&wire); i++) {
			if (xfer->tx_buf)
				wire_write(&wire, ((const u8 *)xfer->tx_buf)[i]);
			else
				((u8 *)xfer->rx_buf)[i] = wire_read(&wire);
		}
	}
	message->actual_length = wire.sent;

	return wire_end(&wire);
}

static int sim_spi_message(struct spi_controller *host, struct spi_message *message)
{
	sim_dawdle();
	message->status = sim_spi_transfer(message);
	spi_finalize_current_message(host);

	return 0;
}

/* Choose what the next I2C adapter can do. @limit is its longest message. */
int sim_set_adapter(const char *kind, unsigned int limit)
{
	u32 bytes = I2C_FUNC_SMBUS_BYTE_DATA;

	if (i2c_node)
		return -EBUSY;

	quirks = (struct i2c_adapter_quirks) {
		.max_write_len = limit,
		.max_read_len = limit,
	};

	if (!strcmp(kind, "i2c")) {
		functionality = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	} else if (!strcmp(kind, "no-empty")) {
		functionality = I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_QUICK);
		quirks.flags = I2C_AQ_NO_ZERO_LEN;
	} else if (!strcmp(kind, "smbus")) {
		functionality = bytes | I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_WRITE_BYTE |
				I2C_FUNC_SMBUS_I2C_BLOCK;
	} else if (!strcmp(kind, "smbus-byte")) {
		functionality = bytes;
	} else {
		return -EINVAL;
	}

	sim.can_send_empty = functionality & I2C_FUNC_SMBUS_QUICK;

	return 0;
}

static int sim_plug_i2c(struct device_node *node)
{
	int ret;

	adapter = (struct i2c_adapter) {
		.name = "seglcd-sim",
		.algo = functionality & I2C_FUNC_I2C ? &sim_i2c_algorithm : &sim_smbus_algorithm,
		.quirks = &quirks,
		.dev.parent = sim.dev,
		.dev.of_node = node,
		.dev.fwnode = of_fwnode_handle(node),
		.nr = 1,
	};

	ret = i2c_add_numbered_adapter(&adapter);
	if (!ret)
		i2c_node = of_node_get(node);

	return ret;
}

static int sim_plug_spi(struct device_node *node)
{
	int ret;

	controller = __spi_alloc_controller(sim.dev, 0, false);
	if (!controller)
		return -ENOMEM;

	device_set_node(&controller->dev, of_fwnode_handle(node));
	controller->bus_num = 0;
	controller->num_chipselect = 2;
	controller->mode_bits = SPI_MODE_3 | SPI_3WIRE | SPI_LSB_FIRST | SPI_CS_HIGH;
	controller->transfer_one_message = sim_spi_message;

	ret = spi_register_controller(controller);
	if (ret)
		spi_controller_put(controller);
	else
		spi_node = of_node_get(node);

	return ret;
}

/* Bring up the buses that are the "i2c" and "spi" children of a node. */
int sim_plug(const char *path)
{
	struct device_node *bench, *node;
	int ret;

	if (i2c_node || spi_node)
		return -EBUSY;

	bench = of_find_node_by_path(path);
	if (!bench)
		return -ENOENT;

	node = of_get_child_by_name(bench, "i2c");
	ret = node ? sim_plug_i2c(node) : 0;
	of_node_put(node);

	node = of_get_child_by_name(bench, "spi");
	ret = ret ?: node ? sim_plug_spi(node) : 0;
	of_node_put(node);
	of_node_put(bench);

	return ret;
}

void sim_unplug(void)
{
	if (i2c_node)
		i2c_del_adapter(&adapter);
	if (spi_node)
		spi_unregister_controller(controller);

	of_node_put(i2c_node);
	of_node_put(spi_node);
	i2c_node = NULL;
	spi_node = NULL;
}
