// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA8551 family of segment LCD controllers: the code that I2C and SPI have in common
 *
 * The seglcd core calls the operations in pca8551_ops. These chips keep their settings and
 * their display RAM in registers. The driver keeps a copy of the registers, the cache, and
 * writes only the registers that have changed. If the wiring allows reads, a periodic
 * health check compares the chip with the cache.
 *
 * An element is an area of the LCD panel that can be lit, where a backplane (COM) crosses a
 * SEG output. A SEG output is also called a column. The seglcd core passes the picture as a
 * frame buffer, a bitmap in which an element's bit number is 4 * SEG + COM.
 *
 * Section numbers refer to the PCA8551 data sheet, revision 3.1.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regmap.h>
#include <linux/string.h>

#include "pca8551.h"
#include "quirks/quirks.h"
#include "seglcd.h"

/* The registers, each followed by its values or fields. Comments give the data sheet's names. */
#define PCA8551_RESET			0x00
#define  PCA8551_RESET_NONE		0x00
#define  PCA8551_RESET_NOW		0x2c
#define PCA8551_DEVICE			0x01
#define  PCA8551_FRAME_RATE		GENMASK(4, 2)	/* FF: n means (n + 1) * 32 Hz */
#define  PCA8551_EXTERNAL_CLOCK		BIT(1)		/* OSC */
#define  PCA8551_CLOCK_OUTPUT		BIT(0)		/* COE */
#define  PCA8551_DEVICE_DEFAULT		0x04		/* the value after a reset */
#define PCA8551_DISPLAY1		0x02
#define  PCA8551_BOOST			BIT(4)
#define  PCA8551_MUX			GENMASK(3, 2)	/* 4 minus the number of backplanes */
#define  PCA8551_HALF_BIAS		BIT(1)		/* B */
#define  PCA8551_ENABLE			BIT(0)		/* DE */
#define PCA8551_DISPLAY2		0x03
#define  PCA8551_BLINK_RATE		GENMASK(2, 1)	/* BL */
#define  PCA8551_FRAME_INVERSION	BIT(0)		/* INV */
/*
 * The display RAM starts here. Each register holds eight columns of one backplane, with the
 * lowest column in bit 0. All registers of COM0 come first, then those of COM1, and so on.
 */
#define PCA8551_RAM			0x04

#define PCA8551_BACKPLANES		4
#define PCA8551_FRAME_STEP_HZ		32
#define PCA8551_DEFAULT_FRAME_HZ	64
#define PCA8551_MAX_CLOCK_HZ		4096

static const u16 pca8551_frame_rates[] = { 32, 64, 96, 128, 160, 192, 224, 256 };

/* For each part, .frame_rates is the number of leading entries above that the part supports. */
const struct pca8551_chip pca8551_chip = {
	.columns = 36,
	.frame_rates = 8,
};
EXPORT_SYMBOL_NS_GPL(pca8551_chip, "SEGLCD");

const struct pca8551_chip pca8553_chip = {
	.columns = 40,
	.frame_rates = 8,
};
EXPORT_SYMBOL_NS_GPL(pca8553_chip, "SEGLCD");

const struct pca8551_chip pca8561_chip = {
	.columns = 18,
	.frame_rates = 8,
};
EXPORT_SYMBOL_NS_GPL(pca8561_chip, "SEGLCD");

const struct pca8551_chip pcf8551_chip = {
	.columns = 36,
	.frame_rates = 4,
};
EXPORT_SYMBOL_NS_GPL(pcf8551_chip, "SEGLCD");

const struct pca8551_chip pcf8553_chip = {
	.columns = 40,
	.frame_rates = 4,
};
EXPORT_SYMBOL_NS_GPL(pcf8553_chip, "SEGLCD");

/**
 * struct pca8551 - driver state for one chip
 * @ctrl: the interface to the seglcd core
 * @bus: the I2C or SPI connection
 * @stride: number of RAM registers for each backplane
 * @ram_end: address of the last RAM register, plus 1
 * @cache: the values that the registers should have
 * @dirty: bitmap of the registers that may differ from @cache
 */
struct pca8551 {
	struct seglcd_controller ctrl;
	struct pca8551_bus bus;
	unsigned int stride;
	unsigned int ram_end;
	u8 cache[PCA8551_REGISTERS];
	unsigned long dirty;
};

static struct pca8551 *to_pca8551(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct pca8551, ctrl);
}

/* Return the frame rate, which depends on the external clock if set->clock_hz is not 0. */
static u32 pca8551_frame_hz(const struct seglcd_settings *set)
{
	if (!set->clock_hz)
		return set->frame_hz;

	return DIV_ROUND_CLOSEST(set->clock_hz, 2 * set->backplanes);
}

