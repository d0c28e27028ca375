/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD chips: sending messages on three GPIO lines (bit-banging)
 *
 * The lines are a chip select, a clock and a data line. A message is sent as one transfer,
 * with the most significant bit of each byte first. The chip samples the data line on the
 * rising edge of the clock. Between transfers, the lines are idle: the chip select is
 * inactive and the clock is high. The firmware node says which level selects the chip.
 *
 * These functions are inline so that they become part of the chip drivers' modules, like
 * the helpers for I2C and SPI.
 */
#ifndef _SEGLCD_GPIO_H
#define _SEGLCD_GPIO_H

#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/overflow.h>

#include "common.h"

enum { SEGLCD_PIN_SELECT, SEGLCD_PIN_CLOCK, SEGLCD_PIN_DATA, SEGLCD_NUM_PINS };

/**
 * struct seglcd_gpio_protocol - how a chip uses its three pins
 * @pins: the names of the pins in the firmware node, without "-gpios"
 * @pause_us: the time to wait between edges. It must be at least the longest of the chip's
 *	minimum pulse widths, setup times and hold times.
 * @unselected_len: number of bytes at the start of each message that are sent before the
 *	chip is selected
 * @max_len: length of the longest message, in bytes
 */
struct seglcd_gpio_protocol {
	const char *pins[SEGLCD_NUM_PINS];
	unsigned int pause_us;
	unsigned int unselected_len;
	unsigned int max_len;
};

/**
 * struct seglcd_gpio_bus - the GPIO connection to one chip
 * @bus: the interface that the chip driver uses
 * @protocol: how the chip uses its pins
 * @lines: the GPIO line for each pin
 * @idle: true if the last transfer succeeded, so that the lines are known to be idle
 * @message: buffer for the message being sent
 */
struct seglcd_gpio_bus {
	struct seglcd_bus bus;
	const struct seglcd_gpio_protocol *protocol;
	struct gpio_desc *lines[SEGLCD_NUM_PINS];
	bool idle;
	u8 message[];
};

/* Set a pin, and wait until the chip is ready for the next edge. */
static inline int seglcd_gpio_set(struct seglcd_gpio_bus *gpio, unsigned int pin, bool value)
{
	int ret = gpiod_set_value_cansleep(gpio->lines[pin], value);

	udelay(gpio->protocol->pause_us);

	return ret;
}

/*
 * Bring the GPIO lines from unknown levels to their idle levels.
 *
 * After a failed GPIO write, the chip may still be selected, and would treat the next
 * transfer as a continuation of the failed transfer. Setting only the idle level is not
 * enough. A GPIO expander's driver may have cached the level that it failed to write, and
 * would then skip the write. So set each line to both levels in turn. Start with the chip
 * select, so that the chip takes no data from the pulses on the other two lines.
 *
 * If the protocol sends an address before it selects the chip, leave the chip select alone.
 * A pulse would be an empty transfer to an arbitrary address. The next transfer sets the
 * chip select to both levels anyway.
 */
static inline int seglcd_gpio_make_idle(struct seglcd_gpio_bus *gpio)
{
	unsigned int pin = gpio->protocol->unselected_len ? SEGLCD_PIN_CLOCK : SEGLCD_PIN_SELECT;
	int ret;

	for (; pin < SEGLCD_NUM_PINS; pin++) {
		bool idle_value = pin != SEGLCD_PIN_SELECT;

		ret = seglcd_gpio_set(gpio, pin, !idle_value);
		if (ret)
			return ret;

		ret = seglcd_gpio_set(gpio, pin, idle_value);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Clock out the message's bytes from @first up to, but excluding, @end. Stop at the first
 * error, so that the chip never samples a wrong bit.
 */
static inline int seglcd_gpio_shift_out(struct seglcd_gpio_bus *gpio, unsigned int first,
					unsigned int end)
{
	unsigned int i;
	int ret;

	for (i = first * BITS_PER_BYTE; i < end * BITS_PER_BYTE; i++) {
		bool bit = gpio->message[i / BITS_PER_BYTE] & BIT(7 - i % BITS_PER_BYTE);

		ret = gpiod_set_value_cansleep(gpio->lines[SEGLCD_PIN_CLOCK], 0);
		if (ret)
			return ret;

		ret = seglcd_gpio_set(gpio, SEGLCD_PIN_DATA, bit);
		if (ret)
			return ret;

		ret = seglcd_gpio_set(gpio, SEGLCD_PIN_CLOCK, 1);
		if (ret)
			return ret;
	}

	return 0;
}

/* Send @len bytes as one transfer. Deselect the chip even after an error. */
static inline int seglcd_gpio_transfer(struct seglcd_gpio_bus *gpio, unsigned int len)
{
	unsigned int unselected_len = gpio->protocol->unselected_len;
	int ret, deselect_ret;

	ret = seglcd_gpio_shift_out(gpio, 0, unselected_len);
	if (ret)
		return ret;

	ret = seglcd_gpio_set(gpio, SEGLCD_PIN_SELECT, 1);
	if (!ret)
		ret = seglcd_gpio_shift_out(gpio, unselected_len, len);

	deselect_ret = seglcd_gpio_set(gpio, SEGLCD_PIN_SELECT, 0);

	return ret ? ret : deselect_ret;
}

static inline int seglcd_gpio_send(struct seglcd_bus *bus, unsigned int len)
{
	struct seglcd_gpio_bus *gpio = container_of(bus, struct seglcd_gpio_bus, bus);
	int ret;

	if (!gpio->idle) {
		ret = seglcd_gpio_make_idle(gpio);
		if (ret)
			return ret;
	}

	ret = seglcd_gpio_transfer(gpio, len);
	gpio->idle = !ret;

	return ret;
}

/* Request the GPIO lines of @dev. Return a bus that sends on them, or an ERR_PTR(). */
static inline struct seglcd_bus *devm_seglcd_gpio_bus(struct device *dev,
						      const struct seglcd_gpio_protocol *protocol)
{
	struct seglcd_gpio_bus *gpio;
	unsigned int pin;

	gpio = devm_kzalloc(dev, struct_size(gpio, message, protocol->max_len), GFP_KERNEL);
	if (!gpio)
		return ERR_PTR(-ENOMEM);

	/* The chip select comes first, as inactive, so that the chip ignores the other edges. */
	for (pin = 0; pin < SEGLCD_NUM_PINS; pin++) {
		enum gpiod_flags idle = pin == SEGLCD_PIN_SELECT ? GPIOD_OUT_LOW : GPIOD_OUT_HIGH;
		struct gpio_desc *line = devm_gpiod_get(dev, protocol->pins[pin], idle);

		if (IS_ERR(line))
			return ERR_PTR(dev_err_probe(dev, PTR_ERR(line), "cannot get %s-gpios\n",
						     protocol->pins[pin]));

		gpio->lines[pin] = line;
	}

	gpio->protocol = protocol;
	gpio->bus = (struct seglcd_bus) {
		.dev = dev,
		.send = seglcd_gpio_send,
		.max_len = protocol->max_len,
		.message = gpio->message,
	};

	return &gpio->bus;
}

#endif /* _SEGLCD_GPIO_H */
