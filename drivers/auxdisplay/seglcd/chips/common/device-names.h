/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: the names of the devices that seglcd-attach may create
 *
 * The seglcd-attach module creates SPI and platform devices at the request of user space.
 * The kernel chooses the driver for a new device by the device's name, so allowing any name
 * would let a request start an unrelated driver. seglcd-attach cannot ask the chip drivers
 * for their names, because those modules may not be loaded yet.
 *
 * In the seglcd project, scripts/update-parts generates both lists.
 */
#ifndef _SEGLCD_DEVICE_NAMES_H
#define _SEGLCD_DEVICE_NAMES_H

/* The platform drivers for chips on GPIO lines, with the select, clock and data pins of each */
#define SEGLCD_GPIO_DRIVERS { \
	{ "ht1621", { "cs", "wr", "data" } }, \
	{ "lc75823", { "ce", "cl", "di" } }, \
}

/* Every name in the spi_device_id tables of the chip drivers */
#define SEGLCD_SPI_CHIPS { \
	"bu9795a", \
	"ht1621", \
	"ht1622", \
	"pca8551", \
	"pca8553", \
	"pca8561", \
	"pcf8551", \
	"pcf8553", \
	"tm1621", \
}

#endif /* _SEGLCD_DEVICE_NAMES_H */