/*
 * Return the value for the FRAME_RATE field that is nearest to the actual frame rate. The
 * field matters even with an external clock, where it does not set the frame rate: the chip
 * only blinks at its nominal rates if the field matches the actual frame rate (7.2.3.1).
 */
static unsigned int pca8551_frame_rate_code(struct pca8551 *pca, const struct seglcd_settings *set)
{
	u32 steps = DIV_ROUND_CLOSEST(pca8551_frame_hz(set), PCA8551_FRAME_STEP_HZ);

	return clamp_t(u32, steps, 1, pca->ctrl.num_frame_rates) - 1;
}

static void pca8551_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			      struct seglcd_rates *rates)
{
	*rates = (struct seglcd_rates) {
		.frame_hz = pca8551_frame_hz(set),
		.blink_uhz = { 500000, 1000000, 2000000 },
	};
}

/* Return the mask of the bits that the chip uses in @reg. Unused bits may read as anything. */
static u8 pca8551_used_bits(struct pca8551 *pca, unsigned int reg)
{
	unsigned int column;

	switch (reg) {
	case PCA8551_DEVICE:
		return FIELD_PREP(PCA8551_FRAME_RATE, pca->ctrl.num_frame_rates - 1) |
		       PCA8551_EXTERNAL_CLOCK | PCA8551_CLOCK_OUTPUT;
	case PCA8551_DISPLAY1:
		return PCA8551_BOOST | PCA8551_MUX | PCA8551_HALF_BIAS | PCA8551_ENABLE;
	case PCA8551_DISPLAY2:
		return PCA8551_BLINK_RATE | PCA8551_FRAME_INVERSION;
	default:
		/* The last RAM register of a backplane may hold fewer than eight columns. */
		column = (reg - PCA8551_RAM) % pca->stride * BITS_PER_BYTE;
		return GENMASK(min(pca->ctrl.num_outputs - column, 8U) - 1, 0);
	}
}

/* A read or write of @count consecutive registers, starting at @reg */
struct pca8551_access {
	const struct pca8551_bus *bus;
	unsigned int reg;
	unsigned int count;
	u8 *values;
};

static int pca8551_try_read(void *data)
{
	const struct pca8551_access *access = data;

	return regmap_bulk_read(access->bus->regmap, access->reg, access->values, access->count);
}

/*
 * regmap_bulk_write() copies the values first, so it is the last resort. It is only needed if
 * overhead_bytes is 0, which means that the bus writes one register at a time.
 */
static int pca8551_try_write(void *data)
{
	const struct pca8551_access *access = data;
	struct regmap *regmap = access->bus->regmap;

	if (access->count == 1)
		return regmap_write(regmap, access->reg, access->values[0]);

	if (access->bus->overhead_bytes)
		return regmap_raw_write(regmap, access->reg, access->values, access->count);

	return regmap_bulk_write(regmap, access->reg, access->values, access->count);
}

/* Call pca8551_try_read() or pca8551_try_write(), and repeat the call if a signal interrupts it. */
static int pca8551_transfer(struct pca8551 *pca, int (*func)(void *data), unsigned int reg,
			    u8 *values, unsigned int count)
{
	struct pca8551_access access = {
		.bus = &pca->bus, .reg = reg, .count = count, .values = values,
	};

	return seglcd_call_uninterruptible(func, &access);
}

static int pca8551_write_reset(struct pca8551 *pca, u8 value)
{
	return pca8551_transfer(pca, pca8551_try_write, PCA8551_RESET, &value, 1);
}

/* Read the registers below @end, and mark each register that differs from the cache as dirty. */
static int pca8551_compare(struct pca8551 *pca, unsigned int end)
{
	u8 actual[PCA8551_REGISTERS];
	unsigned int reg;
	int ret;

	/* Skip register 0, the reset register, which the PCA8561 does not allow to be read. */
	ret = pca8551_transfer(pca, pca8551_try_read, PCA8551_DEVICE,
			       actual + PCA8551_DEVICE, end - PCA8551_DEVICE);
	if (ret)
		return ret;

	for (reg = PCA8551_DEVICE; reg < end; reg++)
		if ((actual[reg] ^ pca->cache[reg]) & pca8551_used_bits(pca, reg))
			__set_bit(reg, &pca->dirty);

	return 0;
}

/*
 * Give the chip the nine bus clock pulses that it needs after power-on, in case its power-on
 * reset has failed (15.1). The write changes nothing, and its result is ignored.
 */
