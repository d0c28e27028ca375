// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 and HT1622 segment LCD controllers: the bus-independent code
 *
 * The seglcd core calls the operations in ht1621_ops. The driver never reads the chip. It
 * keeps a copy of the display RAM, the cache, and writes what changes.
 *
 * The RAM consists of columns of four bits, one bit for each of four backplanes. The HT1621
 * has one column for each of its 32 SEG outputs. The HT1622 has eight backplanes, and so has
 * two columns for each output: the first for COM0 to COM3, and the second for COM4 to COM7.
 * On both chips, the RAM's bits are therefore in the same order as a frame buffer's bits.
 *
 * A transfer is all bits that are sent while CS is low. There are two kinds:
 *
 *     commands:   100, then 9 bits for each command
 *     RAM write:  101, a 6-bit column number, then 4 bits for each column
 *
 * A transfer need not be a whole number of bytes, but many SPI controllers can only send
 * whole bytes. The data sheet does not say what the chip does with an incomplete command,
 * an incomplete column, or data past the last column. The driver therefore avoids arbitrary
 * padding:
 *
 * - Commands are always sent in groups of five, which makes exactly 48 bits.
 * - A RAM write is padded with the bits that the next column should hold anyway. The column
 *   after the last is taken to be column 0.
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

/* The first three bits of a transfer */
#define HT1621_ID_COMMANDS	0x4
#define HT1621_ID_WRITE		0x5

/* The commands, with the data sheet's names */
#define HT1621_SYS_DIS		0x00	/* oscillator off */
#define HT1621_SYS_EN		0x01	/* oscillator on */
#define HT1621_LCD_OFF		0x02
#define HT1621_LCD_ON		0x03
#define HT1621_TIMER_DIS	0x04
#define HT1621_WDT_DIS		0x05	/* watchdog off */
#define HT1621_TONE_OFF		0x08	/* buzzer off */
#define HT1621_XTAL_32K		0x14	/* clock source: crystal */
#define HT1621_RC		0x18	/* clock source: internal RC oscillator */
#define HT1621_EXT		0x1c	/* clock source: external clock */
#define HT1621_BIAS_COM		0x20	/* set the bias and the number of backplanes */
#define  HT1621_COMS		GENMASK(3, 2)
#define  HT1621_THIRD_BIAS	BIT(0)
#define HT1621_IRQ_DIS		0x80
#define HT1621_NORMAL		0xe3	/* leave test mode */

#define HT1621_COMMAND_GROUP	5
#define HT1621_OUTPUTS		32
#define HT1621_MAX_COLUMNS	64
#define HT1621_MIN_BACKPLANES	2
/* The columns, plus a spare address at each end for seglcd_plan(); see ht1621_draw(). */
#define HT1621_MAX_ADDRESSES	(1 + HT1621_MAX_COLUMNS + 1)

#define HT1621_XTAL_HZ		32768

const struct ht1621_chip ht1621_chip = {
	.muxes = GENMASK(4, HT1621_MIN_BACKPLANES),
	.biases = BIT(2) | BIT(3),
	.max_len = 18,
	.clock_hz = 262144,
	.scan_hz = 256,
	.has_crystal = true,
};

const struct ht1621_chip ht1622_chip = {
	.muxes = BIT(8),
	.biases = BIT(4),
	.max_len = HT1621_MAX_LEN,
	.clock_hz = 32768,
	.scan_hz = 512,
	.min_spi_hz = 4000,
	.vdd_off_ms = 20,
};

/**
 * struct ht1621 - driver state for one chip
 * @ctrl: the interface to the seglcd core
 * @chip: the type of chip
 * @bus: the SPI or GPIO connection
 * @ram: the cache of the display RAM
 * @oscillator_on: true if the chip's oscillator is known to be running
 * @bias_com: the result of ht1621_bias_com() that was last sent. 0 means that the chip's
 *	mode is unknown, and that @enabled is not valid either.
 * @enabled: true if the display is on
 * @prev_state: scratch space for seglcd_plan()
 */
struct ht1621 {
	struct seglcd_controller ctrl;
	const struct ht1621_chip *chip;
	struct seglcd_bus *bus;
	struct seglcd_ram ram;
	bool oscillator_on;
	u8 bias_com;
	bool enabled;
	u8 prev_state[HT1621_MAX_ADDRESSES][SEGLCD_PLAN_STATES];
};

static struct ht1621 *to_ht1621(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct ht1621, ctrl);
}

/* Send five commands in one transfer. The chip ignores the ninth bit of each command. */
static int ht1621_send_commands(struct ht1621 *ht, const u8 commands[HT1621_COMMAND_GROUP])
{
	u64 bits = HT1621_ID_COMMANDS;
	int i;

	for (i = 0; i < HT1621_COMMAND_GROUP; i++)
		bits = bits << 9 | commands[i] << 1;

	for (i = HT1621_COMMANDS_LEN - 1; i >= 0; i--, bits >>= BITS_PER_BYTE)
		ht->bus->message[i] = bits;

	return seglcd_bus_send(ht->bus, HT1621_COMMANDS_LEN);
}

