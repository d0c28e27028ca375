// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 segment LCD controller, and the TM1621 that copies it
 *
 * The chip's frames need not be whole bytes, but many SPI controllers send only
 * those. Its data sheet does not say what becomes of part of a command or of a
 * nibble, or of data past the last address. So commands go in fives, which make
 * whole bytes, and a write ends with what the next column should hold anyway.
 */
#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/property.h>

#include "chips/common/common.h"
#include "chips/common/nxp-properties.h"
#include "ht1621.h"
#include "seglcd.h"

/* The first three bits of a frame */
#define HT1621_ID_COMMANDS	0x4
#define HT1621_ID_WRITE		0x5

#define HT1621_SYS_DIS		0x00
#define HT1621_SYS_EN		0x01
#define HT1621_LCD_OFF		0x02
#define HT1621_LCD_ON		0x03
#define HT1621_TIMER_DIS	0x04
#define HT1621_WDT_DIS		0x05
#define HT1621_TONE_OFF		0x08
#define HT1621_XTAL_32K		0x14
#define HT1621_RC_256K		0x18
#define HT1621_EXT_256K		0x1c
#define HT1621_BIAS_COM		0x20
#define  HT1621_COMS		GENMASK(3, 2)
#define  HT1621_THIRD_BIAS	BIT(0)
#define HT1621_IRQ_DIS		0x80
#define HT1621_NORMAL		0xe3

#define HT1621_COMMANDS		5
#define HT1621_COLUMNS		32
#define HT1621_MIN_BACKPLANES	2
/* For the planner: one before the first column, and one that a write may run on to */
#define HT1621_ADDRESSES	(1 + HT1621_COLUMNS + 1)

/* The two clocks that it takes, each within an eighth, and the steps a second that they give */
#define HT1621_XTAL_HZ		32768
#define HT1621_EXT_HZ		262144
#define HT1621_STEP_HZ		256

/**
 * struct ht1621 - a chip
 * @ctrl: the core's side
 * @bus: how it is reached
 * @ram: the cache of its RAM
 * @running: its oscillator is known to be on
 * @bias_com: the BIAS & COM command that it has; 0 if neither that nor @enabled is known
 * @enabled: it drives the glass
 * @trail: the planner's scratch space
 */
struct ht1621 {
	struct seglcd_controller ctrl;
	struct seglcd_bus *bus;
	struct seglcd_ram ram;
	bool running;
	u8 bias_com;
	bool enabled;
	u8 trail[HT1621_ADDRESSES][SEGLCD_PLAN_STATES];
};

static struct ht1621 *to_ht1621(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct ht1621, ctrl);
}

/* Each command is followed by a bit that the chip ignores. */
static int ht1621_send_commands(struct ht1621 *ht, const u8 commands[HT1621_COMMANDS])
{
	u64 bits = HT1621_ID_COMMANDS;
	int i;

	for (i = 0; i < HT1621_COMMANDS; i++)
		bits = bits << 9 | commands[i] << 1;

	for (i = HT1621_COMMAND_FRAME - 1; i >= 0; i--, bits >>= BITS_PER_BYTE)
		ht->bus->message[i] = bits;

	return seglcd_bus_send(ht->bus, HT1621_COMMAND_FRAME);
}

/*
 * Write the columns from @column up to @end. After nine bits of header, a frame
 * of n bytes has room for 2n - 3 columns, and for three bits of the next.
 */
static int ht1621_write(struct ht1621 *ht, unsigned int column, unsigned int end)
{
	u8 *frame = ht->bus->message;
	unsigned int i, len, bits;
	int ret;

	for (; column < end; column += 2 * len - 3) {
		len = min((end - column) / 2 + 2, ht->bus->max_len);

		bits = HT1621_ID_WRITE << 6 | column;
		for (i = 0; i < len; i++) {
			frame[i] = bits >> 1;
			bits = bits << BITS_PER_BYTE | seglcd_ram_pair(&ht->ram, column + 2 * i);
		}

		ret = seglcd_bus_send(ht->bus, len);
		if (ret)
			return ret;
	}

	return 0;
}

static int ht1621_draw(struct ht1621 *ht, const unsigned long *lit, unsigned int backplanes)
{
	DECLARE_BITMAP(starts, HT1621_ADDRESSES) = {};
	DECLARE_BITMAP(dirty, HT1621_ADDRESSES) = {};
	struct seglcd_plan plan = {
		.width = 2,
		.overhead = 1,
		.skips_first = true,
		.dirty = dirty,
		.starts = starts,
		.trail = ht->trail,
	};
	unsigned int len, column = 0;
	int ret = 0;

	seglcd_ram_draw(&ht->ram, lit, backplanes, dirty);

	/* With each column one address up, a transfer starts at its first column's number. */
	bitmap_shift_left(dirty, dirty, 1, HT1621_ADDRESSES);

	seglcd_plan(&plan, 0, HT1621_ADDRESSES);
	while (!ret && (len = seglcd_plan_next(&plan, &column, HT1621_ADDRESSES)))
		ret = ht1621_write(ht, column, min_t(unsigned int, column + 2 * len - 1,
						     HT1621_COLUMNS));

	return ret;
}

