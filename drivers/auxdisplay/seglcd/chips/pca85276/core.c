// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 and related command chips: the family's operations
 *
 * Section numbers refer to the PCA85276 data sheet, revision 2.
 */
#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/sprintf.h>
#include <linux/string.h>
#include <linux/units.h>

#include "chips/common/common.h"
#include "chips/common/i2c.h"
#include "pca85276.h"
#include "seglcd.h"

/* Frames in a period of the slowest blink, and that blink's nominal rate */
#define PCA85276_BLINK_FRAMES		128
#define PCA85276_NOMINAL_BLINK_UHZ	500000
#define PCA85276_MAX_FRAME_HZ		1000

/* Clock cycles in a frame */
#define PCA85276_FRAME_CLOCKS		24
#define PCF8576_FRAME_CLOCKS		2880
#define PCF8576_LP_FRAME_CLOCKS		480
/* Between the 21 to 48 kHz of low-power mode, and the normal 125 kHz and up */
#define PCF8576_LP_BELOW_HZ		80000

static struct pca85276 *to_pca85276(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct pca85276, ctrl);
}

/* Low-power mode would also slow the bus, so it is only for a clock that needs it. */
static bool pca85276_low_power(const struct pca85276_chip *chip, u32 clock_hz)
{
	return chip->flags & PCA85276_LIKE_PCF8576 && clock_hz && clock_hz < PCF8576_LP_BELOW_HZ;
}

static unsigned int pca85276_frame_clocks(const struct pca85276_chip *chip, u32 clock_hz)
{
	if (pca85276_low_power(chip, clock_hz))
		return PCF8576_LP_FRAME_CLOCKS;

	return chip->flags & PCA85276_LIKE_PCF8576 ? PCF8576_FRAME_CLOCKS : PCA85276_FRAME_CLOCKS;
}

static void pca85276_set_mode(struct pca85276 *pca, const struct seglcd_settings *set,
			      unsigned int backplanes, bool enable)
{
	pca->backplanes = backplanes;
	pca->next[MODE] = PCA85276_MODE | FIELD_PREP(PCA85276_E, enable) |
			  FIELD_PREP(PCA85276_LP, pca85276_low_power(pca->chip, set->clock_hz)) |
			  FIELD_PREP(PCA85276_B, set->bias == 2) |
			  FIELD_PREP(PCA85276_M, backplanes % 4);
}

/* Record that the chip at a position is present, or missing with the error @err. */
static void pca85276_record_presence(struct pca85276 *pca, unsigned int position, int err)
{
	unsigned int subaddress = pca->subaddress[position];
	unsigned int elements = pca->chip->columns * SEGLCD_RAM_ROWS;
	struct seglcd_controller *ctrl = &pca->ctrl;

	if (!err) {
		pca->present |= BIT(subaddress);
		bitmap_clear(ctrl->missing, position * elements, elements);
		if (hweight8(pca->present) == pca->num_chips)
			ctrl->missing_err = 0;
	} else if (pca->present & BIT(subaddress)) {
		pca->present &= ~BIT(subaddress);
		bitmap_set(ctrl->missing, position * elements, elements);
		ctrl->missing_err = err;
		snprintf(ctrl->fault, sizeof(ctrl->fault),
			 "no chip takes data at subaddress %u", subaddress);
	}
}

/*
 * Find out which of the chips in @which are present, by writing the first @len
 * bytes of each. Every chip ACKs commands, but only the selected one ACKs data.
 * So a chip is missing if its data gets a NACK twice, while commands sent in
 * between are ACKed. Any other failure is a bus error.
 *
 * In a cascade the settings go along with each chip's data, so that its ACK
 * also confirms that it has them.
 */
