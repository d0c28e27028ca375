// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 and HT1622 segment LCD controllers: driver registration
 *
 * Each chip can be wired to an SPI controller or to three GPIO lines. This module registers
 * an SPI driver for the first case and a platform driver for the second case. The SPI
 * driver is left out if the kernel has no SPI support.
 */
#include <linux/err.h>
#include <linux/init.h>
#include <linux/kconfig.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "chips/common/gpio.h"
#include "ht1621.h"
#include "seglcd.h"

static const struct of_device_id ht1621_of_match[] = {
	{ .compatible = "holtek,ht1621", .data = &ht1621_chip },
	{ .compatible = "holtek,ht1622", .data = &ht1622_chip },
	{ .compatible = "titanmec,tm1621", .data = &ht1621_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, ht1621_of_match);

static const struct spi_device_id ht1621_spi_ids[] = {
	{ .name = "ht1621", .driver_data = (kernel_ulong_t)&ht1621_chip },
	{ .name = "ht1622", .driver_data = (kernel_ulong_t)&ht1622_chip },
	{ .name = "tm1621", .driver_data = (kernel_ulong_t)&ht1621_chip },
	{ }
};
MODULE_DEVICE_TABLE(spi, ht1621_spi_ids);

static void ht1621_spi_shutdown(struct spi_device *spi)
{
	seglcd_shutdown(&spi->dev);
}

static struct spi_driver ht1621_spi_driver = {
	.driver = {
		.name = "ht1621",
		.of_match_table = ht1621_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = ht1621_spi_probe,
	.shutdown = ht1621_spi_shutdown,
	.id_table = ht1621_spi_ids,
};

/*
 * At 3 V, WR must be low and high for 3.34 us each. All other minimum times in the data
 * sheets are shorter. Waiting 5 us leaves a margin for slow edges, and for GPIO controllers
 * that delay some writes more than others.
 *
 * The HT1622 also limits a pulse to 125 us, and preemption can exceed that. GPIO writes may
 * sleep, so the driver cannot disable preemption. The health check repairs any lost write.
 */
static const struct seglcd_gpio_protocol ht1621_gpio_protocol = {
	.pins = { "cs", "wr", "data" },
	.pause_us = 5,
	.max_len = HT1621_MAX_LEN,
};

static int ht1621_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct seglcd_bus *bus;

	bus = devm_seglcd_gpio_bus(dev, &ht1621_gpio_protocol);
	if (IS_ERR(bus))
		return PTR_ERR(bus);

	return ht1621_probe(bus, ht1621_identify(dev, device_get_match_data(dev)));
}

static void ht1621_gpio_shutdown(struct platform_device *pdev)
{
	seglcd_shutdown(&pdev->dev);
}

static struct platform_driver ht1621_gpio_driver = {
	.driver = {
		.name = "ht1621",
		.of_match_table = ht1621_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = ht1621_gpio_probe,
	.shutdown = ht1621_gpio_shutdown,
};

static int __init ht1621_init(void)
{
	int ret;

	ret = platform_driver_register(&ht1621_gpio_driver);
	if (ret || !IS_ENABLED(CONFIG_SPI_MASTER))
		return ret;

	ret = spi_register_driver(&ht1621_spi_driver);
	if (ret)
		platform_driver_unregister(&ht1621_gpio_driver);

	return ret;
}
module_init(ht1621_init);

static void __exit ht1621_exit(void)
{
	if (IS_ENABLED(CONFIG_SPI_MASTER))
		spi_unregister_driver(&ht1621_spi_driver);
	platform_driver_unregister(&ht1621_gpio_driver);
}
module_exit(ht1621_exit);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Holtek HT1621 and HT1622 segment LCD controllers");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
