// SPDX-License-Identifier: GPL-2.0-only
/*
 * ROHM BU9796A family of segment LCD controllers: the code that I2C and SPI have in common
 *
 * The seglcd core calls the operations in bu9796_ops. These chips are write-only, and
 * always drive four backplanes. Their display RAM has one four-bit column for each SEG
 * output, so a data byte fills two columns. The driver keeps a copy of the RAM, the cache,
 * and of the settings, and sends only what has changed.
 *
 * The command names are those of the BU9796A and BU9795A data sheets.
 */
#include <linux/array_size.h>
#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "bu9796.h"
#include "chips/common/common.h"
#include "chips/common/nxp-properties.h"
#include "seglcd.h"

/* The commands, each followed by its fields or values */
#define BU9796_ADSET		0x00	/* set the RAM address (column) */
#define  BU9796_ADDRESS		GENMASK(4, 0)
#define BU9796_DISCTL		0x20	/* display control */
#define  BU9796_FRAME_RATE	GENMASK(4, 3)
#define  BU9796_FRAME_INVERSION	BIT(2)
#define  BU9796_NORMAL_POWER	0x02
#define  BU9796_HIGH_POWER	0x03
#define BU9796_MODESET		0x40	/* mode set */
#define  BU9796_DISPLAY_ON	BIT(3)
#define  BU9796_HALF_BIAS	BIT(2)
#define BU9796_ICSET		0x68	/* IC operation; also holds bit 5 of the RAM address */
#define  BU9796_ADDRESS_BIT5	BIT(2)
#define  BU9796_RESET		BIT(1)
#define  BU9796_EXTERNAL_CLOCK	BIT(0)
#define BU9796_BLKCTL		0x70	/* blink control */
#define  BU9796_BLINK_RATE	GENMASK(1, 0)
#define BU9796_APCTL		0x7c	/* all-pixel control; this value shows the RAM normally */

#define BU9796_MAX_COLUMNS	36
#define BU9796_MAX_DATA		(BU9796_MAX_COLUMNS / 2)
/* The highest address that fits in ADSET. Higher addresses also need an ICSET command. */
#define BU9796_LAST_LOW_ADDRESS	31

/* The frequency of the internal oscillator */
#define BU9796_CLOCK_HZ		40960
/* Clock cycles per LCD refresh cycle (frame) at the default, and highest, frame rate */
#define BU9796_FRAME_CLOCKS	512
/* The slowest blink rate with the internal oscillator, in microhertz */
#define BU9796_BLINK_UHZ	500000
/* The limits for an external clock */
#define BU9796_MIN_CLOCK_HZ	15000
#define BU9796_MAX_CLOCK_HZ	300000

/* The frame rates in Hz. The FRAME_RATE field encodes them as 3, 2, 1 and 0. */
static const u16 bu9796_frame_rates[] = { 53, 64, 71, 80 };

/*
 * Indexes of the commands that hold settings, in the order in which they are sent. MODESET
 * comes last because it turns the display on.
 */
enum { ICSET, DISCTL, BLKCTL, APCTL, MODESET, NUM_SETTINGS };

/**
 * struct bu9796 - driver state for one chip
 * @ctrl: the interface to the seglcd core
 * @chip: the properties of the part
 * @bus: the I2C or SPI connection
 * @ram: the cache of the display RAM
 * @sent: the settings commands that were last sent; 0 where the chip's setting is unknown
 * @wanted: the settings commands that the chip should have
 * @prev_state: scratch space for seglcd_plan()
 */
struct bu9796 {
	struct seglcd_controller ctrl;
	const struct bu9796_chip *chip;
	struct seglcd_bus bus;
	struct seglcd_ram ram;
	u8 sent[NUM_SETTINGS];
	u8 wanted[NUM_SETTINGS];
	u8 prev_state[BU9796_MAX_COLUMNS][SEGLCD_PLAN_STATES];
};

static struct bu9796 *to_bu9796(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct bu9796, ctrl);
}

static int bu9796_send_command(struct bu9796 *bu, u8 command)
{
	return seglcd_bus_transfer(&bu->bus, &command, 1, NULL, 0);
}

/*
 * Write @len data bytes from the cache, starting at @column. Use several transfers if the
 * bus limits their length. Each transfer begins with any changed settings except MODESET,
 * which must wait until the RAM is complete.
 */
static int bu9796_write(struct bu9796 *bu, unsigned int column, unsigned int len)
{
	u8 commands[NUM_SETTINGS], data[BU9796_MAX_DATA];
	unsigned int i, count;
	int written;

	for (i = 0; i < len; i++)
		data[i] = seglcd_ram_column_pair(&bu->ram, column + 2 * i);

	for (i = 0; i < len; i += written, column += 2 * written) {
		bu->wanted[ICSET] &= ~BU9796_ADDRESS_BIT5;
		if (column > BU9796_LAST_LOW_ADDRESS)
			bu->wanted[ICSET] |= BU9796_ADDRESS_BIT5;

		/* MODESET's index is also the number of commands before it. */
		count = seglcd_collect_unsent(commands, bu->sent, bu->wanted, MODESET);
		commands[count++] = BU9796_ADSET | (column & BU9796_ADDRESS);

		written = seglcd_bus_transfer(&bu->bus, commands, count, data + i, len - i);
		if (written < 0)
			return written;
	}

	return 0;
}