static int pca85276_detect_chips(struct pca85276 *pca, unsigned int which, unsigned int len)
{
	unsigned int i, addr;
	int ret, err;

	for (i = 0; i < pca->num_chips; i++) {
		if (!(which & BIT(pca->subaddress[i])))
			continue;

		addr = pca->subaddress[i] * pca->chip->columns;
		if (pca->num_chips > 1)
			memset(pca->sent, 0, sizeof(pca->sent));

		err = pca85276_write(pca, addr, len, 0);
		if (err) {
			memset(pca->sent, 0, sizeof(pca->sent));
			ret = pca85276_send_commands(pca);
			if (ret)
				return ret;

			if (!pca85276_write(pca, addr, len, 0))
				return err;
		}
		pca85276_record_presence(pca, i, err);
	}

	return pca->present ? 0 : pca->ctrl.missing_err;
}

/*
 * A row can only be written in a mode that drives it or has it as a bank. So
 * before the mode changes, all but the rows that stay on show are cleared, and
 * no change of mode can bring old content to light.
 */
static int pca85276_change_mux(struct pca85276 *pca,
			       const struct seglcd_settings *set,
			       const unsigned long *lit)
{
	int ret;

	if (pca->next[BLINK] & PCA85276_AB)
		pca->next[BLINK] = PCA85276_BLINK;

	ret = pca85276_draw(pca, lit, 0);
	pca85276_set_bank(pca, PCA85276_O, 0);
	if (!ret && pca->backplanes <= 2 && pca->ctrl.flags & SEGLCD_HAS_BANKS)
		ret = pca85276_draw(pca, NULL, 1);
	if (ret)
		return ret;

	pca85276_set_bank(pca, PCA85276_I, 0);
	pca85276_set_mode(pca, set, set->backplanes, pca->next[MODE] & PCA85276_E);
	pca->reveals = true;

	return 0;
}

static int pca85276_show(struct pca85276 *pca, const struct seglcd_settings *set,
			 const unsigned long *lit, const unsigned long *steady)
{
	/* The chip's blink codes run from fast to slow. */
	u8 blink = PCA85276_BLINK | FIELD_PREP(PCA85276_BF, (4 - set->blink) % 4);
	bool flips = set->double_buffer && set->backplanes <= 2 && !steady;
	bool bank = 0;
	int ret;

	if (set->backplanes != pca->backplanes) {
		ret = pca85276_change_mux(pca, set, lit);
		if (ret)
			return ret;
	}

	if (!steady)
		pca->next[BLINK] = blink;

	if (flips) {
		bank = pca->next[BANK] & PCA85276_O;
		bank ^= !pca85276_bank_matches(pca, lit, bank);
	}

	ret = pca85276_draw(pca, lit, bank);
	if (ret)
		return ret;
	pca->reveals = false;

	/* Switching over, get ready to draw in the bank that goes out of sight. */
	if (bank != (pca->next[BANK] & PCA85276_O))
		pca->next[BANK] = PCA85276_BANK | FIELD_PREP(PCA85276_O, bank) |
				  FIELD_PREP(PCA85276_I, flips && !bank);

	if (steady) {
		ret = pca85276_draw(pca, steady, 1);
		if (ret)
			return ret;
		pca->next[BLINK] = blink | PCA85276_AB;
	}

	pca85276_set_mode(pca, set, set->backplanes, set->enable);

	return pca85276_send_commands(pca);
}

/* A chip that has dropped out of a cascade is no reason to blank the others. */
static int pca85276_update(struct seglcd_controller *ctrl,
			   const struct seglcd_settings *set,
			   const unsigned long *lit, const unsigned long *steady)
{
	struct pca85276 *pca = to_pca85276(ctrl);
	bool disables = pca->next[MODE] & PCA85276_E && !set->enable;
	unsigned int before;
	int ret;

	do {
		before = pca->present;
		ret = pca85276_show(pca, set, lit, steady);
		if (!ret || hweight8(before) < 2)
			break;

		pca85276_invalidate_cache(pca);
	} while (!pca85276_detect_chips(pca, before, 1) && pca->present != before);
	if (ret)
		return ret;

	/* Any one chip may have ACKed the command, and the clock is about to stop. */
	if (disables && set->clock_hz && pca->num_chips > 1)
		return pca85276_detect_chips(pca, pca->present, 1);

	return 0;
}

