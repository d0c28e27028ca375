/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT1621 and HT1622 segment LCD controllers: what the driver's files share
 *
 * core.c builds the bits to send. A struct seglcd_bus sends those bits to the chip, through
 * SPI (spi.c) or on GPIO lines (module.c). A transfer is all bits that are sent while CS is low.
 */
#ifndef _HT1621_H
#define _HT1621_H

#include <linux/types.h>

struct device;
struct seglcd_bus;
struct seglcd_pacer;
struct spi_device;

/* core.c */

/* Length in bytes of a transfer of commands: 3 ID bits and five 9-bit commands */
#define HT1621_COMMANDS_LEN	6
/* Length in bytes of a write to the largest RAM: 9 header bits and 256 data bits, rounded up */
#define HT1621_MAX_LEN		34

/**
 * struct ht1621_chip - the differences between the chips
 * @muxes: bit N is set if the chip can drive N backplanes
 * @biases: bit N is set if the chip supports 1/N bias
 * @max_len: length in bytes of a write to the whole RAM
 * @clock_hz: nominal frequency of the internal oscillator, and of an external clock
 * @scan_hz: the rate at which the chip moves to the next backplane, with a nominal clock
 * @min_spi_hz: lowest allowed frequency of the WR pin, or 0 if there is no limit
 * @vdd_off_ms: how long VDD must stay off before it is switched on again, or 0
 * @has_crystal: true if the chip can also run from a 32768 Hz crystal
 */
struct ht1621_chip {
	unsigned long muxes;
	unsigned long biases;
	unsigned int max_len;
	u32 clock_hz;
	u32 scan_hz;
	u32 min_spi_hz;
	unsigned int vdd_off_ms;
	bool has_crystal;
};

extern const struct ht1621_chip ht1621_chip, ht1622_chip;

const struct ht1621_chip *ht1621_identify(struct device *dev, const void *match_data);

/*
 * Register the display. @bus must send each message as a single transfer, and must stay
 * valid for as long as the driver is bound to the device.
 */
int ht1621_probe(struct seglcd_bus *bus, const struct ht1621_chip *chip);

/* spi.c */
int ht1621_spi_probe(struct spi_device *spi);

/* quirk-spi-gpio.c: the pacer slows down spi-gpio by pausing after each bit. */
bool seglcd_is_on_spi_gpio(struct spi_device *spi);
struct seglcd_pacer *devm_seglcd_pacer_alloc(struct spi_device *spi, unsigned int max_len, u32 hz);
int seglcd_pacer_write(struct seglcd_pacer *pacer, const u8 *bytes, unsigned int len);

#endif /* _HT1621_H */
