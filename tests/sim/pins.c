// SPDX-License-Identifier: GPL-2.0-only
/*
 * The board's GPIO lines: the reset pin, and both buses bit by bit, for the
 * kernel's own i2c-gpio and spi-gpio, and for an HT1621 on three lines.
 */
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/kernel.h>

#include "sim.h"

enum { RESET, SDA, SCL, SCK, SDIO, CE, UNWIRED, PINS };

/* What the host does with each pin. One that it lets go is pulled up. */
static bool driven[PINS], low[PINS];

/* The pin that each GPIO line is wired to */
static u8 pin_at[SIM_GPIOS];

/**
 * struct port - the chips' side of a bus
 * @wire: the transfer
 * @open: there is one, as far as the pins go
 * @bytes: how many bytes of it have passed
 * @bits: clock pulses within the byte
 * @byte: the shift register
 * @reading: the chip sends the data
 * @pulls: it holds the data line low
 */
static struct port {
	struct wire wire;
	bool open;
	unsigned int bytes, bits;
	u8 byte;
	bool reading, pulls;
} i2c, spi;

static bool level(unsigned int pin)
{
	return !(driven[pin] && low[pin]) && !(pin == SDA && i2c.pulls) &&
	       !(pin == SDIO && spi.pulls);
}

/* SDA has changed while SCL was high: START if it fell, else STOP. */
static void i2c_condition(void)
{
	if (i2c.bits > 1)
		sim_forbid(NULL, "I2C byte broken off after %u bits", i2c.bits);
	if (i2c.bytes)
		wire_end(&i2c.wire);

	i2c = (struct port) { .open = !level(SDA) };
}

static void i2c_take_byte(void)
{
	if (!i2c.bytes++) {
		i2c.reading = i2c.byte & 1;
		wire_begin(&i2c.wire, false, i2c.byte >> 1, UINT_MAX);
		wire_call(&i2c.wire, i2c.byte >> 1, i2c.reading);
	} else if (wire_clock(&i2c.wire)) {
		wire_offer(&i2c.wire, i2c.byte);
	}
}

static void i2c_rise(void)
{
	if (++i2c.bits <= 8 && !i2c.reading)
		i2c.byte = i2c.byte << 1 | level(SDA);
	/* The host ends a read by not acknowledging. */
	if (i2c.bits == 9 && level(SDA))
		i2c.reading = false;
}

static void i2c_fall(void)
{
	if (i2c.bits == 8 && !i2c.reading) {
		i2c_take_byte();
		i2c.pulls = !i2c.wire.err;
		return;
	}

	if (i2c.bits == 9) {
		i2c.bits = 0;
		if (i2c.reading)
			i2c.byte = wire_clock(&i2c.wire) ? wire_read(&i2c.wire) : 0xff;
	}

	i2c.pulls = i2c.reading && i2c.bits < 8 && !(i2c.byte & 0x80 >> i2c.bits);
}

/* The selected chip, if it is one of Holtek's */
static struct sim_chip *spi_holtek(void)
{
	struct sim_chip *chip = spi.wire.chips ? spi.wire.chip[0] : NULL;

	return chip && chip->model->family == &sim_holtek_family ? chip : NULL;
}

static void spi_time(enum sim_edge edge)
{
	if (spi_holtek())
		sim_time_edge(spi_holtek(), edge, ktime_get());
}

static void spi_select(void)
{
	spi_time(SIM_CS_RISES);
	if (spi.bits)
		sim_forbid(NULL, "SPI byte broken off after %u bits", spi.bits);
	if (spi.open)
		wire_end(&spi.wire);

	spi = (struct port) { .open = !level(CE) };
	if (!spi.open)
		return;

	wire_begin(&spi.wire, true, 0, UINT_MAX);
	wire_start(&spi.wire, false);
	spi_time(SIM_CS_FALLS);

	/* WR rests high in Holtek's diagrams. */
	if (level(SCK) && !spi_holtek())
		sim_forbid(NULL, "SPI clock high at select");
}

