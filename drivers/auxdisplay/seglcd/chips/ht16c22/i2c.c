// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT16C22 segment LCD controller, on I2C
 *
 * A write to the chip is either one command byte, or a RAM address followed by data. Each
 * byte of the display RAM holds two SEG outputs, with one bit for each of four backplanes,
 * in the same order as a frame buffer. The driver keeps a copy of the RAM, the cache, and
 * writes the bytes that change.
 *
 * The RAM can be read back, but the settings cannot. So the periodic health check compares
 * the RAM with the cache, and sends the settings again.
 */
#include <linux/array_size.h>
#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/string.h>

#include "chips/common/common.h"
#include "chips/common/i2c.h"
#include "chips/common/nxp-properties.h"
#include "quirks/quirks.h"
#include "seglcd.h"

#define HT16C22_VOLTAGE		0x40
#define  HT16C22_PIN_IS_SEGMENT	BIT(5)		/* DE: the shared pin is not VLCD */
#define  HT16C22_ADJUST		BIT(4)		/* VE: the chip derives VLCD from VDD */
#define  HT16C22_STEP		GENMASK(3, 0)	/* DA: a higher step gives a lower voltage */
#define HT16C22_MODE		0x80
#define  HT16C22_160_HZ		BIT(4)
#define  HT16C22_ON		GENMASK(3, 2)	/* oscillator and display */
#define  HT16C22_HALF_BIAS	BIT(0)
#define HT16C22_BLINK		0xc0
#define  HT16C22_BLINK_RATE	GENMASK(1, 0)	/* 1 is the fastest rate, and 3 the slowest */

#define HT16C22_COLUMNS		44
#define HT16C22_RAM_LEN		22

/* The commands that hold the settings, in the order in which they are sent */
enum { HT16C22_SET_VOLTAGE, HT16C22_SET_BLINK, HT16C22_SET_MODE, HT16C22_NUM_COMMANDS };

/* The values of the holtek,vlcd-pin property, and the voltage command for each value */
static const char * const ht16c22_pin_uses[] = { "segment", "output", "vdd", "resistor", NULL };
static const u8 ht16c22_voltage_commands[] = {
	HT16C22_VOLTAGE | HT16C22_PIN_IS_SEGMENT | HT16C22_ADJUST,
	HT16C22_VOLTAGE | HT16C22_ADJUST,
	HT16C22_VOLTAGE,
	/* A resistor needs the chip's voltage follower, which any step except 0 turns on. */
	HT16C22_VOLTAGE | HT16C22_STEP,
};

static const u16 ht16c22_frame_rates[] = { 80, 160 };

/**
 * struct ht16c22 - driver state for one chip
 * @ctrl: the interface to the seglcd core
 * @bus: the I2C connection
 * @ram: the cache of the display RAM
 * @voltage: the voltage command for the highest contrast
 * @sent: the commands that were last sent, or 0 where the chip's setting is unknown
 * @message: buffer for the message being sent, and for the RAM that is read back
 * @prev_state: scratch space for seglcd_plan()
 */
struct ht16c22 {
	struct seglcd_controller ctrl;
	struct seglcd_bus bus;
	struct seglcd_ram ram;
	u8 voltage;
	u8 sent[HT16C22_NUM_COMMANDS];
	u8 message[1 + HT16C22_RAM_LEN];
	u8 prev_state[HT16C22_RAM_LEN][SEGLCD_PLAN_STATES];
};

static struct ht16c22 *to_ht16c22(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct ht16c22, ctrl);
}

/* Return the byte of the frame buffer @frame that belongs at the RAM address @address. */
static u8 ht16c22_byte(const unsigned long *frame, unsigned int address)
{
	return bitmap_get_value8(frame, address * BITS_PER_BYTE);
}

/* Send one command. The chip ignores a second byte, which some adapters cannot leave out. */
static int ht16c22_command(struct ht16c22 *ht, u8 command)
{
	struct i2c_adapter *adapter = to_i2c_client(ht->bus.dev)->adapter;
	bool can_send_one_byte = i2c_get_functionality(adapter) &
				 (I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_BYTE);

	ht->message[0] = command;
	ht->message[1] = command;

	return seglcd_bus_send(&ht->bus, can_send_one_byte ? 1 : 2);
}