/* Initialise as 7.4 says, then clear each chip, which shows that it is there. */
static int pca85276_start(struct seglcd_controller *ctrl,
			  const struct seglcd_settings *set)
{
	struct pca85276 *pca = to_pca85276(ctrl);
	unsigned int i, count = 0, tries = 2;
	u8 commands[PCA85276_MAX_COMMANDS];
	int ret;

	pca85276_set_mode(pca, set, set->backplanes, false);
	pca->next[BANK] = ctrl->flags & SEGLCD_HAS_BANKS ? PCA85276_BANK : 0;
	pca->next[BLINK] = PCA85276_BLINK;
	memcpy(pca->sent, pca->next, sizeof(pca->sent));

	commands[count++] = pca->next[MODE];
	commands[count++] = PCA85276_POINTER;
	commands[count++] = PCA85276_SELECT | pca->subaddress[0];
	if (pca->next[BANK])
		commands[count++] = pca->next[BANK];
	commands[count++] = pca->next[BLINK];

	/* Whole bytes clear all but an odd last column, which the update then writes. */
	bitmap_zero(pca->ram.cache, ctrl->columns * SEGLCD_RAM_ROWS);
	bitmap_zero(pca->ram.stale, ctrl->columns * SEGLCD_RAM_ROWS);
	if (ctrl->columns % 2)
		bitmap_set(pca->ram.stale, (ctrl->columns - 1) * SEGLCD_RAM_ROWS,
			   SEGLCD_RAM_ROWS);

	for (i = 0; i < pca->num_chips; i++)
		pca85276_record_presence(pca, i, 0);

	/* If the empty write is lost, the chips NACK the first transfer. */
	do {
		pca85276_init_interface(&pca->bus);
		ret = seglcd_bus_transfer(&pca->bus, commands, count, NULL, 0);
	} while (ret && --tries);
	if (ret) {
		strscpy(ctrl->fault, "no chip answers at this address", sizeof(ctrl->fault));
		return ret;
	}

	/* Only 1:4 reaches every row, and the display is off. */
	pca85276_set_mode(pca, set, 4, false);

	return pca85276_detect_chips(pca, pca->present, pca->chip->columns / 2);
}

/* The chips cannot be read, so have the update send everything again. */
static int pca85276_check(struct seglcd_controller *ctrl)
{
	struct pca85276 *pca = to_pca85276(ctrl);

	pca85276_init_interface(&pca->bus);
	pca85276_invalidate_cache(pca);

	return pca85276_detect_chips(pca, ~pca->present, 1);
}

static void pca85276_get_rates(struct seglcd_controller *ctrl,
			       const struct seglcd_settings *set,
			       struct seglcd_rates *rates)
{
	const struct pca85276_chip *chip = to_pca85276(ctrl)->chip;
	u32 clock_hz = set->clock_hz ?: chip->clock_hz;
	unsigned int i, frame_clocks = pca85276_frame_clocks(chip, set->clock_hz);

	rates->frame_hz = DIV_ROUND_CLOSEST(clock_hz, frame_clocks);

	for (i = 0; i < SEGLCD_BLINK_RATES; i++)
		rates->blink_uhz[i] = !clock_hz ? PCA85276_NOMINAL_BLINK_UHZ << i :
				      div_u64((u64)clock_hz * MICRO << i,
					      frame_clocks * PCA85276_BLINK_FRAMES);
}

