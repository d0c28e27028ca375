// SPDX-License-Identifier: GPL-2.0-only
/*
 * The board's GPIO lines: the reset pin, and both buses bit by bit, for the
 * kernel's own i2c-gpio and spi-gpio, and for chips on three lines.
 *
 * Lines 0 to 5 have a default wiring. The "jumpers" command removes it, and
 * gives one SPI chip three lines of its own choice. Several chips may share a
 * clock and a data line. Line 0 stays the reset line if such a chip is wired to it.
 */
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

/* The default wiring */
enum { RESET, SDA, SCL, SCK, SDIO, CE };

/* A chip on jumpers has this address plus its index, which no SPI controller selects. */
#define JUMPERS_ADDRESS	0x80

/* What the host does with each line. One that it lets go is pulled up. */
static bool driven[SIM_GPIOS], low[SIM_GPIOS];

static bool has_jumpers;

/*
 * The GPIO controller's register cache, as in a driver that calls
 * regmap_update_bits() over SMBus: a write that fails still updates the cache.
 * Writing the same level again then succeeds without reaching the line.
 */
static struct {
	bool stale;
	bool value;
} cache[SIM_GPIOS];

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
} i2c;

/**
 * struct spi_link - the three lines that lead to one SPI chip
 * @ce: the GPIO line of its chip select
 * @sck: the GPIO line of its clock
 * @sdio: the GPIO line of its data pin
 * @address: the chip's address
 * @chip: the chip, if it is on jumpers
 * @port: the chip's side
 */
static struct spi_link {
	unsigned int ce, sck, sdio;
	unsigned int address;
	struct sim_chip *chip;
	struct port port;
} links[SIM_CHIPS];

static unsigned int num_links;

