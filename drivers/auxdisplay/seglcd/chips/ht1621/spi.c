// SPDX-License-Identifier: GPL-2.0-only
/* Holtek HT1621 on an SPI controller */
#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/time64.h>

#include "../common/bus.h"
#include "../common/spi.h"
#include "core.h"
#include "spi.h"

/* At 3 V, WR must be low and high for 3.34 us each. Some modules need 4 us. */
#define HT1621_MAX_HZ		149700U
#define HT1621_USUAL_HZ		125000U
#define HT1621_CS_HIGH_NS	4000

#define HT1621_MAX_BITS		(HT1621_MAX_FRAME * BITS_PER_BYTE)

/**
 * struct ht1621_spi - a chip's place on the bus
 * @bus: the core's side
 * @bits: on spi-gpio, a transfer for each bit of a frame; else NULL
 * @idle_since: when the last frame ended
 */
struct ht1621_spi {
	struct seglcd_bus bus;
	struct spi_transfer *bits;
	ktime_t idle_since;
};

/*
 * spi-gpio ignores the speed that it is given, and may clock ten times too fast.
 * It does wait after a transfer, so there each bit is a transfer of its own. An
 * empty one comes first, to give CS its setup time.
 */
static int ht1621_spi_send_paced(struct ht1621_spi *link, unsigned int len)
{
	unsigned int i, count = len * BITS_PER_BYTE;
	u8 *frame = link->bus.message, *levels = frame + HT1621_MAX_FRAME;
	struct spi_transfer pause = {
		.delay.value = DIV_ROUND_UP(USEC_PER_SEC, HT1621_USUAL_HZ),
		.delay.unit = SPI_DELAY_UNIT_USECS,
	};

	link->bits[0] = pause;

	for (i = 0; i < count; i++) {
		struct spi_transfer *bit = &link->bits[1 + i];

		levels[i] = frame[i / BITS_PER_BYTE] >> (7 - i % BITS_PER_BYTE) & 1;
		*bit = pause;
		bit->tx_buf = &levels[i];
		bit->len = 1;
		bit->bits_per_word = 1;
	}

	return spi_sync_transfer(to_spi_device(link->bus.dev), link->bits, 1 + count);
}

static int ht1621_spi_send(struct seglcd_bus *bus, unsigned int len)
{
	struct ht1621_spi *link = container_of(bus, struct ht1621_spi, bus);
	s64 idle_ns = ktime_to_ns(ktime_sub(ktime_get(), link->idle_since));
	int ret;

	if (idle_ns < HT1621_CS_HIGH_NS)
		ndelay(HT1621_CS_HIGH_NS - (unsigned int)idle_ns);

	if (link->bits)
		ret = ht1621_spi_send_paced(link, len);
	else
		ret = spi_write(to_spi_device(bus->dev), bus->message, len);
	link->idle_since = ktime_get();

	return ret;
}

int ht1621_spi_probe(struct spi_device *spi)
{
	u32 slowest_hz = spi->controller->min_speed_hz;
	struct device *dev = &spi->dev;
	struct ht1621_spi *link;
	int ret;

	if (slowest_hz > HT1621_MAX_HZ)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the controller cannot go below %u Hz, which is too fast; use cs-gpios, wr-gpios and data-gpios instead of SPI\n",
				     slowest_hz);

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->bus.dev = dev;
	link->bus.send = ht1621_spi_send;
	link->bus.max_len = min_t(size_t, spi_max_transfer_size(spi), HT1621_MAX_FRAME);
	if (link->bus.max_len < HT1621_COMMAND_FRAME)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the controller cannot write %u bytes in a row\n",
				     HT1621_COMMAND_FRAME);

	/* After the frame, there is room for a byte with each of its bits. */
	link->bus.message = devm_kmalloc(dev, HT1621_MAX_FRAME + HT1621_MAX_BITS, GFP_KERNEL);
	if (!link->bus.message)
		return -ENOMEM;

	if (device_property_match_string(dev->parent, "compatible", "spi-gpio") >= 0) {
		dev_warn(dev, "spi-gpio's clock pulses are too short; remove that bus, and give this node cs-gpios, wr-gpios and data-gpios\n");

		link->bits = devm_kcalloc(dev, 1 + HT1621_MAX_BITS, sizeof(*link->bits),
					  GFP_KERNEL);
		if (!link->bits)
			return -ENOMEM;
	}

	ret = seglcd_spi_setup(spi, max(HT1621_USUAL_HZ, slowest_hz));
	if (ret)
		return ret;

	return ht1621_probe(&link->bus);
}
