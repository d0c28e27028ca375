// SPDX-License-Identifier: GPL-2.0-only
/*
 * onsemi LC75823 segment LCD controller and the compatible SC75823, on three GPIO lines
 *
 * The chip has no commands and no RAM addresses. Every transfer replaces all of its state:
 *
 *     with CE low:    the chip's bus address, 0x41, least significant bit first
 *     with CE high:   3 bits for each of the 52 outputs, then 4 control bits
 *
 * The chip shows the new data when CE falls. The first of an output's three bits is for the
 * last backplane. The data sheet counts from 1, so SEG 0 is pin S1 and COM 0 is pin COM1.
 *
 * The data sheet allows a shorter transfer if the first outputs are unused. The driver never
 * shortens a transfer, because those outputs would then show what was shifted out of the others.
 */
#include <linux/bitops.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/string.h>

#include "chips/common/common.h"
#include "chips/common/gpio.h"
#include "chips/common/nxp-properties.h"
#include "seglcd.h"

#define LC75823_ADDRESS		0x41

/* The control bits, which are in the last byte of a message */
#define LC75823_THIRD_BIAS	BIT(3)	/* DR */
#define LC75823_SEGMENTS_OFF	BIT(2)	/* SC */
#define LC75823_POWER_SAVING	BIT(1)	/* BU: stop the oscillator, and drive all outputs low */

#define LC75823_COLUMNS		52
#define LC75823_BACKPLANES	3
/* The length of every message: the address, and 160 bits */
#define LC75823_LEN		21

/**
 * struct lc75823 - driver state for one chip
 * @ctrl: the interface to the seglcd core
 * @bus: the GPIO connection. Its message buffer holds the message that was last sent.
 * @in_sync: true if the chip is known to hold that message
 */
struct lc75823 {
	struct seglcd_controller ctrl;
	struct seglcd_bus *bus;
	bool in_sync;
};

static struct lc75823 *to_lc75823(struct seglcd_controller *ctrl)
{
	return container_of(ctrl, struct lc75823, ctrl);
}

/* Set a bit in @data, the message after the address, for each element that is set in @lit. */
static void lc75823_pack(u8 *data, const unsigned long *lit)
{
	unsigned int element;

	for_each_set_bit(element, lit, LC75823_COLUMNS * SEGLCD_RAM_ROWS) {
		unsigned int seg = element / SEGLCD_RAM_ROWS, com = element % SEGLCD_RAM_ROWS;
		unsigned int position = (seg + 1) * LC75823_BACKPLANES - 1 - com;

		if (com < LC75823_BACKPLANES)
			data[position / BITS_PER_BYTE] |= 0x80 >> position % BITS_PER_BYTE;
	}
}

/* Show the picture @lit, or turn the display off if @lit is NULL. Skip a repeated message. */
static int lc75823_send(struct lc75823 *lc, const struct seglcd_settings *set,
			const unsigned long *lit)
{
	u8 message[LC75823_LEN] = { seglcd_reverse_byte(LC75823_ADDRESS) };
	u8 *control = &message[LC75823_LEN - 1];

	if (lit)
		lc75823_pack(message + 1, lit);
	else
		*control = LC75823_SEGMENTS_OFF | LC75823_POWER_SAVING;

	if (set->bias == 3)
		*control |= LC75823_THIRD_BIAS;

	if (lc->in_sync && !memcmp(lc->bus->message, message, LC75823_LEN))
		return 0;

	memcpy(lc->bus->message, message, LC75823_LEN);
	lc->in_sync = true;

	return seglcd_bus_send(lc->bus, LC75823_LEN);
}

static int lc75823_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			  const unsigned long *lit, const unsigned long *steady)
{
	return lc75823_send(to_lc75823(ctrl), set, set->enable ? lit : NULL);
}

/* Periodic health check: the chip cannot be read, so make the next update resend everything. */
static int lc75823_check(struct seglcd_controller *ctrl)
{
	to_lc75823(ctrl)->in_sync = false;

	return 0;
}

/* Turn the display off. The bus has no acknowledge bit, so this succeeds even without a chip. */
static int lc75823_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	lc75823_check(ctrl);

	return lc75823_send(to_lc75823(ctrl), set, NULL);
}

/*
 * A resistor and a capacitor on the board set the frame rate, so the driver does not know it.
 * The chip cannot blink, so the core blinks the display with a timer, at 0.5, 1 or 2 Hz.
 */
static void lc75823_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			      struct seglcd_rates *rates)
{
	*rates = (struct seglcd_rates) { .blink_uhz = { 500000, 1000000, 2000000 } };
}

static const struct seglcd_ops lc75823_ops = {
	.get_rates = lc75823_get_rates,
	.start = lc75823_start,
	.check = lc75823_check,
	.update = lc75823_update,
};

/*
 * Every minimum time in the data sheet is 100 ns. The chip needs 5 V signals, so most boards
 * have a level shifter. Waiting 2 us leaves a margin for the level shifter's delays.
 */
static const struct seglcd_gpio_protocol lc75823_protocol = {
	.pins = { "ce", "cl", "di" },
	.pause_us = 2,
	.unselected_len = 1,
	.max_len = LC75823_LEN,
};

static int lc75823_probe(struct platform_device *pdev)
{
	const struct fwnode_handle *node = seglcd_fwnode(&pdev->dev);
	struct device *dev = &pdev->dev;
	struct lc75823 *lc;
	int ret;

	ret = seglcd_reject_nxp_properties(dev, node);
	if (ret)
		return ret;

	lc = devm_kzalloc(dev, sizeof(*lc), GFP_KERNEL);
	if (!lc)
		return -ENOMEM;

	lc->bus = devm_seglcd_gpio_bus(dev, &lc75823_protocol);
	if (IS_ERR(lc->bus))
		return PTR_ERR(lc->bus);

	lc->ctrl = (struct seglcd_controller) {
		.ops = &lc75823_ops,
		.fwnode = node,
		.flags = SEGLCD_INTERNAL_VLCD,
		.num_outputs = LC75823_COLUMNS,
		.elements_per_output = SEGLCD_RAM_ROWS,
		.muxes = BIT(LC75823_BACKPLANES),
		.biases = BIT(2) | BIT(3),
	};

	return seglcd_probe(dev, &lc->ctrl);
}

static void lc75823_shutdown(struct platform_device *pdev)
{
	seglcd_shutdown(&pdev->dev);
}

static const struct of_device_id lc75823_of_match[] = {
	{ .compatible = "onnn,lc75823" },
	{ .compatible = "silan,sc75823" },
	{ }
};
MODULE_DEVICE_TABLE(of, lc75823_of_match);

static struct platform_driver lc75823_driver = {
	.driver = {
		.name = "lc75823",
		.of_match_table = lc75823_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = lc75823_probe,
	.shutdown = lc75823_shutdown,
};
module_platform_driver(lc75823_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("onsemi LC75823 segment LCD controller");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