static void spi_rise(void)
{
	spi_time(SIM_WR_RISES);
	if (spi.reading) {
		if (driven[SDIO])
			sim_forbid(NULL, "SDIO driven from both sides");
		if (!spi.bits)
			spi.byte = wire_clock(&spi.wire) ? wire_read(&spi.wire) : 0xff;
		spi.pulls = !(spi.byte & 0x80 >> spi.bits);
	} else {
		spi.byte = spi.byte << 1 | level(SDIO);
	}

	spi.bits = (spi.bits + 1) % 8;
	if (spi.bits || spi.reading)
		return;

	if (wire_clock(&spi.wire))
		wire_write(&spi.wire, spi.byte);
	spi.reading = !spi.bytes++ && (spi.byte & 0x80) && spi.wire.chips &&
		      spi.wire.chip[0]->model->family->read;
}

static void sim_drive_pin(unsigned int pin, bool drive, bool value)
{
	bool before;

	guard(mutex)(&sim.lock);

	before = level(pin);
	driven[pin] = drive;
	low[pin] = !value;
	if (level(pin) == before)
		return;

	if (pin == SDA && level(SCL))
		i2c_condition();
	else if (pin == SCL && i2c.open)
		level(SCL) ? i2c_rise() : i2c_fall();
	else if (pin == CE)
		spi_select();
	else if (pin == SCK && spi.open && level(SCK))
		spi_rise();
	else if (pin == SCK)
		spi_time(SIM_WR_FALLS);
	else if (pin == SDIO)
		spi_time(SIM_DATA_CHANGES);
}

/* Wire CE, SCK and SDIO to these GPIO lines alone. With NULL, line N goes to pin N. */
int sim_set_jumpers(const unsigned int *gpios)
{
	static const u8 pins[] = { CE, SCK, SDIO };
	unsigned int i;

	for (i = 0; i < SIM_GPIOS; i++)
		pin_at[i] = gpios || i > UNWIRED ? UNWIRED : i;

	for (i = 0; gpios && i < ARRAY_SIZE(pins); i++) {
		if (gpios[i] >= SIM_GPIOS)
			return -EINVAL;
		pin_at[gpios[i]] = pins[i];
	}

	return 0;
}

static int sim_gpio_output(struct gpio_chip *gc, unsigned int gpio, int value)
{
	unsigned int us = READ_ONCE(sim.slow_us);

	/* As on an I2C expander */
	if (us)
		usleep_range(us, 2 * us);

	/* The reset pin is active low. */
	if (pin_at[gpio] == RESET)
		sim_switch(&sim.reset, "reset", !value);
	sim_drive_pin(pin_at[gpio], true, value);

	return 0;
}

static void sim_gpio_set(struct gpio_chip *gc, unsigned int gpio, int value)
{
	if (driven[pin_at[gpio]])
		sim_gpio_output(gc, gpio, value);
}

static int sim_gpio_set_checked(struct gpio_chip *gc, unsigned int gpio, int value)
{
	sim_gpio_set(gc, gpio, value);

	return 0;
}

static int sim_gpio_input(struct gpio_chip *gc, unsigned int gpio)
{
	sim_drive_pin(pin_at[gpio], false, true);

	return 0;
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int gpio)
{
	return level(pin_at[gpio]);
}

static int sim_gpio_direction(struct gpio_chip *gc, unsigned int gpio)
{
	return driven[pin_at[gpio]] ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

void sim_fill_gpio(struct gpio_chip *gpio, struct device *parent, const char *label)
{
	*gpio = (struct gpio_chip) {
		.label = label,
		.parent = parent,
		.base = -1,
		.ngpio = SIM_GPIOS,
		.can_sleep = true,
		.get_direction = sim_gpio_direction,
		.direction_input = sim_gpio_input,
		.direction_output = sim_gpio_output,
		.get = sim_gpio_get,
		/* Newer kernels want a result from it. */
		.set = __builtin_choose_expr(__same_type(gpio->set, &sim_gpio_set),
					     sim_gpio_set, sim_gpio_set_checked),
	};
}

int sim_pins_init(struct device *dev)
{
	static struct gpio_chip gpio;

	sim_fill_gpio(&gpio, dev, "sim");
	sim_set_jumpers(NULL);

	return devm_gpiochip_add_data(dev, &gpio, NULL);
}