static void pca8551_dummy_write(struct pca8551 *pca)
{
	pca8551_write_reset(pca, PCA8551_RESET_NONE);
}

/* Reset the chip, check that it is present, and mark all registers as dirty. */
static int pca8551_reset(struct pca8551 *pca)
{
	int ret;

	pca8551_dummy_write(pca);

	/* The data sheet says to repeat the first access if it is not acknowledged (15.2). */
	ret = pca8551_write_reset(pca, PCA8551_RESET_NOW);
	if (ret)
		ret = pca8551_write_reset(pca, PCA8551_RESET_NOW);

	memset(pca->cache, 0, sizeof(pca->cache));
	pca->cache[PCA8551_DEVICE] = PCA8551_DEVICE_DEFAULT;
	pca->dirty = 0;

	/*
	 * SPI has no acknowledge bit, so a successful write does not show that a chip is
	 * present. Where possible, check that the control registers have their reset values.
	 */
	if (!ret && pca->bus.can_read)
		ret = pca8551_compare(pca, PCA8551_RAM);
	if (!ret && pca->dirty)
		ret = -ENXIO;
	if (ret)
		strscpy(pca->ctrl.fault, "no chip answers at this address",
			sizeof(pca->ctrl.fault));

	pca->dirty = GENMASK(pca->ram_end - 1, PCA8551_DEVICE);

	return ret;
}

static int pca8551_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	return pca8551_reset(to_pca8551(ctrl));
}

/*
 * Run the periodic health check. Return 1 if the chip's registers were corrupted, 0 if no
 * corruption was found, or a negative error. The next update rewrites the dirty registers.
 *
 * The data sheet recommends reading the registers back to detect electromagnetic
 * interference (10.3). If the wiring does not allow reads, mark all registers as dirty.
 */
static int pca8551_check(struct seglcd_controller *ctrl)
{
	struct pca8551 *pca = to_pca8551(ctrl);
	int ret;

	if (!pca->bus.can_read) {
		pca8551_dummy_write(pca);
		pca->dirty = GENMASK(pca->ram_end - 1, PCA8551_DEVICE);
		return 0;
	}

	ret = pca8551_compare(pca, pca->ram_end);
	if (ret) {
		/*
		 * A chip that has lost power may NACK one access. If a second read succeeds
		 * and finds wrong values, repair the chip. Otherwise report the bus error.
		 */
		int retry_ret = pca8551_compare(pca, pca->ram_end);

		if (retry_ret || !pca->dirty)
			return ret;
	}

	/* Wrong control registers suggest a brown-out, and recovering from that needs a reset. */
	if (pca->dirty & GENMASK(PCA8551_DISPLAY2, PCA8551_DEVICE)) {
		ret = pca8551_reset(pca);
		if (ret)
			return ret;
	}

	return !!pca->dirty;
}

/*
 * Write the dirty registers from @first up to, but excluding, @end.
 *
 * One transfer continues through a gap of clean registers if the gap is no longer than the
 * overhead of a new transfer. For example, with an overhead of 2 bytes and dirty registers
 * 4, 7 and 12, one transfer writes registers 4 to 7, and another writes register 12.
 */
static int pca8551_write(struct pca8551 *pca, unsigned int first, unsigned int end)
{
	unsigned long pending = pca->dirty & GENMASK(end - 1, first);
	int ret;

	pca->dirty &= ~pending;

	while (pending) {
		unsigned int reg = __ffs(pending), last = reg;

		/* "pending &= pending - 1" clears the lowest set bit. */
		pending &= pending - 1;
		while (pending && __ffs(pending) - last <= pca->bus.overhead_bytes + 1) {
			last = __ffs(pending);
			pending &= pending - 1;
		}

		ret = pca8551_transfer(pca, pca8551_try_write, reg, pca->cache + reg,
				       last - reg + 1);
		if (ret)
			return ret;
	}

	return 0;
}

static void pca8551_cache_write(struct pca8551 *pca, unsigned int reg, u8 value)
{
	if (pca->cache[reg] != value)
		__set_bit(reg, &pca->dirty);
	pca->cache[reg] = value;
}

/*
 * Return the RAM register value for COM0 from 32 bits (eight columns) of a frame buffer.
 * That is, move bits 0, 4, 8, ... 28 to bits 0 to 7. The steps join neighbouring bits into
 * groups of two, then four, then eight.
 */
static u8 pca8551_gather_com0(u32 elements)
{
	elements &= 0x11111111;
	elements = (elements | elements >> 3) & 0x03030303;
	elements = (elements | elements >> 6) & 0x000f000f;

	return elements | elements >> 12;
}