static bool ht1621_is_near(u32 hz, u32 nominal)
{
	return hz >= nominal - nominal / 8 && hz <= nominal + nominal / 8;
}

static u8 ht1621_clock_source(u32 hz)
{
	if (!hz)
		return HT1621_RC_256K;

	return ht1621_is_near(hz, HT1621_XTAL_HZ) ? HT1621_XTAL_32K : HT1621_EXT_256K;
}

/* The data sheet does not say that the RAM works while the oscillator is off. */
static int ht1621_run(struct ht1621 *ht, const struct seglcd_settings *set)
{
	const u8 commands[] = {
		HT1621_NORMAL, HT1621_TONE_OFF, HT1621_IRQ_DIS,
		ht1621_clock_source(set->clock_hz), HT1621_SYS_EN,
	};

	if (ht->running)
		return 0;

	ht->running = true;

	return ht1621_send_commands(ht, commands);
}

/* Set the drive mode, and turn the display on; or turn it and the oscillator off. */
static int ht1621_set_mode(struct ht1621 *ht, const struct seglcd_settings *set, bool enable)
{
	u8 bias_com = HT1621_BIAS_COM |
		      FIELD_PREP(HT1621_COMS, set->backplanes - HT1621_MIN_BACKPLANES) |
		      FIELD_PREP(HT1621_THIRD_BIAS, set->bias == 3);
	const u8 on[] = {
		HT1621_TIMER_DIS, HT1621_WDT_DIS, HT1621_SYS_EN, bias_com, HT1621_LCD_ON,
	};
	const u8 off[] = {
		HT1621_NORMAL, HT1621_LCD_OFF, HT1621_TONE_OFF, HT1621_SYS_DIS, bias_com,
	};

	if (bias_com == ht->bias_com && enable == ht->enabled)
		return 0;

	ht->bias_com = bias_com;
	ht->enabled = enable;
	ht->running = enable;

	return ht1621_send_commands(ht, enable ? on : off);
}

/* Enabling and adding backplanes both reveal RAM, so they come last. */
static int ht1621_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			 const unsigned long *lit, const unsigned long *steady)
{
	struct ht1621 *ht = to_ht1621(ctrl);
	int ret;

	if (set->enable) {
		ret = ht1621_run(ht, set);
		if (ret)
			return ret;

		ret = ht1621_draw(ht, lit, set->backplanes);
		if (ret)
			return ret;
	}

	return ht1621_set_mode(ht, set, set->enable);
}

/* We never read the chip, so have the update send everything again. */
static int ht1621_check(struct seglcd_controller *ctrl)
{
	struct ht1621 *ht = to_ht1621(ctrl);

	ht->running = false;
	ht->bias_com = 0;
	seglcd_ram_invalidate(&ht->ram);

	return 0;
}

/* There is no reset command, and no acknowledge to show that a chip is there. */
static int ht1621_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	ht1621_check(ctrl);

	return ht1621_set_mode(to_ht1621(ctrl), set, false);
}

/* A frame takes a step for each backplane. The core's timer does the blinking. */
static void ht1621_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			     struct seglcd_rates *rates)
{
	u32 nominal = ht1621_is_near(set->clock_hz, HT1621_XTAL_HZ) ? HT1621_XTAL_HZ :
								       HT1621_EXT_HZ;
	u32 hz = set->clock_hz ?: nominal;

	*rates = (struct seglcd_rates) {
		.frame_hz = DIV_ROUND_CLOSEST(hz, nominal / HT1621_STEP_HZ * set->backplanes),
		.blink_uhz = { 500000, 1000000, 2000000 },
	};
}

static int ht1621_check_clock(struct seglcd_controller *ctrl, struct device *dev, u32 hz)
{
	if (!ht1621_is_near(hz, HT1621_XTAL_HZ) && !ht1621_is_near(hz, HT1621_EXT_HZ))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks gives %u Hz; the chip takes 32768 Hz or 256 kHz",
				       hz);

	return 0;
}

static const struct seglcd_ops ht1621_ops = {
	.get_rates = ht1621_get_rates,
	.check_clock = ht1621_check_clock,
	.start = ht1621_start,
	.check = ht1621_check,
	.update = ht1621_update,
};

int ht1621_probe(struct seglcd_bus *bus)
{
	const struct fwnode_handle *node = seglcd_fwnode(bus->dev);
	struct device *dev = bus->dev;
	struct ht1621 *ht;
	int ret;

	ret = seglcd_refuse_nxp_properties(dev, node);
	if (ret)
		return ret;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ht->bus = bus;
	ht->ctrl = (struct seglcd_controller) {
		.ops = &ht1621_ops,
		.fwnode = node,
		.columns = HT1621_COLUMNS,
		.elements_per_output = SEGLCD_RAM_ROWS,
		.muxes = GENMASK(SEGLCD_RAM_ROWS, HT1621_MIN_BACKPLANES),
		.biases = BIT(2) | BIT(3),
		.max_clock_hz = HT1621_EXT_HZ + HT1621_EXT_HZ / 8,
	};

	ret = seglcd_ram_alloc(dev, &ht->ram, HT1621_COLUMNS);
	if (ret)
		return ret;

	return seglcd_probe(dev, &ht->ctrl);
}
