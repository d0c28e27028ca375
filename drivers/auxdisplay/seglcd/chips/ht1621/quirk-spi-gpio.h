/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: slowing spi-gpio down */
#ifndef _SEGLCD_QUIRKS_SPI_GPIO_H
#define _SEGLCD_QUIRKS_SPI_GPIO_H

#include <linux/types.h>

struct seglcd_pacer;
struct spi_device;

bool seglcd_is_on_spi_gpio(struct spi_device *spi);
struct seglcd_pacer *devm_seglcd_pacer_alloc(struct spi_device *spi, unsigned int max_len, u32 hz);
int seglcd_pacer_write(struct seglcd_pacer *pacer, const u8 *bytes, unsigned int len);

#endif /* _SEGLCD_QUIRKS_SPI_GPIO_H */