/*
 * Write the columns in which @frame differs from the chip's RAM. seglcd_plan() chooses the
 * cheapest transfers. A data byte fills two columns, and a transfer needs one command (ADSET).
 */
static int bu9796_draw(struct bu9796 *bu, const unsigned long *frame)
{
	DECLARE_BITMAP(byte_starts, BU9796_MAX_COLUMNS) = {};
	DECLARE_BITMAP(dirty, BU9796_MAX_COLUMNS) = {};
	struct seglcd_plan plan = {
		.width = 2,
		.overhead_bytes = seglcd_bus_overhead(&bu->bus, 1),
		.dirty = dirty,
		.byte_starts = byte_starts,
		.prev_state = bu->prev_state,
	};
	/* If the address wraps around, a byte may hold the last column and column 0. */
	unsigned int end = bu->chip->columns + bu->chip->wraps;
	unsigned int len, last, column = 0;
	int ret = 0;

	seglcd_ram_update(&bu->ram, frame, SEGLCD_RAM_ROWS, dirty);

	/*
	 * Starting a transfer above address 31 needs one ICSET to set address bit 5, and later
	 * another to clear it. Starting at address 31 instead costs no more. To force that,
	 * mark all columns from 31 to the last dirty column as dirty.
	 */
	last = find_last_bit(dirty, BU9796_MAX_COLUMNS);
	if (last > BU9796_LAST_LOW_ADDRESS && last < BU9796_MAX_COLUMNS)
		bitmap_set(dirty, BU9796_LAST_LOW_ADDRESS, last - BU9796_LAST_LOW_ADDRESS);

	seglcd_plan(&plan, 0, end);
	while (!ret && (len = seglcd_plan_next(&plan, &column, end)))
		ret = bu9796_write(bu, column, len);

	return ret;
}

/*
 * Wait until the chip has stopped driving the LCD panel after a "display off" or a reset.
 * The outputs only stop at the end of the current frame, and the seglcd core may stop an
 * external clock as soon as the operation returns. With the internal oscillator, there is
 * no need to wait.
 */
static void bu9796_wait_for_frame_end(const struct seglcd_settings *set)
{
	unsigned long frame_us;

	if (!set->clock_hz)
		return;

	/*
	 * frame_us is the shortest frame. Wait twice as long, because noise or a boot
	 * loader may have selected the lowest frame rate. Do not use msleep(), which
	 * returns early if the jiffies counter is lagging behind when the sleep begins.
	 */
	frame_us = BU9796_FRAME_CLOCKS * USEC_PER_SEC / set->clock_hz;
	usleep_range(2 * frame_us, 3 * frame_us);
}

/* Encode set->frame_hz for the FRAME_RATE field. An external clock keeps the default, 0. */
static unsigned int bu9796_frame_rate_code(const struct seglcd_settings *set)
{
	unsigned int code = ARRAY_SIZE(bu9796_frame_rates) - 1;
	const u16 *rate = bu9796_frame_rates;

	if (set->clock_hz)
		return 0;

	while (code && *rate++ != set->frame_hz)
		code--;

	return code;
}

/* Write the picture, @lit, and then the settings. @steady is only for chips with two RAM banks. */
static int bu9796_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			 const unsigned long *lit, const unsigned long *steady)
{
	struct bu9796 *bu = to_bu9796(ctrl);
	u8 commands[NUM_SETTINGS];
	unsigned int count;
	bool turning_off;
	int ret;

	bu->wanted[ICSET] = BU9796_ICSET | (bu->wanted[ICSET] & BU9796_ADDRESS_BIT5) |
			    FIELD_PREP(BU9796_EXTERNAL_CLOCK, set->clock_hz != 0);
	bu->wanted[DISCTL] = BU9796_DISCTL |
			     FIELD_PREP(BU9796_FRAME_RATE, bu9796_frame_rate_code(set)) |
			     FIELD_PREP(BU9796_FRAME_INVERSION, set->frame_inversion) |
			     (set->boost ? BU9796_HIGH_POWER : BU9796_NORMAL_POWER);
	bu->wanted[BLKCTL] = BU9796_BLKCTL | FIELD_PREP(BU9796_BLINK_RATE, set->blink);
	bu->wanted[APCTL] = BU9796_APCTL;
	bu->wanted[MODESET] = BU9796_MODESET | FIELD_PREP(BU9796_DISPLAY_ON, set->enable) |
			      FIELD_PREP(BU9796_HALF_BIAS, set->bias == 2);
	turning_off = !set->enable && bu->sent[MODESET] != bu->wanted[MODESET];

	ret = bu9796_draw(bu, lit);
	if (ret)
		return ret;

	count = seglcd_collect_unsent(commands, bu->sent, bu->wanted, NUM_SETTINGS);
	if (count) {
		ret = seglcd_bus_transfer(&bu->bus, commands, count, NULL, 0);
		if (ret)
			return ret;
	}

	if (turning_off)
		bu9796_wait_for_frame_end(set);

	return 0;
}

