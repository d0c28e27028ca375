// SPDX-License-Identifier: GPL-2.0-only
/*
 * Driver for an imaginary LCD controller with eight backplanes, for testing the seglcd core
 *
 * No supported chip has more than four backplanes, so tests/board/test_eight_backplanes.py
 * loads this module instead. The module creates its own platform device and uses no bus.
 * The test reads the module parameters to see the last update that the core requested.
 */
#include <linux/bitmap.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "seglcd.h"

/* The number of SEG outputs */
#define EIGHT_COLUMNS	12

/* The numbers of the lit elements, as a list such as "0-3,17". The number is 8 * SEG + COM. */
static char lit[256];
static unsigned int backplanes, bias;

module_param_string(lit, lit, sizeof(lit), 0444);
module_param(backplanes, uint, 0444);
module_param(bias, uint, 0444);

static void eight_get_rates(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			    struct seglcd_rates *rates)
{
	/* Report blink rates of 0.5, 1 and 2 Hz, in microhertz. */
	*rates = (struct seglcd_rates) { .blink_uhz = { 500000, 1000000, 2000000 } };
}

static int eight_start(struct seglcd_controller *ctrl, const struct seglcd_settings *set)
{
	return 0;
}

static int eight_check(struct seglcd_controller *ctrl)
{
	return 0;
}

/* Record the bitmap of lit elements, @frame, and the settings in the module parameters. */
static int eight_update(struct seglcd_controller *ctrl, const struct seglcd_settings *set,
			const unsigned long *frame, const unsigned long *steady)
{
	snprintf(lit, sizeof(lit), "%*pbl", 8 * EIGHT_COLUMNS, frame);
	backplanes = set->backplanes;
	bias = set->bias;

	return 0;
}

static const struct seglcd_ops eight_ops = {
	.get_rates = eight_get_rates,
	.start = eight_start,
	.check = eight_check,
	.update = eight_update,
};

static int eight_probe(struct platform_device *pdev)
{
	static struct seglcd_controller ctrl;

	ctrl = (struct seglcd_controller) {
		.ops = &eight_ops,
		.fwnode = seglcd_fwnode(&pdev->dev),
		.num_outputs = EIGHT_COLUMNS,
		.elements_per_output = 8,
		/* Support 4 or 8 backplanes, and 1/3 or 1/4 bias. */
		.muxes = BIT(4) | BIT(8),
		.biases = BIT(3) | BIT(4),
	};

	return seglcd_probe(&pdev->dev, &ctrl);
}

static struct platform_driver eight_driver = {
	.driver = {
		.name = "eight",
		.dev_groups = seglcd_groups,
	},
	.probe = eight_probe,
};

static struct platform_device *eight_device;

static int __init eight_init(void)
{
	int ret;

	ret = platform_driver_register(&eight_driver);
	if (ret)
		return ret;

	eight_device = platform_device_register_simple("eight", PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(eight_device))
		platform_driver_unregister(&eight_driver);

	return PTR_ERR_OR_ZERO(eight_device);
}
module_init(eight_init);

static void __exit eight_exit(void)
{
	platform_device_unregister(eight_device);
	platform_driver_unregister(&eight_driver);
}
module_exit(eight_exit);

MODULE_DESCRIPTION("A made-up segment LCD controller with eight backplanes");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
