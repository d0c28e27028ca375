/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: the only devices that seglcd-attach may create
 *
 * A device's name selects its driver, so any other name could start an unrelated
 * driver. The names are listed here because the chip's module may not be loaded yet.
 */
#ifndef _SEGLCD_DEVICE_NAMES_H
#define _SEGLCD_DEVICE_NAMES_H

/* The platform driver for a chip on GPIO lines */
#define SEGLCD_GPIO_DRIVER	"ht1621"

/* The names in all the spi_device_id tables */
#define SEGLCD_SPI_CHIPS \
	{ "bu9795a", "ht1621", "pca8551", "pca8553", "pca8561", "pcf8551", "pcf8553", "tm1621" }

#endif /* _SEGLCD_DEVICE_NAMES_H */
