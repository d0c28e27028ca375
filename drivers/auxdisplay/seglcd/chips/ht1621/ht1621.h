/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT1621 segment LCD controller: declarations that the driver's files share
 *
 * core.c builds the bits to send. A struct seglcd_bus sends those bits to the chip, through
 * SPI (spi.c) or on GPIO lines (module.c). A transfer is all bits that are sent while CS is low.
 */
#ifndef _HT1621_H
#define _HT1621_H

#include <linux/types.h>

struct seglcd_bus;
struct seglcd_pacer;
struct spi_device;

/* core.c */

/* Length in bytes of a transfer of commands: 3 ID bits and five 9-bit commands */
#define HT1621_COMMANDS_LEN	6
/* Length in bytes of a write to the whole RAM: 9 header bits and 128 data bits, rounded up */
#define HT1621_MAX_LEN		18

/*
 * Register the display. @bus must send each message as a single transfer, and must stay
 * valid for as long as the driver is bound to the device.
 */
int ht1621_probe(struct seglcd_bus *bus);

/* spi.c */
int ht1621_spi_probe(struct spi_device *spi);

/* quirk-spi-gpio.c: the pacer slows down spi-gpio by pausing after each bit. */
bool seglcd_is_on_spi_gpio(struct spi_device *spi);
struct seglcd_pacer *devm_seglcd_pacer_alloc(struct spi_device *spi, unsigned int max_len, u32 hz);
int seglcd_pacer_write(struct seglcd_pacer *pacer, const u8 *bytes, unsigned int len);

#endif /* _HT1621_H */