/* Make the next update send all settings and the whole RAM again. */
static void bu9796_invalidate_cache(struct bu9796 *bu)
{
	memset(bu->sent, 0, sizeof(bu->sent));
	seglcd_ram_invalidate(&bu->ram);
}

/*
 * Reset the chip. After power-on, the chip's I2C interface does not work until it has seen
 * a STOP condition, so the first transfer may be lost. Send the reset twice, and ignore the
 * result of the first attempt.
 */
static int bu9796_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	struct bu9796 *bu = to_bu9796(ctrl);
	int ret;

	bu9796_invalidate_cache(bu);

	bu9796_send_command(bu, BU9796_ICSET | BU9796_RESET);
	ret = bu9796_send_command(bu, BU9796_ICSET | BU9796_RESET);
	if (ret) {
		strscpy(ctrl->fault, "no chip answers at this address", sizeof(ctrl->fault));
		return ret;
	}

	bu9796_wait_for_frame_end(set);

	return 0;
}

/*
 * Run the periodic health check. The chip cannot be read, so make the next update rewrite
 * everything, as ROHM advises for recovery from noise. A reset would do no better, and would
 * blank the display. A chip that has lost power may miss the first transfer, so begin with a
 * harmless command and ignore its result.
 */
static int bu9796_check(struct seglcd_controller *ctrl)
{
	struct bu9796 *bu = to_bu9796(ctrl);

	bu9796_send_command(bu, BU9796_APCTL);
	bu9796_invalidate_cache(bu);

	return 0;
}

static void bu9796_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			     struct seglcd_rates *rates)
{
	u32 clock_hz = set->clock_hz ?: BU9796_CLOCK_HZ;
	unsigned int i;

	rates->frame_hz = set->clock_hz ? DIV_ROUND_CLOSEST(clock_hz, BU9796_FRAME_CLOCKS) :
					  set->frame_hz;

	/* The blink rates scale with the clock, and each rate is twice the previous rate. */
	for (i = 0; i < SEGLCD_NUM_BLINK_RATES; i++)
		rates->blink_uhz[i] = div_u64((u64)clock_hz * BU9796_BLINK_UHZ << i,
					      BU9796_CLOCK_HZ);
}

/* Reject an external clock that is too slow. The core checks the upper limit. */
static int bu9796_check_clock(struct seglcd_controller *ctrl, struct device *dev, u32 hz)
{
	if (hz < BU9796_MIN_CLOCK_HZ)
		return seglcd_fw_error(dev, dev_fwnode(dev),
				       "clocks gives %u Hz; the chip needs %u Hz at least", hz,
				       BU9796_MIN_CLOCK_HZ);

	return 0;
}

static const struct seglcd_ops bu9796_ops = {
	.get_rates = bu9796_get_rates,
	.check_clock = bu9796_check_clock,
	.start = bu9796_start,
	.check = bu9796_check,
	.update = bu9796_update,
};

int bu9796_probe(const struct seglcd_bus *bus, const struct bu9796_chip *chip)
{
	const struct fwnode_handle *node = seglcd_fwnode(bus->dev);
	struct device *dev = bus->dev;
	struct bu9796 *bu;
	int ret;

	if (!chip)
		return -ENODEV;

	ret = seglcd_reject_nxp_properties(dev, node);
	if (ret)
		return ret;

	bu = devm_kzalloc(dev, sizeof(*bu), GFP_KERNEL);
	if (!bu)
		return -ENOMEM;

	bu->chip = chip;
	bu->ctrl = (struct seglcd_controller) {
		.ops = &bu9796_ops,
		.fwnode = node,
		.flags = SEGLCD_HAS_BLINK | SEGLCD_HAS_INVERSION | SEGLCD_HAS_BOOST |
			 SEGLCD_DRIVES_FROM_VDD,
		.num_outputs = chip->columns,
		.elements_per_output = SEGLCD_RAM_ROWS,
		/* Bit N of muxes allows N backplanes. Bit N of biases allows 1/N bias. */
		.muxes = BIT(SEGLCD_RAM_ROWS),
		.biases = BIT(2) | BIT(3),
		.max_clock_hz = BU9796_MAX_CLOCK_HZ,
		.frame_rates = bu9796_frame_rates,
		.num_frame_rates = ARRAY_SIZE(bu9796_frame_rates),
		.default_frame_hz = BU9796_CLOCK_HZ / BU9796_FRAME_CLOCKS,
	};

	bu->bus = *bus;

	/* The message buffer is a separate allocation, because SPI may use it for DMA. */
	bu->bus.message = devm_kmalloc(dev, NUM_SETTINGS + BU9796_MAX_DATA, GFP_KERNEL);
	if (!bu->bus.message)
		return -ENOMEM;

	ret = seglcd_ram_alloc(dev, &bu->ram, chip->columns);
	if (ret)
		return ret;

	return seglcd_probe(dev, &bu->ctrl);
}
EXPORT_SYMBOL_NS_GPL(bu9796_probe, "SEGLCD");

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("ROHM BU9796A family of segment LCD controllers");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
