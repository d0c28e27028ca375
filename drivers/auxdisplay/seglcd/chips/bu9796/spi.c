// SPDX-License-Identifier: GPL-2.0-only
/*
 * ROHM BU9796A family of segment LCD controllers: the SPI driver
 *
 * The BU9795A is the only part of the family that uses SPI. This file sets up the SPI
 * connection, and passes it to the bus-independent code in core.c.
 */
#include <linux/device.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/spi/spi.h>

#include "bu9796.h"
#include "chips/common/common.h"
#include "chips/common/spi.h"
#include "seglcd.h"

/* The fastest SPI clock that the chip allows */
#define BU9795_MAX_HZ	2500000

/* The chip has 35 SEG outputs. Data written past the last output wraps around to the first. */
static const struct bu9796_chip bu9795a_chip = {
	.columns = 35,
	.wraps = true,
};

static int bu9796_spi_send(struct seglcd_bus *bus, unsigned int len)
{
	return spi_write(to_spi_device(bus->dev), bus->message, len);
}

static int bu9796_spi_probe(struct spi_device *spi)
{
	struct seglcd_bus bus = {
		.dev = &spi->dev,
		.send = bu9796_spi_send,
		.max_len = min_t(size_t, spi_max_transfer_size(spi), U16_MAX),
	};
	int ret;

	/* The shortest write to the display RAM is an address command and one data byte. */
	if (bus.max_len < 2)
		return dev_err_probe(&spi->dev, -EOPNOTSUPP,
				     "the SPI controller cannot write two bytes in one transfer; use another controller\n");

	ret = seglcd_spi_setup(spi, BU9795_MAX_HZ);
	if (ret)
		return ret;

	return bu9796_probe(&bus, spi_get_device_match_data(spi));
}

static void bu9796_spi_shutdown(struct spi_device *spi)
{
	seglcd_shutdown(&spi->dev);
}

static const struct of_device_id bu9796_spi_of_match[] = {
	{ .compatible = "rohm,bu9795a", .data = &bu9795a_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, bu9796_spi_of_match);

static const struct spi_device_id bu9796_spi_ids[] = {
	{ .name = "bu9795a", .driver_data = (kernel_ulong_t)&bu9795a_chip },
	{ }
};
MODULE_DEVICE_TABLE(spi, bu9796_spi_ids);

static struct spi_driver bu9796_spi_driver = {
	.driver = {
		.name = "bu9796",
		.of_match_table = bu9796_spi_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = bu9796_spi_probe,
	.shutdown = bu9796_spi_shutdown,
	.id_table = bu9796_spi_ids,
};
module_spi_driver(bu9796_spi_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("ROHM BU9796A family of segment LCD controllers, on SPI");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
