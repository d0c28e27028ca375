// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621: workaround that slows down the spi-gpio bit-banging driver
 *
 * spi-gpio ignores the requested clock speed, and may run ten times faster than the HT1621
 * allows. It does honour the delay at the end of an spi_transfer. So the "pacer" in this
 * file sends each bit as a separate spi_transfer, followed by a delay. spi.c uses the pacer
 * when the chip is on spi-gpio.
 *
 * This file can be removed when spi-gpio honours the requested speed, or when no device
 * tree puts an HT1621 on spi-gpio any more.
 */
#include <linux/bits.h>
#include <linux/device.h>
#include <linux/math.h>
#include <linux/overflow.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/time64.h>

#include "ht1621.h"

/**
 * struct seglcd_pacer - preallocated transfers for sending a message one bit at a time
 * @spi: the chip's SPI device
 * @levels: the constants 0 and 1, which serve as the transmit buffers
 * @transfers: one transfer for each bit, after an initial transfer with no data. The delay
 *	of the initial transfer provides the setup time between CS and the first bit.
 */
struct seglcd_pacer {
	struct spi_device *spi;
	u8 levels[2];
	struct spi_transfer transfers[];
};

bool seglcd_is_on_spi_gpio(struct spi_device *spi)
{
	return device_property_match_string(spi->dev.parent, "compatible", "spi-gpio") >= 0;
}

/* Allocate a pacer for messages of up to @max_len bytes, at up to @hz bits per second. */
struct seglcd_pacer *devm_seglcd_pacer_alloc(struct spi_device *spi, unsigned int max_len, u32 hz)
{
	unsigned int count = 1 + max_len * BITS_PER_BYTE;
	struct seglcd_pacer *pacer;

	pacer = devm_kzalloc(&spi->dev, struct_size(pacer, transfers, count), GFP_KERNEL);
	if (!pacer)
		return NULL;

	pacer->spi = spi;
	pacer->levels[1] = 1;
	pacer->transfers[0].delay.value = DIV_ROUND_UP(USEC_PER_SEC, hz);
	pacer->transfers[0].delay.unit = SPI_DELAY_UNIT_USECS;

	return pacer;
}

/* Send @len bytes as one SPI message, most significant bit first, pausing after each bit. */
int seglcd_pacer_write(struct seglcd_pacer *pacer, const u8 *bytes, unsigned int len)
{
	unsigned int i, count = len * BITS_PER_BYTE;

	for (i = 0; i < count; i++) {
		bool level = bytes[i / BITS_PER_BYTE] & BIT(7 - i % BITS_PER_BYTE);

		pacer->transfers[1 + i] = (struct spi_transfer) {
			.tx_buf = &pacer->levels[level],
			.len = 1,
			.bits_per_word = 1,
			.delay = pacer->transfers[0].delay,
		};
	}

	return spi_sync_transfer(pacer->spi, pacer->transfers, 1 + count);
}
