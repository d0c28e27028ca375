// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 and HT1622 segment LCD controllers: sending bits through an SPI controller
 *
 * The SPI clock drives the chip's WR pin, MOSI drives DATA, and the chip select drives CS.
 * core.c builds each message, and this file sends it as one transfer.
 */
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/spi/spi.h>

#include "chips/common/common.h"
#include "chips/common/spi.h"
#include "ht1621.h"

/* At 3 V, WR must be low and high for 3.34 us each, which limits the clock to this rate. */
#define HT1621_MAX_HZ		149700U
/* Some ready-made display modules need 4 us each, so use this rate where possible. */
#define HT1621_PREFERRED_HZ	125000U
/* The driver keeps CS high for at least this long between transfers. */
#define HT1621_CS_HIGH_NS	4000

/**
 * struct ht1621_spi - the SPI connection to one chip
 * @bus: the interface that core.c uses
 * @pacer: state of the workaround that slows down the spi-gpio driver, or NULL on any other
 *	SPI controller; see quirk-spi-gpio.c
 * @idle_since: the time at which the last transfer ended
 */
struct ht1621_spi {
	struct seglcd_bus bus;
	struct seglcd_pacer *pacer;
	ktime_t idle_since;
};

static int ht1621_spi_send(struct seglcd_bus *bus, unsigned int len)
{
	struct ht1621_spi *link = container_of(bus, struct ht1621_spi, bus);
	s64 idle_ns = ktime_to_ns(ktime_sub(ktime_get(), link->idle_since));
	int ret;

	if (idle_ns < HT1621_CS_HIGH_NS)
		ndelay(HT1621_CS_HIGH_NS - (unsigned int)idle_ns);

	if (link->pacer)
		ret = seglcd_pacer_write(link->pacer, bus->message, len);
	else
		ret = spi_write(to_spi_device(bus->dev), bus->message, len);
	link->idle_since = ktime_get();

	return ret;
}

int ht1621_spi_probe(struct spi_device *spi)
{
	const struct ht1621_chip *chip = ht1621_identify(&spi->dev, spi_get_device_match_data(spi));
	u32 slowest_hz = spi->controller->min_speed_hz;
	struct device *dev = &spi->dev;
	struct ht1621_spi *link;
	int ret;

	if (slowest_hz > HT1621_MAX_HZ)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the SPI controller cannot go below %u Hz, which is too fast for this chip; use cs-gpios, wr-gpios and data-gpios instead of SPI\n",
				     slowest_hz);

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->bus.dev = dev;
	link->bus.send = ht1621_spi_send;
	link->bus.max_len = min_t(size_t, spi_max_transfer_size(spi), chip->max_len);
	/* core.c can split a write to the display RAM, but not a group of commands. */
	if (link->bus.max_len < HT1621_COMMANDS_LEN)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the SPI controller cannot write %u bytes in one transfer; use cs-gpios, wr-gpios and data-gpios instead of SPI\n",
				     HT1621_COMMANDS_LEN);

	link->bus.message = devm_kmalloc(dev, chip->max_len, GFP_KERNEL);
	if (!link->bus.message)
		return -ENOMEM;

	if (seglcd_is_on_spi_gpio(spi)) {
		dev_warn(dev, "spi-gpio's clock pulses are too short for this chip; remove the spi-gpio node, and give this node cs-gpios, wr-gpios and data-gpios\n");

		link->pacer = devm_seglcd_pacer_alloc(spi, chip->max_len, HT1621_PREFERRED_HZ);
		if (!link->pacer)
			return -ENOMEM;
	}

	ret = seglcd_spi_setup(spi, max(HT1621_PREFERRED_HZ, slowest_hz));
	if (ret)
		return ret;

	if (spi->max_speed_hz < chip->min_spi_hz)
		return seglcd_fw_error(dev, seglcd_fwnode(dev),
				       "spi-max-frequency <%u> is below the chip's minimum of %u",
				       spi->max_speed_hz, chip->min_spi_hz);

	return ht1621_probe(&link->bus, chip);
}
