// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 family of segment LCD controllers: the operations that the seglcd core calls
 *
 * These chips are write-only, and receive one-byte commands and display data over I2C. This
 * file decides what to send, and write.c builds the transfers. Terms:
 *
 * - The display RAM has one column for each SEG output, and rows 0 to 3 for the four
 *   backplanes. Each bit controls one element, an area of the LCD panel that can be lit. A
 *   frame buffer is a bitmap of the elements.
 * - The mux is the number of backplanes in use. With a mux of 1 or 2, rows 0 and 1 are
 *   bank 0, and rows 2 and 3 are bank 1, which can hold a second picture.
 * - A cascade is several chips at one I2C address. Pins give each chip a subaddress. A
 *   chip's position is its index in the nxp,subaddresses property.
 * - The settings are held in three commands: MODE, BANK and BLINK. Changing pca->wanted[]
 *   sends nothing by itself. The next transfer begins with the commands that differ from
 *   pca->sent[], so clearing pca->sent[] causes all settings to be sent again.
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

/* One period of the slowest blink rate lasts this many LCD refresh cycles (frames). */
#define PCA85276_BLINK_FRAMES		128
/* The slowest blink rate, in microhertz, to report if the clock frequency is unknown */
#define PCA85276_NOMINAL_BLINK_UHZ	500000
/* An external clock that would give a higher frame rate than this is rejected. */
#define PCA85276_MAX_FRAME_HZ		1000

/* Clock cycles per frame: on most parts, on a PCF8576, and on a PCF8576 in low-power mode */
#define PCA85276_FRAME_CLOCKS		24
#define PCF8576_FRAME_CLOCKS		2880
#define PCF8576_LP_FRAME_CLOCKS		480
/*
 * A PCF8576 needs a clock of 21 to 48 kHz in low-power mode, and of 125 kHz or more in
 * normal mode. The driver switches modes at this frequency between the two ranges.
 */
#define PCF8576_LP_BELOW_HZ		80000

static struct pca85276 *to_pca85276(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct pca85276, ctrl);
}

/*
 * Return true if the external clock is so slow that the chip needs low-power mode, which also
 * slows down its I2C interface. @clock_hz is 0 for the internal oscillator.
 */
static bool pca85276_needs_low_power(const struct pca85276_chip *chip, u32 clock_hz)
{
	return chip->flags & PCA85276_LIKE_PCF8576 && clock_hz && clock_hz < PCF8576_LP_BELOW_HZ;
}

/* Return the number of clock cycles per frame. @clock_hz is 0 for the internal oscillator. */
static unsigned int pca85276_frame_clocks(const struct pca85276_chip *chip, u32 clock_hz)
{
	if (pca85276_needs_low_power(chip, clock_hz))
		return PCF8576_LP_FRAME_CLOCKS;

	return chip->flags & PCA85276_LIKE_PCF8576 ? PCF8576_FRAME_CLOCKS : PCA85276_FRAME_CLOCKS;
}

/* Prepare the MODE command for the next transfer. The chip encodes four backplanes as 0. */
static void pca85276_set_mode(struct pca85276 *pca, const struct seglcd_settings *set,
			      unsigned int backplanes, bool enable)
{
	pca->backplanes = backplanes;
	pca->wanted[MODE] = PCA85276_MODE | FIELD_PREP(PCA85276_ENABLE, enable) |
			    FIELD_PREP(PCA85276_LOW_POWER,
				       pca85276_needs_low_power(pca->chip, set->clock_hz)) |
			    FIELD_PREP(PCA85276_HALF_BIAS, set->bias == 2) |
			    FIELD_PREP(PCA85276_MUX, backplanes % 4);
}

/*
 * Record whether the chip at @position responds. @err is 0 if it does, and the bus error if
 * it does not. The core reads the result from the missing, missing_err and fault fields.
 */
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
 * Find out which chips respond, by writing the first @len bytes of each chip's RAM from the
 * driver's copy. @chip_mask has a bit for each subaddress to test. Return 0 if there was no
 * bus error and at least one chip of the cascade is present.
 *
 * Every chip ACKs commands, but only the selected one ACKs data. So a chip counts as
 * missing if all three of these happen:
 *
 * 1. A write of data to the chip fails.
 * 2. A transfer with only commands then succeeds, which shows that the bus works.
 * 3. The write of data fails again.
 *
 * Any other failure is a bus error. In a cascade, each write includes all settings, so that
 * the ACK of the data also confirms that this particular chip has received the settings.
 */
