// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA8551 and related segment LCD controllers, programmed by registers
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

#define PCA8551_RESET		0x00
#define  PCA8551_RESET_NONE	0x00
#define  PCA8551_RESET_NOW	0x2c
#define PCA8551_DEVICE		0x01
#define  PCA8551_FF		GENMASK(4, 2)
#define  PCA8551_OSC		BIT(1)
#define  PCA8551_COE		BIT(0)
#define  PCA8551_DEVICE_DEFAULT	0x04
#define PCA8551_DISPLAY1	0x02
#define  PCA8551_BOOST		BIT(4)
#define  PCA8551_MUX		GENMASK(3, 2)
#define  PCA8551_B		BIT(1)
#define  PCA8551_DE		BIT(0)
#define PCA8551_DISPLAY2	0x03
#define  PCA8551_BL		GENMASK(2, 1)
#define  PCA8551_INV		BIT(0)
/* One backplane after the other, each in whole bytes, lowest column first */
#define PCA8551_RAM		0x04

#define PCA8551_BACKPLANES		4
#define PCA8551_FRAME_STEP_HZ		32
#define PCA8551_DEFAULT_FRAME_HZ	64
#define PCA8551_MAX_CLOCK_HZ		4096

static const u16 pca8551_frame_rates[] = { 32, 64, 96, 128, 160, 192, 224, 256 };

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
 * struct pca8551 - a register chip
 * @ctrl: the core's side
 * @bus: how it is reached
 * @stride: registers for each backplane
 * @end: first address after the RAM
 * @cache: what the registers should hold
 * @dirty: bitmap of the registers that may differ from @cache
 */
struct pca8551 {
	struct seglcd_controller ctrl;
	struct pca8551_bus bus;
	unsigned int stride;
	unsigned int end;
	u8 cache[PCA8551_REGISTERS];
	unsigned long dirty;
};

static struct pca8551 *to_pca8551(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct pca8551, ctrl);
}

static u32 pca8551_frame_hz(const struct seglcd_settings *set)
{
	if (!set->clock_hz)
		return set->frame_hz;

	return DIV_ROUND_CLOSEST(set->clock_hz, 2 * set->backplanes);
}

/*
 * On an external clock, the blink rates are only the nominal ones if FF names
 * the frame rate that results (7.2.3.1). So FF is always the nearest to it.
 */
static unsigned int pca8551_ff(struct pca8551 *pca,
			       const struct seglcd_settings *set)
{
	u32 steps = DIV_ROUND_CLOSEST(pca8551_frame_hz(set), PCA8551_FRAME_STEP_HZ);

	return clamp_t(u32, steps, 1, pca->ctrl.num_frame_rates) - 1;
}

static void pca8551_get_rates(struct seglcd_controller *ctrl,
			      const struct seglcd_settings *set,
			      struct seglcd_rates *rates)
{
	*rates = (struct seglcd_rates) {
		.frame_hz = pca8551_frame_hz(set),
		.blink_uhz = { 500000, 1000000, 2000000 },
	};
}

