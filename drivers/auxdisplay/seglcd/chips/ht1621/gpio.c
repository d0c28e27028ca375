// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 on three GPIO lines
 *
 * The chip takes DATA as WR rises. Between frames, CS and WR rest high.
 */
#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/platform_device.h>

#include "../common/bus.h"
#include "core.h"
#include "gpio.h"

/*
 * At 3 V, WR must be low and high for 3.34 us each, and every other time in the
 * data sheet is shorter. The rest is a margin for slow edges, and for GPIO
 * controllers that delay one write more than the next.
 */
#define HT1621_PULSE_US		5

/**
 * struct ht1621_gpio - a chip's lines
 * @bus: the core's side
 * @cs: chip select
 * @wr: write clock
 * @data: serial data
 * @frame: buffer for the frame being sent
 */
struct ht1621_gpio {
	struct seglcd_bus bus;
	struct gpio_desc *cs;
	struct gpio_desc *wr;
	struct gpio_desc *data;
	u8 frame[HT1621_MAX_FRAME];
};

static void ht1621_gpio_select(struct ht1621_gpio *lines, bool selected)
{
	gpiod_set_value_cansleep(lines->cs, selected);
	udelay(HT1621_PULSE_US);
}

static void ht1621_gpio_send_bit(struct ht1621_gpio *lines, bool bit)
{
	gpiod_set_value_cansleep(lines->wr, 0);
	gpiod_set_value_cansleep(lines->data, bit);
	udelay(HT1621_PULSE_US);

	gpiod_set_value_cansleep(lines->wr, 1);
	udelay(HT1621_PULSE_US);
}

static int ht1621_gpio_send(struct seglcd_bus *bus, unsigned int len)
{
	struct ht1621_gpio *lines = container_of(bus, struct ht1621_gpio, bus);
	unsigned int i;
	int bit;

	ht1621_gpio_select(lines, true);

	for (i = 0; i < len; i++)
		for (bit = BITS_PER_BYTE - 1; bit >= 0; bit--)
			ht1621_gpio_send_bit(lines, lines->frame[i] & BIT(bit));

	ht1621_gpio_select(lines, false);

	return 0;
}

int ht1621_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ht1621_gpio *lines;

	lines = devm_kzalloc(dev, sizeof(*lines), GFP_KERNEL);
	if (!lines)
		return -ENOMEM;

	/* CS comes first, so that the chip ignores the other two as they settle. */
	lines->cs = devm_gpiod_get(dev, "cs", GPIOD_OUT_LOW);
	if (IS_ERR(lines->cs))
		return dev_err_probe(dev, PTR_ERR(lines->cs), "cannot get cs-gpios\n");

	lines->wr = devm_gpiod_get(dev, "wr", GPIOD_OUT_HIGH);
	if (IS_ERR(lines->wr))
		return dev_err_probe(dev, PTR_ERR(lines->wr), "cannot get wr-gpios\n");

	lines->data = devm_gpiod_get(dev, "data", GPIOD_OUT_HIGH);
	if (IS_ERR(lines->data))
		return dev_err_probe(dev, PTR_ERR(lines->data), "cannot get data-gpios\n");

	lines->bus = (struct seglcd_bus) {
		.dev = dev,
		.send = ht1621_gpio_send,
		.max_len = HT1621_MAX_FRAME,
		.message = lines->frame,
	};

	return ht1621_probe(&lines->bus);
}