/* Send the settings that have changed. The mode comes last, because it turns the display on. */
static int ht16c22_apply(struct ht16c22 *ht, const struct seglcd_settings *set, bool enable)
{
	u8 blink_rate = set->blink ? SEGLCD_NUM_BLINK_RATES + 1 - set->blink : 0;
	const u8 wanted[] = {
		[HT16C22_SET_VOLTAGE] = ht->voltage + ht->ctrl.max_contrast - set->contrast,
		[HT16C22_SET_BLINK] = HT16C22_BLINK | FIELD_PREP(HT16C22_BLINK_RATE, blink_rate),
		[HT16C22_SET_MODE] = HT16C22_MODE | (enable ? HT16C22_ON : 0) |
				     FIELD_PREP(HT16C22_160_HZ, set->frame_hz == 160) |
				     FIELD_PREP(HT16C22_HALF_BIAS, set->bias == 2),
	};
	u8 commands[HT16C22_NUM_COMMANDS];
	unsigned int i, count;
	int ret = 0;

	count = seglcd_collect_unsent(commands, ht->sent, wanted, HT16C22_NUM_COMMANDS);
	for (i = 0; !ret && i < count; i++)
		ret = ht16c22_command(ht, commands[i]);

	return ret;
}

/* Write @count bytes from the cache. Use several transfers if the bus limits their length. */
static int ht16c22_write(struct ht16c22 *ht, unsigned int address, unsigned int count)
{
	unsigned int len, end = address + count;
	int ret = 0;

	while (!ret && address < end) {
		ht->message[0] = address;
		for (len = 1; len < ht->bus.max_len && address < end; len++)
			ht->message[len] = ht16c22_byte(ht->ram.cache, address++);

		ret = seglcd_bus_send(&ht->bus, len);
	}

	return ret;
}

/* Write the bytes in which the picture, @lit, differs from the chip's RAM. */
static int ht16c22_draw(struct ht16c22 *ht, const unsigned long *lit)
{
	DECLARE_BITMAP(dirty_columns, HT16C22_COLUMNS) = {};
	unsigned long dirty = 0, byte_starts = 0;
	struct seglcd_plan plan = {
		.width = 1,
		.overhead_bytes = seglcd_bus_overhead(&ht->bus, 1),
		.dirty = &dirty,
		.byte_starts = &byte_starts,
		.prev_state = ht->prev_state,
	};
	unsigned int column, count, address = 0;
	int ret = 0;

	seglcd_ram_update(&ht->ram, lit, SEGLCD_RAM_ROWS, dirty_columns);
	for_each_set_bit(column, dirty_columns, HT16C22_COLUMNS)
		__set_bit(column / 2, &dirty);

	seglcd_plan(&plan, 0, HT16C22_RAM_LEN);
	while (!ret && (count = seglcd_plan_next(&plan, &address, HT16C22_RAM_LEN)))
		ret = ht16c22_write(ht, address, count);

	return ret;
}

/* Write the picture before the settings, so that turning the display on shows no old data. */
static int ht16c22_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			  const unsigned long *lit, const unsigned long *steady)
{
	struct ht16c22 *ht = to_ht16c22(ctrl);
	int ret;

	if (set->enable) {
		ret = ht16c22_draw(ht, lit);
		if (ret)
			return ret;
	}

	return ht16c22_apply(ht, set, set->enable);
}

/* Read the whole RAM into the message buffer. Return its length, or a negative error. */
static int ht16c22_try_read(void *data)
{
	struct ht16c22 *ht = data;

	return i2c_smbus_read_i2c_block_data_or_emulated(to_i2c_client(ht->bus.dev), 0,
							 HT16C22_RAM_LEN, ht->message);
}

/* Periodic health check: make the next update resend the settings and each wrong RAM byte. */
static int ht16c22_check(struct seglcd_controller *ctrl)
{
	struct ht16c22 *ht = to_ht16c22(ctrl);
	bool corrupted = false;
	unsigned int address;
	int ret;

	memset(ht->sent, 0, sizeof(ht->sent));

	ret = seglcd_call_uninterruptible(ht16c22_try_read, ht);
	if (ret == -EOPNOTSUPP) {
		/* The adapter cannot do this read, so rewrite the whole RAM instead. */
		seglcd_ram_invalidate(&ht->ram);
		return 0;
	}
	if (ret != HT16C22_RAM_LEN)
		return ret < 0 ? ret : -EIO;

	for (address = 0; address < HT16C22_RAM_LEN; address++) {
		/* A byte that is still waiting to be written may hold anything. */
		if (ht16c22_byte(ht->ram.stale, address) ||
		    ht16c22_byte(ht->ram.cache, address) == ht->message[address])
			continue;

		bitmap_set_value8(ht->ram.stale, 0xff, address * BITS_PER_BYTE);
		corrupted = true;
	}

	return corrupted;
}