/*
 * Write the columns from @column up to, but excluding, @end. Use several transfers if the
 * bus limits their length.
 *
 * The header takes 9 bits, so a transfer of n bytes holds 2n - 3 whole columns and three
 * bits of the next column. For example, three bytes hold the header, three columns (12
 * bits) and three bits of padding.
 */
static int ht1621_write(struct ht1621 *ht, unsigned int column, unsigned int end)
{
	u8 *message = ht->bus->message;
	unsigned int i, len, bits;
	int ret;

	for (; column < end; column += 2 * len - 3) {
		len = min((end - column) / 2 + 2, ht->bus->max_len);

		/* The 9-bit header pushes the lowest bit of each value into the next byte. */
		bits = HT1621_ID_WRITE << 6 | column;
		for (i = 0; i < len; i++) {
			message[i] = bits >> 1;
			bits = bits << BITS_PER_BYTE |
			       seglcd_ram_column_pair(&ht->ram, column + 2 * i);
		}

		ret = seglcd_bus_send(ht->bus, len);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Write the columns in which the picture, @lit, differs from the chip's RAM.
 *
 * seglcd_plan() chooses the transfers that need the fewest bytes, and assumes that each data
 * byte fills two addresses. Here, the first byte of a transfer is all header, and counts as
 * overhead. The header's ninth bit spills into the first data byte, which therefore holds only
 * one whole column. With skips_first, the planner pretends that this byte starts at an extra,
 * unwritten address. So a transfer with "len" data bytes writes 2 * len - 1 columns.
 */
static int ht1621_draw(struct ht1621 *ht, const unsigned long *lit, unsigned int backplanes)
{
	DECLARE_BITMAP(byte_starts, HT1621_MAX_ADDRESSES) = {};
	DECLARE_BITMAP(dirty, HT1621_MAX_ADDRESSES) = {};
	struct seglcd_plan plan = {
		.width = 2,
		.overhead_bytes = 1,
		.skips_first = true,
		.dirty = dirty,
		.byte_starts = byte_starts,
		.prev_state = ht->prev_state,
	};
	unsigned int addresses = 1 + ht->ram.columns + 1;
	unsigned int len, column = 0;
	int ret = 0;

	seglcd_ram_update(&ht->ram, lit, min_t(u32, backplanes, SEGLCD_RAM_ROWS), dirty);

	/*
	 * Give column c the planner address c + 1, so that there is an address to skip
	 * before column 0. A transfer that the planner starts at address c then begins with
	 * column c.
	 */
	bitmap_shift_left(dirty, dirty, 1, addresses);

	seglcd_plan(&plan, 0, addresses);
	while (!ret && (len = seglcd_plan_next(&plan, &column, addresses))) {
		unsigned int end = min(column + 2 * len - 1, ht->ram.columns);

		ret = ht1621_write(ht, column, end);
	}

	return ret;
}

/* Return true if @hz is within 12.5% of @nominal. */
static bool ht1621_is_near(u32 hz, u32 nominal)
{
	return hz >= nominal - nominal / 8 && hz <= nominal + nominal / 8;
}

/* Return true if an external clock of @hz must be treated as a crystal. */
static bool ht1621_is_crystal(const struct ht1621 *ht, u32 hz)
{
	return ht->chip->has_crystal && ht1621_is_near(hz, HT1621_XTAL_HZ);
}

/* Return the command that selects the clock source. @hz is 0 for the internal oscillator. */
static u8 ht1621_clock_source(const struct ht1621 *ht, u32 hz)
{
	if (!hz)
		return HT1621_RC;

	return ht1621_is_crystal(ht, hz) ? HT1621_XTAL_32K : HT1621_EXT;
}

/*
 * Return the command that sets the bias and the number of backplanes. Both are fixed on the
 * HT1622, which lacks that command. Return a harmless command to fill its place in a group.
 */
static u8 ht1621_bias_com(const struct ht1621 *ht, const struct seglcd_settings *set)
{
	if (ht->chip == &ht1622_chip)
		return HT1621_NORMAL;

	return HT1621_BIAS_COM |
	       FIELD_PREP(HT1621_COMS, set->backplanes - HT1621_MIN_BACKPLANES) |
	       FIELD_PREP(HT1621_THIRD_BIAS, set->bias == 3);
}

/*
 * Start the oscillator unless it is known to be running. Call this before writing the RAM,
 * because the data sheet does not say that the RAM works while the oscillator is off. The
 * same transfer turns off test mode, the buzzer and the interrupt output.
 */
static int ht1621_start_oscillator(struct ht1621 *ht, const struct seglcd_settings *set)
{
	const u8 commands[] = {
		HT1621_NORMAL, HT1621_TONE_OFF, HT1621_IRQ_DIS,
		ht1621_clock_source(ht, set->clock_hz), HT1621_SYS_EN,
	};

	if (ht->oscillator_on)
		return 0;

	ht->oscillator_on = true;

	return ht1621_send_commands(ht, commands);
}

/*
 * Set the bias and the number of backplanes. If @enable is true, also turn the display on.
 * Otherwise turn both the display and the oscillator off. The remaining commands in each
 * group of five keep unused functions of the chip off.
 */
static int ht1621_set_mode(struct ht1621 *ht, const struct seglcd_settings *set, bool enable)
{
	u8 bias_com = ht1621_bias_com(ht, set);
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
	ht->oscillator_on = enable;

	return ht1621_send_commands(ht, enable ? on : off);
}

/*
 * Write the picture, @lit, before the settings, because turning the display on or adding
 * backplanes makes more of the RAM visible. @steady is only for chips with two RAM banks.
 */
static int ht1621_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			 const unsigned long *lit, const unsigned long *steady)
{
	struct ht1621 *ht = to_ht1621(ctrl);
	int ret;

	if (set->enable) {
		ret = ht1621_start_oscillator(ht, set);
		if (ret)
			return ret;

		ret = ht1621_draw(ht, lit, set->backplanes);
		if (ret)
			return ret;
	}

	return ht1621_set_mode(ht, set, set->enable);
}

/* Periodic health check: the chip is never read, so make the next update resend everything. */
static int ht1621_check(struct seglcd_controller *ctrl)
{
	struct ht1621 *ht = to_ht1621(ctrl);

	ht->oscillator_on = false;
	ht->bias_com = 0;
	seglcd_ram_invalidate(&ht->ram);

	return 0;
}

/*
 * Bring the chip into a known state, with the display off. The chip has no reset command,
 * so mark its whole state as unknown instead. It has no acknowledge bit either, so this
 * succeeds even if no chip is connected.
 */
static int ht1621_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	ht1621_check(ctrl);

	return ht1621_set_mode(to_ht1621(ctrl), set, false);
}

