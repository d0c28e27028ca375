// SPDX-License-Identifier: GPL-2.0-only
/*
 * ROHM BU9796A and related segment LCD controllers
 *
 * They are write-only, and always drive four backplanes. The names of the
 * commands are those of the BU9796A and BU9795A data sheets.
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

#define BU9796_ADSET		0x00
#define  BU9796_ADDRESS		GENMASK(4, 0)
#define BU9796_DISCTL		0x20
#define  BU9796_FRAME_RATE	GENMASK(4, 3)
#define  BU9796_FRAME_INVERSION	BIT(2)
#define  BU9796_NORMAL_POWER	0x02
#define  BU9796_HIGH_POWER	0x03
#define BU9796_MODESET		0x40
#define  BU9796_DISPLAY_ON	BIT(3)
#define  BU9796_HALF_BIAS	BIT(2)
#define BU9796_ICSET		0x68
#define  BU9796_ADDRESS_5	BIT(2)
#define  BU9796_RESET		BIT(1)
#define  BU9796_EXTERNAL_CLOCK	BIT(0)
#define BU9796_BLKCTL		0x70
#define  BU9796_BLINK_RATE	GENMASK(1, 0)
#define BU9796_APCTL		0x7c

#define BU9796_MAX_COLUMNS	36
#define BU9796_MAX_DATA		(BU9796_MAX_COLUMNS / 2)
/* The highest address that ADSET reaches without the help of ICSET */
#define BU9796_LAST_LOW_ADDRESS	31

/* The oscillator, and the frame and slowest blink that it gives after a reset */
#define BU9796_CLOCK_HZ		40960
#define BU9796_FRAME_CLOCKS	512
#define BU9796_BLINK_UHZ	500000
#define BU9796_MIN_CLOCK_HZ	15000
#define BU9796_MAX_CLOCK_HZ	300000

/* The codes for these count down from 3. */
static const u16 bu9796_frame_rates[] = { 53, 64, 71, 80 };

/* The commands that hold settings, in the order sent: enabling comes last. */
enum { ICSET, DISCTL, BLKCTL, APCTL, MODESET, NUM_SETTINGS };

/**
 * struct bu9796 - a chip
 * @ctrl: the core's side
 * @chip: which part it is
 * @bus: how it is reached
 * @ram: the cache of its RAM
 * @sent: the settings commands that it has; 0 if not known
 * @next: the settings commands that are wanted
 * @trail: the planner's scratch space
 */
struct bu9796 {
	struct seglcd_controller ctrl;
	const struct bu9796_chip *chip;
	struct seglcd_bus bus;
	struct seglcd_ram ram;
	u8 sent[NUM_SETTINGS];
	u8 next[NUM_SETTINGS];
	u8 trail[BU9796_MAX_COLUMNS][SEGLCD_PLAN_STATES];
};

static struct bu9796 *to_bu9796(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct bu9796, ctrl);
}

static int bu9796_command(struct bu9796 *bu, u8 command)
{
	return seglcd_bus_transfer(&bu->bus, &command, 1, NULL, 0);
}

/* Write @len bytes from the cache, after any settings but MODESET that have changed. */
static int bu9796_write(struct bu9796 *bu, unsigned int column, unsigned int len)
{
	u8 commands[NUM_SETTINGS], data[BU9796_MAX_DATA];
	unsigned int i, count;
	int sent;

	for (i = 0; i < len; i++)
		data[i] = seglcd_ram_pair(&bu->ram, column + 2 * i);

	for (i = 0; i < len; i += sent, column += 2 * sent) {
		bu->next[ICSET] &= ~BU9796_ADDRESS_5;
		if (column > BU9796_LAST_LOW_ADDRESS)
			bu->next[ICSET] |= BU9796_ADDRESS_5;

		count = seglcd_bus_pending(commands, bu->sent, bu->next, MODESET);
		commands[count++] = BU9796_ADSET | (column & BU9796_ADDRESS);

		sent = seglcd_bus_transfer(&bu->bus, commands, count, data + i, len - i);
		if (sent < 0)
			return sent;
	}

	return 0;
}

static int bu9796_draw(struct bu9796 *bu, const unsigned long *frame)
{
	DECLARE_BITMAP(starts, BU9796_MAX_COLUMNS) = {};
	DECLARE_BITMAP(dirty, BU9796_MAX_COLUMNS) = {};
	struct seglcd_plan plan = {
		.width = 2,
		.overhead = seglcd_bus_overhead(&bu->bus, 1),
		.dirty = dirty,
		.starts = starts,
		.trail = bu->trail,
	};
	unsigned int len, column = 0, end = bu->chip->columns + bu->chip->wraps;
	unsigned int last;
	int ret = 0;

	seglcd_ram_draw(&bu->ram, frame, SEGLCD_RAM_ROWS, dirty);

	/* Running on from a low address costs no more than an ICSET there and back. */
	last = find_last_bit(dirty, BU9796_MAX_COLUMNS);
	if (last > BU9796_LAST_LOW_ADDRESS && last < BU9796_MAX_COLUMNS)
		bitmap_set(dirty, BU9796_LAST_LOW_ADDRESS, last - BU9796_LAST_LOW_ADDRESS);

	seglcd_plan(&plan, 0, end);
	while (!ret && (len = seglcd_plan_next(&plan, &column, end)))
		ret = bu9796_write(bu, column, len);

	return ret;
}