/* The bits of a register that mean something. The rest may read as anything. */
static u8 pca8551_mask(struct pca8551 *pca, unsigned int reg)
{
	unsigned int column;

	switch (reg) {
	case PCA8551_DEVICE:
		return FIELD_PREP(PCA8551_FF, pca->ctrl.num_frame_rates - 1) |
		       PCA8551_OSC | PCA8551_COE;
	case PCA8551_DISPLAY1:
		return PCA8551_BOOST | PCA8551_MUX | PCA8551_B | PCA8551_DE;
	case PCA8551_DISPLAY2:
		return PCA8551_BL | PCA8551_INV;
	default:
		column = (reg - PCA8551_RAM) % pca->stride * BITS_PER_BYTE;
		return GENMASK(min(pca->ctrl.columns - column, 8U) - 1, 0);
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

/* regmap_bulk_write() copies the data first, so it is the last resort. */
static int pca8551_try_write(void *data)
{
	const struct pca8551_access *access = data;
	struct regmap *regmap = access->bus->regmap;

	if (access->count == 1)
		return regmap_write(regmap, access->reg, access->values[0]);

	if (access->bus->overhead)
		return regmap_raw_write(regmap, access->reg, access->values, access->count);

	return regmap_bulk_write(regmap, access->reg, access->values, access->count);
}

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

/* Read the registers below @end, and mark those that differ as dirty. */
static int pca8551_compare(struct pca8551 *pca, unsigned int end)
{
	u8 found[PCA8551_REGISTERS];
	unsigned int reg;
	int ret;

	/* Not from 0: the PCA8561's reset register cannot be read. */
	ret = pca8551_transfer(pca, pca8551_try_read, PCA8551_DEVICE,
			       found + PCA8551_DEVICE, end - PCA8551_DEVICE);
	if (ret)
		return ret;

	for (reg = PCA8551_DEVICE; reg < end; reg++)
		if ((found[reg] ^ pca->cache[reg]) & pca8551_mask(pca, reg))
			__set_bit(reg, &pca->dirty);

	return 0;
}

/* Give the nine clocks that a failed power-on reset needs (15.1). */
static void pca8551_dummy_write(struct pca8551 *pca)
{
	pca8551_write_reset(pca, PCA8551_RESET_NONE);
}

static int pca8551_reset(struct pca8551 *pca)
{
	int ret;

	pca8551_dummy_write(pca);

	/* A first access that is not acknowledged is to be repeated (15.2). */
	ret = pca8551_write_reset(pca, PCA8551_RESET_NOW);
	if (ret)
		ret = pca8551_write_reset(pca, PCA8551_RESET_NOW);

	memset(pca->cache, 0, sizeof(pca->cache));
	pca->cache[PCA8551_DEVICE] = PCA8551_DEVICE_DEFAULT;
	pca->dirty = 0;

	/* SPI has no acknowledge, so only a read shows that a chip is there. */
	if (!ret && pca->bus.readable)
		ret = pca8551_compare(pca, PCA8551_RAM);
	if (!ret && pca->dirty)
		ret = -ENXIO;
	if (ret)
		strscpy(pca->ctrl.fault, "no chip answers at this address",
			sizeof(pca->ctrl.fault));

	pca->dirty = GENMASK(pca->end - 1, PCA8551_DEVICE);

	return ret;
}

static int pca8551_start(struct seglcd_controller *ctrl,
			 const struct seglcd_settings *set)
{
	return pca8551_reset(to_pca8551(ctrl));
}

/* Reading the registers back is how to detect an EMC event (10.3). */
static int pca8551_check(struct seglcd_controller *ctrl)
{
	struct pca8551 *pca = to_pca8551(ctrl);
	int ret;

	if (!pca->bus.readable) {
		pca8551_dummy_write(pca);
		pca->dirty = GENMASK(pca->end - 1, PCA8551_DEVICE);
		return 0;
	}

	/* A chip that has lost power may NACK one access; then it reads back wrong. */
	ret = pca8551_compare(pca, pca->end);
	if (ret && (pca8551_compare(pca, pca->end) || !pca->dirty))
		return ret;

	/* Wrong settings suggest a brown-out, which takes a reset to clear. */
	if (pca->dirty & GENMASK(PCA8551_DISPLAY2, PCA8551_DEVICE)) {
		ret = pca8551_reset(pca);
		if (ret)
			return ret;
	}

	return !!pca->dirty;
}

/* Write the dirty registers from @first up to @end. */
static int pca8551_write(struct pca8551 *pca, unsigned int first, unsigned int end)
{
	unsigned long todo = pca->dirty & GENMASK(end - 1, first);
	int ret;

	pca->dirty &= ~todo;

	while (todo) {
		unsigned int reg = __ffs(todo), last = reg;

		/* Bridging a gap is cheapest if a new transfer would cost no less. */
		for (todo &= todo - 1; todo && __ffs(todo) - last <= pca->bus.overhead + 1;
		     todo &= todo - 1)
			last = __ffs(todo);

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

/* Of 32 elements, which are eight columns, those on the first backplane. */
static u8 pca8551_row(u32 elements)
{
	elements &= 0x11111111;
	elements = (elements | elements >> 3) & 0x03030303;
	elements = (elements | elements >> 6) & 0x000f000f;

	return elements | elements >> 12;
}

static int pca8551_update(struct seglcd_controller *ctrl,
			  const struct seglcd_settings *set,
			  const unsigned long *lit, const unsigned long *steady)
{
	struct pca8551 *pca = to_pca8551(ctrl);
	bool enabled = pca->cache[PCA8551_DISPLAY1] & PCA8551_DE;
	unsigned int i, com;
	int ret;

	/* Backplanes that are not driven keep whatever they hold. */
	for (i = 0; i < pca->stride; i++) {
		u32 elements = lit[BIT_WORD(32 * i)] >> (32 * i % BITS_PER_LONG);

		for (com = 0; com < set->backplanes; com++)
			pca8551_cache_write(pca, PCA8551_RAM + com * pca->stride + i,
					    pca8551_row(elements >> com));
	}

	pca8551_cache_write(pca, PCA8551_DEVICE,
			    FIELD_PREP(PCA8551_FF, pca8551_ff(pca, set)) |
			    FIELD_PREP(PCA8551_OSC, set->clock_hz != 0) |
			    FIELD_PREP(PCA8551_COE, set->clock_output));
	pca8551_cache_write(pca, PCA8551_DISPLAY2,
			    FIELD_PREP(PCA8551_BL, set->blink) |
			    FIELD_PREP(PCA8551_INV, set->frame_inversion));

	/* Enabling and adding backplanes both reveal RAM, so they come last. */
	ret = pca8551_write(pca, enabled ? PCA8551_RAM : PCA8551_DEVICE, pca->end);
	if (ret)
		return ret;

	pca8551_cache_write(pca, PCA8551_DISPLAY1,
			    FIELD_PREP(PCA8551_BOOST, set->boost) |
			    FIELD_PREP(PCA8551_MUX, 4 - set->backplanes) |
			    FIELD_PREP(PCA8551_B, set->bias == 2) |
			    FIELD_PREP(PCA8551_DE, set->enable));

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
	pca->end = PCA8551_RAM + PCA8551_BACKPLANES * pca->stride;
	pca->ctrl = (struct seglcd_controller) {
		.ops = &pca8551_ops,
		.fwnode = node,
		.prefix = "nxp,",
		.flags = SEGLCD_HAS_BLINK | SEGLCD_HAS_INVERSION | SEGLCD_HAS_BOOST |
			 SEGLCD_HAS_CLOCK_OUTPUT,
		.columns = chip->columns,
		.elements_per_output = PCA8551_BACKPLANES,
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