/* Write the frame buffer @lit and the settings. @steady is only for chips with two RAM banks. */
static int pca8551_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			  const unsigned long *lit, const unsigned long *steady)
{
	struct pca8551 *pca = to_pca8551(ctrl);
	bool enabled = pca->cache[PCA8551_DISPLAY1] & PCA8551_ENABLE;
	unsigned int i, com;
	int ret;

	/* Convert eight columns at a time. The RAM of unused backplanes is left unchanged. */
	for (i = 0; i < pca->stride; i++) {
		u32 elements = lit[BIT_WORD(32 * i)] >> (32 * i % BITS_PER_LONG);

		for (com = 0; com < set->backplanes; com++)
			pca8551_cache_write(pca, PCA8551_RAM + com * pca->stride + i,
					    pca8551_gather_com0(elements >> com));
	}

	pca8551_cache_write(pca, PCA8551_DEVICE,
			    FIELD_PREP(PCA8551_FRAME_RATE, pca8551_frame_rate_code(pca, set)) |
			    FIELD_PREP(PCA8551_EXTERNAL_CLOCK, set->clock_hz != 0) |
			    FIELD_PREP(PCA8551_CLOCK_OUTPUT, set->clock_output));
	pca8551_cache_write(pca, PCA8551_DISPLAY2,
			    FIELD_PREP(PCA8551_BLINK_RATE, set->blink) |
			    FIELD_PREP(PCA8551_FRAME_INVERSION, set->frame_inversion));

	/*
	 * Turning the display on or adding backplanes makes more of the RAM visible, so write
	 * the RAM before changing DISPLAY1. While the display is off, the other control
	 * registers can be written together with the RAM. While it is on, they wait for
	 * DISPLAY1.
	 */
	ret = pca8551_write(pca, enabled ? PCA8551_RAM : PCA8551_DEVICE, pca->ram_end);
	if (ret)
		return ret;

	pca8551_cache_write(pca, PCA8551_DISPLAY1,
			    FIELD_PREP(PCA8551_BOOST, set->boost) |
			    FIELD_PREP(PCA8551_MUX, 4 - set->backplanes) |
			    FIELD_PREP(PCA8551_HALF_BIAS, set->bias == 2) |
			    FIELD_PREP(PCA8551_ENABLE, set->enable));

	return pca8551_write(pca, PCA8551_DEVICE, PCA8551_RAM);
}

static const struct seglcd_ops pca8551_ops = {
	.get_rates = pca8551_get_rates,
	.start = pca8551_start,
	.check = pca8551_check,
	.update = pca8551_update,
};

int pca8551_probe(struct device *dev, const struct pca8551_chip *chip,
		  const struct pca8551_bus *bus)
{
	const struct fwnode_handle *node = seglcd_fwnode(dev);
	struct pca8551 *pca;

	if (!chip)
		return -ENODEV;

	if (fwnode_property_present(node, "nxp,subaddresses"))
		return seglcd_fw_error(dev, node,
				       "nxp,subaddresses is set, but this chip cannot be cascaded");

	pca = devm_kzalloc(dev, sizeof(*pca), GFP_KERNEL);
	if (!pca)
		return -ENOMEM;

	pca->bus = *bus;
	pca->stride = BITS_TO_BYTES(chip->columns);
	pca->ram_end = PCA8551_RAM + PCA8551_BACKPLANES * pca->stride;
	pca->ctrl = (struct seglcd_controller) {
		.ops = &pca8551_ops,
		.fwnode = node,
		.prefix = "nxp,",
		.flags = SEGLCD_HAS_BLINK | SEGLCD_HAS_INVERSION | SEGLCD_HAS_BOOST |
			 SEGLCD_HAS_CLOCK_OUTPUT,
		.num_outputs = chip->columns,
		.elements_per_output = PCA8551_BACKPLANES,
		/* Bit N of muxes allows N backplanes. Bit N of biases allows 1/N bias. */
		.muxes = GENMASK(PCA8551_BACKPLANES, 1),
		.biases = BIT(2) | BIT(3),
		.max_clock_hz = PCA8551_MAX_CLOCK_HZ,
		.frame_rates = pca8551_frame_rates,
		.num_frame_rates = chip->frame_rates,
		.default_frame_hz = PCA8551_DEFAULT_FRAME_HZ,
	};

	return seglcd_probe(dev, &pca->ctrl);
}
EXPORT_SYMBOL_NS_GPL(pca8551_probe, "SEGLCD");

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("NXP PCA8551 family of segment LCD controllers");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
