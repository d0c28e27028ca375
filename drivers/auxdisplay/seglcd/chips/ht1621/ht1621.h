/* SPDX-License-Identifier: GPL-2.0-only */
/* Holtek HT1621: what the driver's files share */
#ifndef _HT1621_H
#define _HT1621_H

#include <linux/types.h>

struct platform_device;
struct seglcd_bus;
struct seglcd_pacer;
struct spi_device;

/* core.c */

/* In bytes: five commands, and a write to all of the RAM */
#define HT1621_COMMAND_FRAME	6
#define HT1621_MAX_FRAME	18

/* @bus sends a message as one frame, and must last as long as its device is bound. */
int ht1621_probe(struct seglcd_bus *bus);

/* gpio.c */
int ht1621_gpio_probe(struct platform_device *pdev);

/* spi.c */
int ht1621_spi_probe(struct spi_device *spi);

/* quirk-spi-gpio.c */
bool seglcd_is_on_spi_gpio(struct spi_device *spi);
struct seglcd_pacer *devm_seglcd_pacer_alloc(struct spi_device *spi, unsigned int max_len, u32 hz);
int seglcd_pacer_write(struct seglcd_pacer *pacer, const u8 *bytes, unsigned int len);

#endif /* _HT1621_H */
