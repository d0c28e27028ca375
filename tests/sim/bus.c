// SPDX-License-Identifier: GPL-2.0-only
/* An I2C adapter and an SPI controller with the simulated chips behind them */
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/sched/signal.h>
#include <linux/spi/spi.h>
#include <linux/string.h>
#include <linux/wait.h>

#include "sim.h"

static struct device_node *i2c_node, *spi_node;
static struct i2c_adapter adapter;
static struct i2c_adapter_quirks quirks;
static struct spi_controller *controller;
static struct platform_device *bit_bangers[SIM_CHIPS];
static unsigned int num_bit_bangers;
static u32 functionality;
static DECLARE_WAIT_QUEUE_HEAD(hang_queue);
static bool hanging;

static int sim_i2c_message(unsigned int address, bool read, u8 *buf, unsigned int len)
{
	struct wire wire;
	unsigned int i;

	guard(mutex)(&sim.lock);

	if (!len && !sim.can_send_empty)
		sim_forbid(NULL, "empty message on an adapter that cannot send one");

	if (sim.has_expander && address == SIM_EXPANDER_ADDRESS)
		return sim_expander_message(read, buf, len);

	wire_begin(&wire, false, address, 1 + len);
	wire_call(&wire, address, read);

	for (i = 0; i < len && wire_clock(&wire); i++) {
		if (read)
			buf[i] = wire_read(&wire);
		else
			wire_offer(&wire, buf[i]);
	}

	return wire_end(&wire);
}

static void sim_dawdle(void)
{
	unsigned int us = READ_ONCE(sim.slow_us);

	/* The benchmark keeps no log, and must not pay for any of this. */
	if (!us && !READ_ONCE(hanging) && !READ_ONCE(sim.logging))
		return;

	if (!(current->flags & PF_KTHREAD))
		atomic_inc(&sim.user_calls);

	atomic_inc(&sim.in_bus);
	wait_event(hang_queue, !READ_ONCE(hanging));
	if (us)
		fsleep(us);
	atomic_dec(&sim.in_bus);
}

/* While the bus hangs, a transfer waits as in a real adapter: uninterruptibly. */
void sim_hang(bool hang)
{
	WRITE_ONCE(hanging, hang);
	wake_up_all(&hang_queue);
}

/* As some real bus drivers do, report an error if a signal ends the wait for a transfer. */
int sim_interrupted(void)
{
	return signal_pending(current) ? READ_ONCE(sim.interrupted_err) : 0;
}

static int sim_i2c_xfer(struct i2c_adapter *adap, struct i2c_msg *msgs, int num)
{
	int i, ret = 0;

	sim_dawdle();
	for (i = 0; i < num && !ret; i++)
		ret = sim_i2c_message(msgs[i].addr, msgs[i].flags & I2C_M_RD,
				      msgs[i].buf, msgs[i].len);

	return sim_interrupted() ?: ret ?: num;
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
	/* Kernels differ on where else they keep it. */
	u32 select = strchr(dev_name(&spi->dev), '.')[1] - '0';

	guard(mutex)(&sim.lock);

	wire_begin(&wire, true, select, message->frame_length);
	wire_start(&wire, false);
	if (spi->mode & (SPI_MODE_3 | SPI_LSB_FIRST | SPI_CS_HIGH))
		sim_forbid(NULL, "SPI mode %#x", spi->mode);

	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		wire_check_rate(&wire, xfer->speed_hz);
		if (quirks.max_write_len && xfer->len > quirks.max_write_len)
			sim_forbid(NULL, "SPI transfer longer than the controller's limit");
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
	message->status = sim_spi_transfer(message) ?: sim_interrupted();
	spi_finalize_current_message(host);

	return 0;
}

static size_t sim_spi_limit(struct spi_device *spi)
{
	return quirks.max_write_len ?: SIZE_MAX;
}

/* Choose what the next I2C adapter can do. @limit is the longest message on either bus. */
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
	} else if (!strcmp(kind, "no-quick")) {
		functionality = I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_QUICK);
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

void sim_fill_adapter(struct i2c_adapter *adap, struct device *parent, unsigned int bus)
{
	*adap = (struct i2c_adapter) {
		.name = "seglcd-sim",
		.algo = functionality & I2C_FUNC_I2C ? &sim_i2c_algorithm : &sim_smbus_algorithm,
		.quirks = &quirks,
		.dev.parent = parent,
		.nr = bus,
	};
}