static bool level(unsigned int gpio)
{
	unsigned int i;

	for (i = 0; i < num_links; i++)
		if (gpio == links[i].sdio && links[i].port.pulls)
			return false;

	return !(driven[gpio] && low[gpio]) && !(gpio == SDA && i2c.pulls);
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

/* Every chip on the bus sees each edge, whichever chip is addressed. */
static void i2c_time(enum sim_edge edge)
{
	ktime_t now = ktime_get();
	unsigned int i;

	for (i = 0; i < sim.num_chips; i++)
		if (!sim.chip[i].spi)
			sim_time_edge(&sim.chip[i], edge, now);
}

static void i2c_edge(unsigned int gpio)
{
	if (gpio == SCL)
		i2c_time(level(SCL) ? SIM_CLOCK_RISES : SIM_CLOCK_FALLS);
	else if (gpio == SDA && level(SCL))
		i2c_time(level(SDA) ? SIM_DESELECT : SIM_SELECT);
	else if (gpio == SDA)
		i2c_time(SIM_DATA_CHANGES);

	if (gpio == SDA && level(SCL))
		i2c_condition();
	else if (gpio == SCL && i2c.open)
		level(SCL) ? i2c_rise() : i2c_fall();
}

static void spi_time(const struct port *spi, enum sim_edge edge)
{
	if (spi->wire.chips)
		sim_time_edge(spi->wire.chip[0], edge, ktime_get());
}

static void spi_select(struct spi_link *link)
{
	struct port *spi = &link->port;

	if (spi->bits)
		sim_forbid(NULL, "SPI byte broken off after %u bits", spi->bits);
	if (spi->open)
		wire_end(&spi->wire);

	*spi = (struct port) { .open = !level(link->ce) };
	if (!spi->open)
		return;

	wire_begin(&spi->wire, true, link->address, UINT_MAX);
	wire_start(&spi->wire, false);

	if (level(link->sck) &&
	    !(spi->wire.chips && spi->wire.chip[0]->model->family->clock_may_idle_high))
		sim_forbid(NULL, "SPI clock high at select");
}

static void spi_rise(struct spi_link *link)
{
	struct port *spi = &link->port;

	spi_time(spi, SIM_CLOCK_RISES);
	if (spi->reading) {
		if (driven[link->sdio])
			sim_forbid(NULL, "SDIO driven from both sides");
		if (!spi->bits)
			spi->byte = wire_clock(&spi->wire) ? wire_read(&spi->wire) : 0xff;
		spi->pulls = !(spi->byte & 0x80 >> spi->bits);
	} else {
		spi->byte = spi->byte << 1 | level(link->sdio);
	}

	spi->bits = (spi->bits + 1) % 8;
	if (spi->bits || spi->reading)
		return;

	if (wire_clock(&spi->wire))
		wire_write(&spi->wire, spi->byte);
	spi->reading = !spi->bytes++ && (spi->byte & 0x80) && spi->wire.chips &&
		       spi->wire.chip[0]->model->family->read;
}

static void spi_edge(struct spi_link *link, unsigned int gpio)
{
	if (gpio == link->ce)
		spi_select(link);
	else if (gpio == link->sck && link->port.open && level(gpio))
		spi_rise(link);
	else if (gpio == link->sck)
		spi_time(&link->port, SIM_CLOCK_FALLS);
	else if (gpio == link->sdio)
		spi_time(&link->port, SIM_DATA_CHANGES);
}

/* Pass an edge to the chip's own decoder if it has one, or else to the SPI decoder. */
static void link_edge(struct spi_link *link, unsigned int gpio)
{
	const unsigned int gpios[SIM_PINS] = { link->ce, link->sck, link->sdio };
	const bool levels[SIM_PINS] = { level(link->ce), level(link->sck), level(link->sdio) };
	enum sim_pin pin;

	if (!link->chip || !link->chip->model->family->pin_changed) {
		spi_edge(link, gpio);
		return;
	}

	for (pin = 0; pin < SIM_PINS; pin++)
		if (gpio == gpios[pin])
			link->chip->model->family->pin_changed(link->chip, pin, levels);
}

static bool has_reset_line(void)
{
	unsigned int i;

	for (i = 0; i < num_links; i++)
		if (!links[i].chip || links[i].chip->on_reset)
			return true;

	return false;
}

static void sim_drive_pin(unsigned int gpio, bool drive, bool value)
{
	unsigned int i;
	bool before = level(gpio);

	driven[gpio] = drive;
	low[gpio] = !value;
	if (level(gpio) == before)
		return;

	if (!has_jumpers)
		i2c_edge(gpio);
	for (i = 0; i < num_links; i++)
		link_edge(&links[i], gpio);
}

/* Release every line, and restore the default wiring. */
void sim_clear_pins(void)
{
	memset(driven, 0, sizeof(driven));
	memset(cache, 0, sizeof(cache));
	i2c = (struct port) {};
	links[0] = (struct spi_link) { .ce = CE, .sck = SCK, .sdio = SDIO };
	num_links = 1;
	has_jumpers = false;
}

/* Move the SPI chip that was added last from the SPI controller to these GPIO lines. */
int sim_add_jumpers(unsigned int ce, unsigned int sck, unsigned int sdio)
{
	struct sim_chip *chip;

	if (!sim.num_chips || max3(ce, sck, sdio) >= SIM_GPIOS)
		return -EINVAL;

	chip = &sim.chip[sim.num_chips - 1];
	if (!chip->spi || chip->address >= JUMPERS_ADDRESS)
		return -EINVAL;

	if (!has_jumpers)
		num_links = 0;
	has_jumpers = true;

	chip->address = JUMPERS_ADDRESS + sim.num_chips - 1;
	links[num_links++] = (struct spi_link) {
		.ce = ce, .sck = sck, .sdio = sdio, .address = chip->address, .chip = chip,
	};

	return 0;
}

static int sim_gpio_output(struct gpio_chip *gc, unsigned int gpio, int value)
{
	unsigned int us = READ_ONCE(sim.slow_us);

	/* As on an I2C expander */
	if (us)
		usleep_range(us, 2 * us);

	guard(mutex)(&sim.lock);

	if (cache[gpio].stale && cache[gpio].value == !!value)
		return 0;

	cache[gpio].value = value;
	cache[gpio].stale = sim.fault.on_gpio && sim_fault_fires();
	if (cache[gpio].stale)
		return sim.fault.err;

	/* The reset pin is active low. */
	if (gpio == RESET && has_reset_line())
		sim_switch_locked(&sim.reset, "reset", !value);
	sim_drive_pin(gpio, true, value);

	return 0;
}

/* Drive GPIO lines as a host would. "17=0 27=1" lowers line 17, and then raises line 27. */
int sim_play_levels(const char *levels)
{
	unsigned int gpio, value;
	int len, ret;

	for (; sscanf(levels, "%u=%u%n", &gpio, &value, &len) == 2; levels += len) {
		if (gpio >= SIM_GPIOS || value > 1)
			return -EINVAL;

		ret = sim_gpio_output(NULL, gpio, value);
		if (ret)
			return ret;

		/* This is slow enough for every chip. */
		udelay(5);
	}

	return *levels ? -EINVAL : 0;
}

static int sim_gpio_set_checked(struct gpio_chip *gc, unsigned int gpio, int value)
{
	return driven[gpio] ? sim_gpio_output(gc, gpio, value) : 0;
}

static void sim_gpio_set(struct gpio_chip *gc, unsigned int gpio, int value)
{
	sim_gpio_set_checked(gc, gpio, value);
}

static int sim_gpio_input(struct gpio_chip *gc, unsigned int gpio)
{
	guard(mutex)(&sim.lock);

	sim_drive_pin(gpio, false, true);

	return 0;
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int gpio)
{
	return level(gpio);
}

static int sim_gpio_direction(struct gpio_chip *gc, unsigned int gpio)
{
	return driven[gpio] ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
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

	return devm_gpiochip_add_data(dev, &gpio, NULL);
}