/*
 * Report the frame rate, which is the scan rate divided by the number of backplanes. The
 * chip cannot blink, so the core blinks the display with a timer, at 0.5, 1 or 2 Hz.
 */
static void ht1621_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			     struct seglcd_rates *rates)
{
	const struct ht1621 *ht = to_ht1621(ctrl);
	u32 nominal = ht1621_is_crystal(ht, set->clock_hz) ? HT1621_XTAL_HZ : ht->chip->clock_hz;
	u32 hz = set->clock_hz ?: nominal;

	*rates = (struct seglcd_rates) {
		.frame_hz = DIV_ROUND_CLOSEST(hz, nominal / ht->chip->scan_hz * set->backplanes),
		.blink_uhz = { 500000, 1000000, 2000000 },
	};
}

/* Reject an external clock that is not near a nominal frequency. */
static int ht1621_check_clock(struct seglcd_controller *ctrl, struct device *dev, u32 hz)
{
	const struct ht1621 *ht = to_ht1621(ctrl);

	if (!ht1621_is_crystal(ht, hz) && !ht1621_is_near(hz, ht->chip->clock_hz))
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks gives %u Hz; the chip takes 32768 Hz%s", hz,
				       ht->chip->has_crystal ? " or 256 kHz" : "");

	return 0;
}

static const struct seglcd_ops ht1621_ops = {
	.get_rates = ht1621_get_rates,
	.check_clock = ht1621_check_clock,
	.start = ht1621_start,
	.check = ht1621_check,
	.update = ht1621_update,
};

/*
 * Return the type of chip. There is no @match_data if the device was bound through
 * driver_override, or by the driver's name, as seglcd-attach does for a chip on GPIO lines.
 * The description then decides, and the default is an HT1621.
 */
const struct ht1621_chip *ht1621_identify(struct device *dev, const void *match_data)
{
	if (match_data)
		return match_data;

	if (fwnode_property_match_string(seglcd_fwnode(dev), "compatible", "holtek,ht1622") >= 0)
		return &ht1622_chip;

	return &ht1621_chip;
}

int ht1621_probe(struct seglcd_bus *bus, const struct ht1621_chip *chip)
{
	unsigned int elements_per_output = __fls(chip->muxes);
	const struct fwnode_handle *node = seglcd_fwnode(bus->dev);
	struct device *dev = bus->dev;
	struct ht1621 *ht;
	int ret;

	ret = seglcd_reject_nxp_properties(dev, node);
	if (ret)
		return ret;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ht->chip = chip;
	ht->bus = bus;
	ht->ctrl = (struct seglcd_controller) {
		.ops = &ht1621_ops,
		.fwnode = node,
		.num_outputs = HT1621_OUTPUTS,
		.elements_per_output = elements_per_output,
		.muxes = chip->muxes,
		.biases = chip->biases,
		.vdd_off_ms = chip->vdd_off_ms,
		.max_clock_hz = chip->clock_hz + chip->clock_hz / 8,
	};

	ret = seglcd_ram_alloc(dev, &ht->ram,
			       HT1621_OUTPUTS * elements_per_output / SEGLCD_RAM_ROWS);
	if (ret)
		return ret;

	return seglcd_probe(dev, &ht->ctrl);
}