/* Device trees with such a clock are in use, so it gets only a warning. */
static int pca85276_check_clock(struct seglcd_controller *ctrl, struct device *dev, u32 hz)
{
	const struct pca85276_chip *chip = to_pca85276(ctrl)->chip;

	if (chip->max_clock_hz && (hz < chip->min_clock_hz || hz > chip->max_clock_hz))
		dev_warn(dev, "clocks gives %u Hz, but the data sheet allows %u to %u\n", hz,
			 chip->min_clock_hz, chip->max_clock_hz);

	return 0;
}

static const struct seglcd_ops pca85276_ops = {
	.get_rates = pca85276_get_rates,
	.check_clock = pca85276_check_clock,
	.start = pca85276_start,
	.check = pca85276_check,
	.update = pca85276_update,
};

static int pca85276_read_cascade(struct device *dev, struct pca85276 *pca)
{
	const struct fwnode_handle *node = pca->ctrl.fwnode;
	const struct pca85276_chip *chip = pca->chip;
	static const char name[] = "nxp,subaddresses";
	u32 list[PCA85276_MAX_CHIPS] = {};
	int i, count = 1;

	if (fwnode_property_present(node, name)) {
		count = fwnode_property_count_u32(node, name);
		if (count < 1 || count > chip->subaddresses ||
		    fwnode_property_read_u32_array(node, name, list, count))
			return seglcd_fw_error(dev, node,
					       "%s has %d cells, not 1 to %u", name,
					       max(count, 0), chip->subaddresses);
	}

	memset(pca->position, PCA85276_ABSENT, sizeof(pca->position));

	for (i = 0; i < count; i++) {
		if (list[i] >= chip->subaddresses)
			return seglcd_fw_error(dev, node, "%s <%u> is not 0 to %u",
					       name, list[i], chip->subaddresses - 1);

		if (pca->position[list[i]] != PCA85276_ABSENT)
			return seglcd_fw_error(dev, node, "%s <%u> is used twice",
					       name, list[i]);

		pca->subaddress[i] = list[i];
		pca->position[list[i]] = i;
		pca->addresses = max(pca->addresses, (list[i] + 1) * chip->columns);
	}

	pca->num_chips = count;
	pca->ctrl.columns = count * chip->columns;

	return 0;
}

int pca85276_probe(struct i2c_client *client, const struct pca85276_chip *chip)
{
	struct device *dev = &client->dev;
	struct pca85276 *pca;
	int ret;

	if (!chip)
		return -ENODEV;

	pca = devm_kzalloc(dev, sizeof(*pca), GFP_KERNEL);
	if (!pca)
		return -ENOMEM;

	pca->chip = chip;
	pca->ctrl.ops = &pca85276_ops;
	pca->ctrl.fwnode = seglcd_fwnode(dev);
	pca->ctrl.prefix = "nxp,";
	pca->ctrl.elements_per_output = SEGLCD_RAM_ROWS;
	pca->ctrl.muxes = GENMASK(SEGLCD_RAM_ROWS, 1);
	pca->ctrl.biases = BIT(2) | BIT(3);
	pca->ctrl.flags = SEGLCD_HAS_BLINK | SEGLCD_NEEDS_CLOCK;
	if (!(chip->flags & PCA85276_NO_BANKS))
		pca->ctrl.flags |= SEGLCD_HAS_BANKS;
	if (chip->flags & PCA85276_LIKE_PCF8576)
		pca->ctrl.flags |= SEGLCD_DRIVES_FROM_VDD;
	if (!(chip->flags & PCA85276_NO_CLOCK_INPUT))
		pca->ctrl.max_clock_hz = PCA85276_MAX_FRAME_HZ * pca85276_frame_clocks(chip, 0);

	ret = seglcd_i2c_init(&pca->bus, client);
	if (ret)
		return ret;

	pca->bus.control_bytes = chip->flags & PCA85276_CONTROL_BYTES;

	ret = pca85276_read_cascade(dev, pca);
	if (ret)
		return ret;

	ret = pca85276_ram_alloc(dev, pca);
	if (ret)
		return ret;

	return seglcd_probe(dev, &pca->ctrl);
}
