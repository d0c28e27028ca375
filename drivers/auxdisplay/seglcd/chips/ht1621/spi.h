/* SPDX-License-Identifier: GPL-2.0-only */
/* Holtek HT1621 on an SPI controller */
#ifndef _HT1621_SPI_H
#define _HT1621_SPI_H

struct spi_device;

int ht1621_spi_probe(struct spi_device *spi);

#endif /* _HT1621_SPI_H */
