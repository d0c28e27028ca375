// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: slowing spi-gpio down
 *
 * spi-gpio ignores the speed that it is given, and may clock ten times too fast.
 * It does wait after a transfer, so here each bit is a transfer of its own. This
 * could go once spi-gpio keeps to its speed, or no tree has a slow chip on it.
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
 * struct seglcd_pacer - the transfers of a message
 * @spi: the chip
 * @levels: a byte that is 0, and one that is 1
 * @transfers: an empty one, which gives CS its setup time; then one for each bit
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

/* For messages of up to @max_len bytes, at no more than @hz */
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
