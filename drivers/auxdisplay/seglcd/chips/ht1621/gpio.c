// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 segment LCD controller: sending bits on three GPIO lines
 *
 * core.c builds each message, and this file clocks it out as one transfer. CS is low during
 * a transfer, and the chip samples DATA on the rising edge of WR. Between transfers, the
 * lines are idle: CS and WR are high. The CS line is declared as active low, so setting it
 * to 1 in this file drives the pin low and selects the chip.
 */
#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/platform_device.h>

#include "chips/common/common.h"
#include "ht1621.h"

/*
 * At 3 V, WR must be low and high for 3.34 us each. All other minimum times in the data
 * sheet are shorter. Waiting 5 us leaves a margin for slow edges, and for GPIO controllers
 * that delay some writes more than others.
 */
#define HT1621_PULSE_US		5

/**
 * struct ht1621_gpio - the GPIO connection to one chip
 * @bus: the interface that core.c uses
 * @cs: chip select
 * @wr: write clock
 * @data: serial data
 * @idle: true if the last transfer succeeded, so that CS and WR are known to be high
 * @message: buffer for the message being sent
 */
struct ht1621_gpio {
	struct seglcd_bus bus;
	struct gpio_desc *cs;
	struct gpio_desc *wr;
	struct gpio_desc *data;
	bool idle;
	u8 message[HT1621_MAX_LEN];
};

/* Set a GPIO line, and wait until the chip is ready for the next edge. */
static int ht1621_gpio_set(struct gpio_desc *line, bool value)
{
	int ret = gpiod_set_value_cansleep(line, value);

	udelay(HT1621_PULSE_US);

	return ret;
}

/* Set a GPIO line to @value, and then to the opposite value. */
static int ht1621_gpio_pulse(struct gpio_desc *line, bool value)
{
	int ret;

	ret = ht1621_gpio_set(line, value);
	if (ret)
		return ret;

	return ht1621_gpio_set(line, !value);
}

/*
 * Bring the GPIO lines from unknown levels to their idle levels.
 *
 * After a failed GPIO write, CS may still be low, and the chip would treat the next
 * transfer as a continuation of the failed transfer. Setting only the idle level is not
 * enough. A GPIO expander's driver may have cached the level that it failed to write, and
 * would then skip the write. So set each line to both levels in turn. Start with CS, so
 * that the chip is deselected and ignores the pulses on WR and DATA.
 */
static int ht1621_gpio_make_idle(struct ht1621_gpio *lines)
{
	int ret;

	ret = ht1621_gpio_pulse(lines->cs, 1);
	if (ret)
		return ret;

	ret = ht1621_gpio_pulse(lines->wr, 0);
	if (ret)
		return ret;

	return ht1621_gpio_pulse(lines->data, 0);
}

static int ht1621_gpio_send_bit(struct ht1621_gpio *lines, bool bit)
{
	int ret;

	ret = gpiod_set_value_cansleep(lines->wr, 0);
	if (ret)
		return ret;

	ret = ht1621_gpio_set(lines->data, bit);
	if (ret)
		return ret;

	return ht1621_gpio_set(lines->wr, 1);
}

/*
 * Send @len bytes as one transfer, most significant bit first. Stop at the first error, so
 * that the chip never samples a wrong bit. Deselect the chip even after an error.
 */
static int ht1621_gpio_send_bytes(struct ht1621_gpio *lines, unsigned int len)
{
	int ret, deselect_ret, bit;
	unsigned int i;

	ret = ht1621_gpio_set(lines->cs, 1);

	for (i = 0; !ret && i < len; i++)
		for (bit = BITS_PER_BYTE - 1; !ret && bit >= 0; bit--)
			ret = ht1621_gpio_send_bit(lines, lines->message[i] & BIT(bit));

	deselect_ret = ht1621_gpio_set(lines->cs, 0);

	return ret ? ret : deselect_ret;
}

static int ht1621_gpio_send(struct seglcd_bus *bus, unsigned int len)
{
	struct ht1621_gpio *lines = container_of(bus, struct ht1621_gpio, bus);
	int ret;

	if (!lines->idle) {
		ret = ht1621_gpio_make_idle(lines);
		if (ret)
			return ret;
	}

	ret = ht1621_gpio_send_bytes(lines, len);
	lines->idle = !ret;

	return ret;
}

int ht1621_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ht1621_gpio *lines;

	lines = devm_kzalloc(dev, sizeof(*lines), GFP_KERNEL);
	if (!lines)
		return -ENOMEM;

	/* Request CS first, as inactive, so that the chip ignores edges on WR and DATA. */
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
		.max_len = HT1621_MAX_LEN,
		.message = lines->message,
	};

	return ht1621_probe(&lines->bus);
}
