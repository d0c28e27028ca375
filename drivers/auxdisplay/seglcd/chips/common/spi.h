/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: setting up SPI
 *
 * This is inline so that the core does not depend on SPI.
 */
#ifndef _SEGLCD_SPI_H
#define _SEGLCD_SPI_H

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/spi/spi.h>

/* Keep the clock at or below @max_hz, whatever firmware asks for. */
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