/* The outputs stop only at the end of a frame, and the clock may stop once we return. */
static void bu9796_finish_frame(const struct seglcd_settings *set)
{
	unsigned long frame_us;

	if (!set->clock_hz)
		return;

	/*
	 * Two, as noise or a boot loader may have chosen the longest frame.
	 * msleep() would end early if jiffies lag when it begins.
	 */
	frame_us = BU9796_FRAME_CLOCKS * USEC_PER_SEC / set->clock_hz;
	usleep_range(2 * frame_us, 3 * frame_us);
}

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

static int bu9796_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			 const unsigned long *lit, const unsigned long *steady)
{
	struct bu9796 *bu = to_bu9796(ctrl);
	u8 commands[NUM_SETTINGS];
	unsigned int count;
	bool disables;
	int ret;

	bu->next[ICSET] = BU9796_ICSET | (bu->next[ICSET] & BU9796_ADDRESS_5) |
			  FIELD_PREP(BU9796_EXTERNAL_CLOCK, set->clock_hz != 0);
	bu->next[DISCTL] = BU9796_DISCTL |
			   FIELD_PREP(BU9796_FRAME_RATE, bu9796_frame_rate_code(set)) |
			   FIELD_PREP(BU9796_FRAME_INVERSION, set->frame_inversion) |
			   (set->boost ? BU9796_HIGH_POWER : BU9796_NORMAL_POWER);
	bu->next[BLKCTL] = BU9796_BLKCTL | FIELD_PREP(BU9796_BLINK_RATE, set->blink);
	bu->next[APCTL] = BU9796_APCTL;
	bu->next[MODESET] = BU9796_MODESET | FIELD_PREP(BU9796_DISPLAY_ON, set->enable) |
			    FIELD_PREP(BU9796_HALF_BIAS, set->bias == 2);
	disables = !set->enable && bu->sent[MODESET] != bu->next[MODESET];

	ret = bu9796_draw(bu, lit);
	if (ret)
		return ret;

	count = seglcd_bus_pending(commands, bu->sent, bu->next, NUM_SETTINGS);
	if (count) {
		ret = seglcd_bus_transfer(&bu->bus, commands, count, NULL, 0);
		if (ret)
			return ret;
	}

	if (disables)
		bu9796_finish_frame(set);

	return 0;
}

/* Have the next update send all settings and all of the RAM, as ROHM advises against noise. */
static void bu9796_invalidate_cache(struct bu9796 *bu)
{
	memset(bu->sent, 0, sizeof(bu->sent));
	seglcd_ram_invalidate(&bu->ram);
}

/*
 * After power-on, the I2C interface needs a STOP before it works. So here and in
 * the check, the first command is one that may be lost.
 */
static int bu9796_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	struct bu9796 *bu = to_bu9796(ctrl);
	int ret;

	bu9796_invalidate_cache(bu);

	bu9796_command(bu, BU9796_ICSET | BU9796_RESET);
	ret = bu9796_command(bu, BU9796_ICSET | BU9796_RESET);
	if (ret) {
		strscpy(ctrl->fault, "no chip answers at this address", sizeof(ctrl->fault));
		return ret;
	}

	bu9796_finish_frame(set);

	return 0;
}

/* A reset would blank the glass, and rewriting everything does as well. */
static int bu9796_check(struct seglcd_controller *ctrl)
{
	struct bu9796 *bu = to_bu9796(ctrl);

	bu9796_command(bu, BU9796_APCTL);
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

	for (i = 0; i < SEGLCD_BLINK_RATES; i++)
		rates->blink_uhz[i] = div_u64((u64)clock_hz * BU9796_BLINK_UHZ << i,
					      BU9796_CLOCK_HZ);
}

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

	ret = seglcd_refuse_nxp_properties(dev, node);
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
		.columns = chip->columns,
		.elements_per_output = SEGLCD_RAM_ROWS,
		.muxes = BIT(SEGLCD_RAM_ROWS),
		.biases = BIT(2) | BIT(3),
		.max_clock_hz = BU9796_MAX_CLOCK_HZ,
		.frame_rates = bu9796_frame_rates,
		.num_frame_rates = ARRAY_SIZE(bu9796_frame_rates),
		.default_frame_hz = BU9796_CLOCK_HZ / BU9796_FRAME_CLOCKS,
	};

	/* An allocation of its own, as SPI may use DMA. */
	bu->bus = *bus;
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
