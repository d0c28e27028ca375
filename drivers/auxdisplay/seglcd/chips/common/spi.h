/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: SPI setup for the chip drivers
 *
 * This function is inline so that it becomes part of the chip drivers' modules. The seglcd
 * core module then does not depend on SPI.
 */
#ifndef _SEGLCD_SPI_H
#define _SEGLCD_SPI_H

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/spi/spi.h>

/*
 * Limit the clock of @spi to @max_hz, even if the device tree asks for a faster clock, and
 * call spi_setup(). A device with no speed set gets @max_hz.
 */
static inline int seglcd_spi_setup(struct spi_device *spi, u32 max_hz)
{
	int ret;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, max_hz);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set up SPI\n");

	return 0;
}

#endif /* _SEGLCD_SPI_H */
