/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: finding an SPI controller by its bus number */
#ifndef _SEGLCD_SPI_CONTROLLER_H
#define _SEGLCD_SPI_CONTROLLER_H

struct spi_controller;

struct spi_controller *seglcd_spi_get_controller(unsigned int bus_num);

#endif /* _SEGLCD_SPI_CONTROLLER_H */