void sim_fill_controller(struct spi_controller *host, unsigned int bus)
{
	host->bus_num = bus;
	host->num_chipselect = 2;
	host->mode_bits = SPI_MODE_3 | SPI_LSB_FIRST | SPI_CS_HIGH;
	if (!sim.no_3wire)
		host->mode_bits |= SPI_3WIRE;
	host->min_speed_hz = sim.slowest_spi_hz;
	host->bits_per_word_mask = SPI_BPW_MASK(8);
	host->max_transfer_size = sim_spi_limit;
	host->transfer_one_message = sim_spi_message;
}

static int sim_plug_i2c(struct device_node *node)
{
	int ret;

	sim_fill_adapter(&adapter, sim.dev, 1);
	device_set_node(&adapter.dev, of_fwnode_handle(node));

	ret = i2c_add_numbered_adapter(&adapter);
	if (!ret)
		i2c_node = of_node_get(node);

	return ret;
}

static int sim_plug_spi(struct device_node *node)
{
	int ret;

	/* Kernels differ on who frees a controller, unless it is managed. */
	if (!devres_open_group(sim.dev, &controller, GFP_KERNEL))
		return -ENOMEM;

	controller = __devm_spi_alloc_controller(sim.dev, 0, false);
	devres_close_group(sim.dev, &controller);
	if (!controller) {
		devres_remove_group(sim.dev, &controller);
		return -ENOMEM;
	}

	device_set_node(&controller->dev, of_fwnode_handle(node));
	sim_fill_controller(controller, 0);

	ret = spi_register_controller(controller);
	if (ret)
		devres_release_group(sim.dev, &controller);
	else
		spi_node = of_node_get(node);

	return ret;
}

static int sim_plug_bus(struct device_node *node)
{
	return of_node_name_eq(node, "i2c") ? sim_plug_i2c(node) : sim_plug_spi(node);
}

/* A node with a compatible of its own is left to the kernel's driver. */
static int sim_plug_bit_banger(struct device_node *node)
{
	struct platform_device *pdev;

	if (num_bit_bangers == ARRAY_SIZE(bit_bangers))
		return -ENOSPC;

	pdev = of_platform_device_create(node, NULL, sim.dev);
	if (!pdev)
		return -ENODEV;

	bit_bangers[num_bit_bangers++] = pdev;

	return 0;
}

/* Bring up the buses that are the children of a node. */
int sim_plug(const char *path)
{
	struct device_node *bench, *node;
	int ret = 0;

	if (i2c_node || spi_node || num_bit_bangers)
		return -EBUSY;

	bench = of_find_node_by_path(path);
	if (!bench)
		return -ENOENT;

	/* Our buses have fixed numbers, so they come before spi-gpio takes a free one. */
	for_each_child_of_node(bench, node)
		if (!of_find_property(node, "compatible", NULL))
			ret = ret ?: sim_plug_bus(node);
	for_each_child_of_node(bench, node)
		if (of_find_property(node, "compatible", NULL))
			ret = ret ?: sim_plug_bit_banger(node);
	of_node_put(bench);

	/* A deferred probe runs in a worker, and creates its sysfs files one by one. */
	wait_for_device_probe();

	return ret;
}

/*
 * Make a chip at 0x38 whose firmware is no device tree. As in ACPI, its one
 * flag has a value.
 */
int sim_add_client(const char *type, const char *flag, u32 value)
{
	const struct property_entry properties[] = { PROPERTY_ENTRY_U32(flag, value), { } };
	struct i2c_board_info info = { .addr = 0x38 };

	if (!i2c_node)
		return -ENODEV;

	info.fwnode = fwnode_create_software_node(properties, NULL);
	if (IS_ERR(info.fwnode))
		return PTR_ERR(info.fwnode);

	/* The I2C core frees a client's software node if it is the secondary one. */
	info.fwnode->secondary = ERR_PTR(-ENODEV);
	strscpy(info.type, type, sizeof(info.type));

	return PTR_ERR_OR_ZERO(i2c_new_client_device(&adapter, &info));
}

void sim_unplug(void)
{
	sim_unplug_bridges();
	while (num_bit_bangers)
		of_platform_device_destroy(&bit_bangers[--num_bit_bangers]->dev, NULL);
	if (i2c_node)
		i2c_del_adapter(&adapter);
	if (spi_node) {
		spi_unregister_controller(controller);
		devres_release_group(sim.dev, &controller);
	}

	of_node_put(i2c_node);
	of_node_put(spi_node);
	i2c_node = NULL;
	spi_node = NULL;
}
