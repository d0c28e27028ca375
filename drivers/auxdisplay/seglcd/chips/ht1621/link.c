// SPDX-License-Identifier: GPL-2.0-only
/* Holtek HT1621: sending a frame, no faster than the chip takes it */
#include <linux/bits.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/time64.h>

#include "../common/spi.h"
#include "link.h"

/* The limit at 3 V in the HT1622's data sheet; a translation of ours allows twice that. */
#define HT1621_MAX_HZ		150000
#define HT1621_CS_HIGH_NS	4000

/*
 * spi-gpio ignores the speed that it is given, and may clock ten times too fast.
 * It does wait after a transfer, so there each bit is a transfer of its own. An
 * empty one comes first, to give CS its setup time.
 */
static int ht1621_send_paced(struct ht1621_link *link, unsigned int len)
{
	unsigned int i, count = len * BITS_PER_BYTE;
	u8 *levels = link->frame + HT1621_MAX_FRAME;
	struct spi_transfer pause = {
		.delay.value = DIV_ROUND_UP(USEC_PER_SEC, HT1621_MAX_HZ),
		.delay.unit = SPI_DELAY_UNIT_USECS,
	};

	link->bits[0] = pause;

	for (i = 0; i < count; i++) {
		struct spi_transfer *bit = &link->bits[1 + i];

		levels[i] = link->frame[i / BITS_PER_BYTE] >> (7 - i % BITS_PER_BYTE) & 1;
		*bit = pause;
		bit->tx_buf = &levels[i];
		bit->len = 1;
		bit->bits_per_word = 1;
	}

	return spi_sync_transfer(link->spi, link->bits, 1 + count);
}

/* Send the first @len bytes of the buffer as one frame. */
int ht1621_link_send(struct ht1621_link *link, unsigned int len)
{
	s64 idle_ns = ktime_to_ns(ktime_sub(ktime_get(), link->idle_since));
	int ret;

	if (idle_ns < HT1621_CS_HIGH_NS)
		ndelay(HT1621_CS_HIGH_NS - (unsigned int)idle_ns);

	ret = link->bits ? ht1621_send_paced(link, len) : spi_write(link->spi, link->frame, len);
	link->idle_since = ktime_get();

	return ret;
}

int ht1621_link_init(struct ht1621_link *link, struct spi_device *spi)
{
	unsigned int max_bits = HT1621_MAX_FRAME * BITS_PER_BYTE;
	struct device *dev = &spi->dev;

	link->spi = spi;
	link->max_len = min_t(size_t, spi_max_transfer_size(spi), HT1621_MAX_FRAME);
	if (link->max_len < HT1621_COMMAND_FRAME)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the controller cannot write %u bytes in a row\n",
				     HT1621_COMMAND_FRAME);

	/* After the frame, there is room for a byte with each of its bits. */
	link->frame = devm_kmalloc(dev, HT1621_MAX_FRAME + max_bits, GFP_KERNEL);
	if (!link->frame)
		return -ENOMEM;

	if (device_property_match_string(dev->parent, "compatible", "spi-gpio") >= 0) {
		link->bits = devm_kcalloc(dev, 1 + max_bits, sizeof(*link->bits), GFP_KERNEL);
		if (!link->bits)
			return -ENOMEM;
	}

	return seglcd_spi_setup(spi, HT1621_MAX_HZ);
}
