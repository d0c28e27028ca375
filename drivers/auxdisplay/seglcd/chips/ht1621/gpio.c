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

#include "chips/common/common.h"
#include "ht1621.h"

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
 * @idle: the last frame was sent without error, so CS and WR are known to be high
 * @frame: buffer for the frame being sent
 */
struct ht1621_gpio {
	struct seglcd_bus bus;
	struct gpio_desc *cs;
	struct gpio_desc *wr;
	struct gpio_desc *data;
	bool idle;
	u8 frame[HT1621_MAX_FRAME];
};

/* Set a line, and wait until the next edge may follow. */
static int ht1621_gpio_set(struct gpio_desc *line, bool value)
{
	int ret = gpiod_set_value_cansleep(line, value);

	udelay(HT1621_PULSE_US);

	return ret;
}

/* Set a line to @value and back. */
static int ht1621_gpio_pulse(struct gpio_desc *line, bool value)
{
	int ret;

	ret = ht1621_gpio_set(line, value);
	if (ret)
		return ret;

	return ht1621_gpio_set(line, !value);
}

/*
 * Bring the lines from unknown levels to their idle levels.
 *
 * After a failed write, CS may still be low, and the chip would take the next
 * frame as the rest of the previous one. Writing the idle level is not enough:
 * a GPIO expander's driver may have cached the level that it failed to write,
 * and would skip the write. So each line gets both levels. CS comes first, so
 * that the chip ignores the other two.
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

/* Stop at the first error, so that the chip never takes a wrong bit. */
static int ht1621_gpio_send_frame(struct ht1621_gpio *lines, unsigned int len)
{
	int ret, deselect_ret, bit;
	unsigned int i;

	ret = ht1621_gpio_set(lines->cs, 1);

	for (i = 0; !ret && i < len; i++)
		for (bit = BITS_PER_BYTE - 1; !ret && bit >= 0; bit--)
			ret = ht1621_gpio_send_bit(lines, lines->frame[i] & BIT(bit));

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

	ret = ht1621_gpio_send_frame(lines, len);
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