/* Bring the chip into a known state, with the display off. It has no reset command. */
static int ht16c22_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	struct ht16c22 *ht = to_ht16c22(ctrl);
	int ret;

	memset(ht->sent, 0, sizeof(ht->sent));
	seglcd_ram_invalidate(&ht->ram);

	ret = ht16c22_apply(ht, set, false);
	if (ret)
		strscpy(ctrl->fault, "no chip answers at this address", sizeof(ctrl->fault));

	return ret;
}

static void ht16c22_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			      struct seglcd_rates *rates)
{
	*rates = (struct seglcd_rates) {
		.frame_hz = set->frame_hz,
		.blink_uhz = { 500000, 1000000, 2000000 },
	};
}

static const struct seglcd_ops ht16c22_ops = {
	.get_rates = ht16c22_get_rates,
	.start = ht16c22_start,
	.check = ht16c22_check,
	.update = ht16c22_update,
};

static int ht16c22_probe(struct i2c_client *client)
{
	const struct fwnode_handle *node = seglcd_fwnode(&client->dev);
	struct device *dev = &client->dev;
	unsigned int pin_use = 0;
	struct ht16c22 *ht;
	int ret;

	ret = seglcd_reject_nxp_properties(dev, node);
	if (ret)
		return ret;

	ret = seglcd_read_choice(dev, node, "holtek,vlcd-pin", ht16c22_pin_uses, &pin_use);
	if (ret)
		return ret;

	/* The chip would drive the pin against the supply. */
	if (ht16c22_voltage_commands[pin_use] & HT16C22_ADJUST &&
	    device_property_present(dev, "vlcd-supply"))
		return seglcd_fw_error(dev, node,
				       "vlcd-supply needs holtek,vlcd-pin to be \"vdd\" or \"resistor\"");

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ret = seglcd_i2c_init(&ht->bus, client);
	if (ret)
		return ret;

	ht->bus.message = ht->message;
	ht->voltage = ht16c22_voltage_commands[pin_use];
	ht->ctrl = (struct seglcd_controller) {
		.ops = &ht16c22_ops,
		.fwnode = node,
		.flags = SEGLCD_HAS_BLINK | SEGLCD_INTERNAL_VLCD,
		.num_outputs = HT16C22_COLUMNS,
		.elements_per_output = SEGLCD_RAM_ROWS,
		.muxes = BIT(4),
		.biases = BIT(2) | BIT(3),
		.max_contrast = ht->voltage & HT16C22_ADJUST ? FIELD_MAX(HT16C22_STEP) : 0,
		.vdd_off_ms = 20,
		.frame_rates = ht16c22_frame_rates,
		.num_frame_rates = ARRAY_SIZE(ht16c22_frame_rates),
		.default_frame_hz = 80,
	};

	ret = seglcd_ram_alloc(dev, &ht->ram, HT16C22_COLUMNS);
	if (ret)
		return ret;

	return seglcd_probe(dev, &ht->ctrl);
}

static void ht16c22_shutdown(struct i2c_client *client)
{
	seglcd_shutdown(&client->dev);
}

static const struct of_device_id ht16c22_of_match[] = {
	{ .compatible = "holtek,ht16c22" },
	{ }
};
MODULE_DEVICE_TABLE(of, ht16c22_of_match);

static const struct i2c_device_id ht16c22_ids[] = {
	{ .name = "ht16c22" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ht16c22_ids);

static struct i2c_driver ht16c22_driver = {
	.driver = {
		.name = "ht16c22",
		.of_match_table = ht16c22_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = ht16c22_probe,
	.shutdown = ht16c22_shutdown,
	.id_table = ht16c22_ids,
};
module_i2c_driver(ht16c22_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Holtek HT16C22 segment LCD controller");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