static int pca85276_detect_chips(struct pca85276 *pca, unsigned int chip_mask, unsigned int len)
{
	unsigned int i, addr;
	int ret, err;

	for (i = 0; i < pca->num_chips; i++) {
		if (!(chip_mask & BIT(pca->subaddress[i])))
			continue;

		addr = pca->subaddress[i] * pca->chip->columns;
		if (pca->num_chips > 1)
			memset(pca->sent, 0, sizeof(pca->sent));

		err = pca85276_write(pca, addr, len, 0);
		if (err) {
			memset(pca->sent, 0, sizeof(pca->sent));
			ret = pca85276_send_settings(pca);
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
 * Prepare to switch to the mux in @set. @lit is the picture for the new mux.
 *
 * A row can only be written while the mux uses it, directly or as bank 1. For example, with a
 * mux of 3, row 3 cannot be cleared, and its old contents would flash up at a later change to a
 * mux of 4. So clear the rows that go out of use while the old mux is still active: write @lit,
 * in which those rows are blank, to bank 0, and blank bank 1.
 */
static int pca85276_change_mux(struct pca85276 *pca, const struct seglcd_settings *set,
			       const unsigned long *lit)
{
	int ret;

	/* Stop alternating between the banks, because bank 1 is about to be blanked. */
	if (pca->wanted[BLINK] & PCA85276_BLINK_BANKS)
		pca->wanted[BLINK] = PCA85276_BLINK;

	ret = pca85276_draw(pca, lit, 0);
	pca85276_set_bank(pca, PCA85276_OUTPUT_BANK, 0);
	if (!ret && pca->backplanes <= 2 && pca->ctrl.flags & SEGLCD_HAS_BANKS)
		ret = pca85276_draw(pca, NULL, 1);
	if (ret)
		return ret;

	pca85276_set_bank(pca, PCA85276_INPUT_BANK, 0);
	pca85276_set_mode(pca, set, set->backplanes, pca->wanted[MODE] & PCA85276_ENABLE);
	pca->mux_changed = true;

	return 0;
}

/*
 * Send the picture @lit and the settings to the chips that are present. If @steady is not
 * NULL, only part of the picture blinks: @steady is the picture without the blinking
 * elements. It goes into bank 1, and the chip alternates between the banks by itself.
 */
static int pca85276_try_update(struct pca85276 *pca, const struct seglcd_settings *set,
			       const unsigned long *lit, const unsigned long *steady)
{
	/* The chip's codes are in reverse order: settings 1, 2, 3 become 3, 2, 1. 0 means off. */
	u8 blink = PCA85276_BLINK | FIELD_PREP(PCA85276_BLINK_RATE, (4 - set->blink) % 4);
	bool double_buffered = set->double_buffer && set->backplanes <= 2 && !steady;
	bool bank = 0;
	int ret;

	if (set->backplanes != pca->backplanes) {
		ret = pca85276_change_mux(pca, set, lit);
		if (ret)
			return ret;
	}

	if (!steady)
		pca->wanted[BLINK] = blink;

	/* Draw in the hidden bank, unless the displayed bank already holds the picture. */
	if (double_buffered) {
		bank = pca->wanted[BANK] & PCA85276_OUTPUT_BANK;
		if (!pca85276_bank_matches(pca, lit, bank))
			bank = !bank;
	}

	ret = pca85276_draw(pca, lit, bank);
	if (ret)
		return ret;
	pca->mux_changed = false;

	/*
	 * Display the bank that was just drawn. With double buffering, the same command also
	 * selects the other bank for the next picture's data.
	 */
	if (bank != (pca->wanted[BANK] & PCA85276_OUTPUT_BANK))
		pca->wanted[BANK] = PCA85276_BANK | FIELD_PREP(PCA85276_OUTPUT_BANK, bank) |
				    FIELD_PREP(PCA85276_INPUT_BANK, double_buffered && !bank);

	if (steady) {
		ret = pca85276_draw(pca, steady, 1);
		if (ret)
			return ret;
		pca->wanted[BLINK] = blink | PCA85276_BLINK_BANKS;
	}

	pca85276_set_mode(pca, set, set->backplanes, set->enable);

	return pca85276_send_settings(pca);
}

/*
 * Send the picture and the settings. If that fails on a cascade, check whether a chip has
 * stopped responding. If so, try again without that chip, so that the rest of the display
 * keeps working.
 */
static int pca85276_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			   const unsigned long *lit, const unsigned long *steady)
{
	struct pca85276 *pca = to_pca85276(ctrl);
	bool turning_off = pca->wanted[MODE] & PCA85276_ENABLE && !set->enable;
	unsigned int was_present;
	int ret;

	for (;;) {
		was_present = pca->present;
		ret = pca85276_try_update(pca, set, lit, steady);
		if (!ret || hweight8(was_present) < 2)
			break;

		pca85276_invalidate_cache(pca);
		if (pca85276_detect_chips(pca, was_present, 1))
			break;

		/* If all chips still respond, the failure was a bus error. */
		if (pca->present == was_present)
			break;
	}
	if (ret)
		return ret;

	/*
	 * The core may stop an external clock once the display is off. A chip that is still on
	 * would then put DC on the panel. The ACK of the "off" command only shows that at least
	 * one chip received it, so confirm the command with each chip.
	 */
	if (turning_off && set->clock_hz && pca->num_chips > 1)
		return pca85276_detect_chips(pca, pca->present, 1);

	return 0;
}

/*
 * Initialise the chips as section 7.4 describes, with the display off. Then clear the RAM
 * of each chip, which also shows whether that chip is present.
 */
static int pca85276_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	struct pca85276 *pca = to_pca85276(ctrl);
	unsigned int i, count = 0, tries = 2;
	u8 commands[PCA85276_MAX_COMMANDS];
	int ret;

	pca85276_set_mode(pca, set, set->backplanes, false);
	pca->wanted[BANK] = ctrl->flags & SEGLCD_HAS_BANKS ? PCA85276_BANK : 0;
	pca->wanted[BLINK] = PCA85276_BLINK;
	memcpy(pca->sent, pca->wanted, sizeof(pca->sent));

	commands[count++] = pca->wanted[MODE];
	commands[count++] = PCA85276_POINTER;
	commands[count++] = PCA85276_SELECT | pca->subaddress[0];
	if (pca->wanted[BANK])
		commands[count++] = pca->wanted[BANK];
	commands[count++] = pca->wanted[BLINK];

	/*
	 * The RAM is cleared below with whole bytes of two columns each. If that leaves a last
	 * column over, mark it as stale, so that the next update writes it.
	 */
	bitmap_zero(pca->ram.cache, ctrl->num_outputs * SEGLCD_RAM_ROWS);
	bitmap_zero(pca->ram.stale, ctrl->num_outputs * SEGLCD_RAM_ROWS);
	if (ctrl->num_outputs % 2)
		bitmap_set(pca->ram.stale, (ctrl->num_outputs - 1) * SEGLCD_RAM_ROWS,
			   SEGLCD_RAM_ROWS);

	for (i = 0; i < pca->num_chips; i++)
		pca85276_record_presence(pca, i, 0);

	/*
	 * pca85276_init_interface() sends a wake-up write, which the chips need after
	 * power-on. If that write is lost, the chips NACK the next transfer. So try twice.
	 */
	do {
		pca85276_init_interface(&pca->bus);
		ret = seglcd_bus_transfer(&pca->bus, commands, count, NULL, 0);
	} while (ret && --tries);
	if (ret) {
		strscpy(ctrl->fault, "no chip answers at this address", sizeof(ctrl->fault));
		return ret;
	}

	/* Only a mux of 4 can write all four rows. The display is off, so this is not visible. */
	pca85276_set_mode(pca, set, 4, false);

	return pca85276_detect_chips(pca, pca->present, pca->chip->columns / 2);
}

/*
 * Run the periodic health check. The chips cannot be read, so make the next update send all
 * settings and the whole RAM again. Also test whether any missing chips have come back.
 */
static int pca85276_check(struct seglcd_controller *ctrl)
{
	struct pca85276 *pca = to_pca85276(ctrl);

	pca85276_init_interface(&pca->bus);
	pca85276_invalidate_cache(pca);

	return pca85276_detect_chips(pca, ~pca->present, 1);
}

static void pca85276_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			       struct seglcd_rates *rates)
{
	const struct pca85276_chip *chip = to_pca85276(ctrl)->chip;
	u32 clock_hz = set->clock_hz ?: chip->clock_hz;
	unsigned int i, frame_clocks = pca85276_frame_clocks(chip, set->clock_hz);

	rates->frame_hz = DIV_ROUND_CLOSEST(clock_hz, frame_clocks);

	/* Each blink rate is twice the previous rate. */
	for (i = 0; i < SEGLCD_NUM_BLINK_RATES; i++) {
		if (clock_hz)
			rates->blink_uhz[i] = div_u64((u64)clock_hz * MICRO << i,
						      frame_clocks * PCA85276_BLINK_FRAMES);
		else
			rates->blink_uhz[i] = PCA85276_NOMINAL_BLINK_UHZ << i;
	}
}

/*
 * Warn if the external clock is outside the data sheet's limits. This is not an error,
 * because existing device trees have clocks outside those limits.
 */
static int pca85276_check_clock(struct seglcd_controller *ctrl, struct device *dev, u32 hz)
{
	const struct pca85276_chip *chip = to_pca85276(ctrl)->chip;

	if (chip->max_clock_hz && (hz < chip->min_clock_hz || hz > chip->max_clock_hz))
		dev_warn(dev, "the external clock is %u Hz, but the data sheet allows %u to %u Hz\n",
			 hz, chip->min_clock_hz, chip->max_clock_hz);

	return 0;
}

static const struct seglcd_ops pca85276_ops = {
	.get_rates = pca85276_get_rates,
	.check_clock = pca85276_check_clock,
	.start = pca85276_start,
	.check = pca85276_check,
	.update = pca85276_update,
};

/* Read the list of chips from nxp,subaddresses. The default is one chip, at subaddress 0. */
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
		pca->num_addresses = max(pca->num_addresses, (list[i] + 1) * chip->columns);
	}

	pca->num_chips = count;
	pca->ctrl.num_outputs = count * chip->columns;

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
	/* Bit N of muxes allows N backplanes. Bit N of biases allows 1/N bias. */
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
