// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA8551 family of segment LCD controllers: the SPI driver
 *
 * This file sets up a regmap, and passes it to the bus-independent code in core.c.
 *
 * The chip has no separate data output. Its only data pin, SDIO, is bidirectional. So the
 * driver can read registers only if the SPI controller also receives on that wire, which
 * the spi-3wire property declares. Without that property, the driver only writes.
 */
#include <linux/bits.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/regmap.h>
#include <linux/spi/spi.h>

#include "chips/common/spi.h"
#include "pca8551.h"
#include "seglcd.h"

/*
 * The data sheet allows a 5 MHz clock, but also requires the low phase of every clock cycle
 * to last at least 150 ns. With equal high and low phases, the shortest cycle is therefore
 * 300 ns, which is 3.33 MHz.
 */
#define PCA8551_SPI_MAX_HZ	3333333U

/* Register 0, the software reset register, is never read: it is write-only on the PCA8561. */
static bool pca8551_spi_readable_reg(struct device *dev, unsigned int reg)
{
	return reg != 0 && (to_spi_device(dev)->mode & SPI_3WIRE);
}

static const struct regmap_config pca8551_spi_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = PCA8551_REGISTERS - 1,
	/* The seglcd core holds its own lock around every register access. */
	.disable_locking = true,
	.read_flag_mask = BIT(7),
	.readable_reg = pca8551_spi_readable_reg,
};

static int pca8551_spi_probe(struct spi_device *spi)
{
	struct pca8551_bus bus = {
		/* Each write sends the register address before the register values. */
		.overhead_bytes = 1,
		.can_read = spi->mode & SPI_3WIRE,
	};
	struct device *dev = &spi->dev;
	int ret;

	ret = seglcd_spi_setup(spi, PCA8551_SPI_MAX_HZ);
	if (ret)
		return ret;

	bus.regmap = devm_regmap_init_spi(spi, &pca8551_spi_regmap);
	if (IS_ERR(bus.regmap))
		return PTR_ERR(bus.regmap);

	return pca8551_probe(dev, spi_get_device_match_data(spi), &bus);
}

static void pca8551_spi_shutdown(struct spi_device *spi)
{
	seglcd_shutdown(&spi->dev);
}

static const struct of_device_id pca8551_spi_of_match[] = {
	{ .compatible = "nxp,pca8551", .data = &pca8551_chip },
	{ .compatible = "nxp,pca8553", .data = &pca8553_chip },
	{ .compatible = "nxp,pca8561", .data = &pca8561_chip },
	{ .compatible = "nxp,pcf8551", .data = &pcf8551_chip },
	{ .compatible = "nxp,pcf8553", .data = &pcf8553_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, pca8551_spi_of_match);

static const struct spi_device_id pca8551_spi_ids[] = {
	{ .name = "pca8551", .driver_data = (kernel_ulong_t)&pca8551_chip },
	{ .name = "pca8553", .driver_data = (kernel_ulong_t)&pca8553_chip },
	{ .name = "pca8561", .driver_data = (kernel_ulong_t)&pca8561_chip },
	{ .name = "pcf8551", .driver_data = (kernel_ulong_t)&pcf8551_chip },
	{ .name = "pcf8553", .driver_data = (kernel_ulong_t)&pcf8553_chip },
	{ }
};
MODULE_DEVICE_TABLE(spi, pca8551_spi_ids);

static struct spi_driver pca8551_spi_driver = {
	.driver = {
		.name = "pca8551",
		.of_match_table = pca8551_spi_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = pca8551_spi_probe,
	.shutdown = pca8551_spi_shutdown,
	.id_table = pca8551_spi_ids,
};
module_spi_driver(pca8551_spi_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("NXP PCA8551 family of segment LCD controllers, on SPI");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
