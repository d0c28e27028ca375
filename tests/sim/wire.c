// SPDX-License-Identifier: GPL-2.0-only
/* One transfer as the chips see it, whichever adapter makes it */
#include <linux/kernel.h>
#include <linux/math64.h>

#include "sim.h"

/* Count one transfer or GPIO write, and return whether it is to fail. */
bool sim_fault_fires(void)
{
	if (sim.fault.skip) {
		sim.fault.skip--;
		return false;
	}

	if (!sim.fault.count)
		return false;

	sim.fault.count--;
	sim.fault.fired++;

	return true;
}

void wire_begin(struct wire *wire, bool spi, unsigned int address, unsigned int len)
{
	unsigned int i;

	wire->began = ktime_get_ns();
	wire->chips = 0;
	wire->sent = 0;
	wire->err = 0;
	wire->fail_at = UINT_MAX;

	sim.transfers++;
	if (sim.logging)
		sim_log("%llu %s %02x", div_u64(wire->began, 1000), spi ? "spi" : "i2c",
			address);
	if (sim.suspended)
		sim_forbid(NULL, "transfer while suspended");

	if (!sim.fault.on_gpio && sim_fault_fires())
		wire->fail_at = min(sim.fault.byte, len - 1);

	for (i = 0; i < sim.num_chips; i++) {
		struct sim_chip *chip = &sim.chip[i];

		if (chip->spi != spi || chip->address != address || !chip->present)
			continue;

		if (chip->powered &&
		    ktime_us_delta(ktime_get(), chip->powered_at) < chip->model->power_on_us)
			sim_forbid(chip, "addressed within %u us of power-on",
				   chip->model->power_on_us);

		if (!chip->powered)
			sim_forbid(chip, "addressed without power");
		else if (chip->on_reset && sim.reset)
			sim_forbid(chip, "addressed while held in reset");
		else
			wire->chip[wire->chips++] = chip;
	}
}

/* Clock one more byte. Return false if the transfer is over before it lands. */
bool wire_clock(struct wire *wire)
{
	if (wire->err)
		return false;

	sim.bytes++;
	if (wire->sent++ == wire->fail_at)
		wire->err = sim.fault.err;

	return !wire->err;
}

/* Chips that do not acknowledge the start sit the transfer out. */
void wire_start(struct wire *wire, bool read)
{
	unsigned int i, chips = 0;

	for (i = 0; i < wire->chips; i++)
		if (wire->chip[i]->model->family->start(wire->chip[i], read))
			wire->chip[chips++] = wire->chip[i];

	wire->chips = chips;
}

/* The address byte of an I2C message */
void wire_call(struct wire *wire, unsigned int address, bool read)
{
	bool arrives = wire_clock(wire);
	unsigned int i;

	/* This is what brings a PCA85276's interface to life. */
	for (i = 0; !address && i < sim.num_chips; i++) {
		struct sim_chip *chip = &sim.chip[i];

		if (chip->model->no_por) {
			chip->called = true;
			chip->awake |= arrives && chip->present;
		}
	}

	if (!arrives)
		return;

	wire_start(wire, read);
	if (!wire->chips)
		wire->err = sim.refusal ?: -ENXIO;
}

bool wire_write(struct wire *wire, u8 byte)
{
	bool acknowledged = false;
	unsigned int i;

	if (sim.logging)
		sim_log(" %02x", byte);

	for (i = 0; i < wire->chips; i++)
		acknowledged |= wire->chip[i]->model->family->write(wire->chip[i], byte);

	return acknowledged;
}

/* A byte of an I2C message, which somebody has to acknowledge */
void wire_offer(struct wire *wire, u8 byte)
{
	if (!wire_write(wire, byte)) {
		wire->err = sim.refusal ?: -EREMOTEIO;
		sim.refused++;
	}
}

u8 wire_read(struct wire *wire)
{
	unsigned int i;
	u8 byte = 0xff;

	for (i = 0; i < wire->chips; i++)
		byte &= wire->chip[i]->model->family->read(wire->chip[i]);

	sim_log(" <%02x", byte);

	return byte;
}

/* Check the rate of the SPI clock against the limits of the selected chip. */
void wire_check_rate(const struct wire *wire, unsigned int hz)
{
	const struct sim_chip *chip = wire->chips ? wire->chip[0] : NULL;

	if (chip && (hz > chip->model->spi_hz || hz < chip->model->spi_min_hz))
		sim_forbid(chip, "SPI at %u Hz", hz);
}

int wire_end(struct wire *wire)
{
	unsigned int i;

	for (i = 0; i < wire->chips; i++) {
		const struct sim_family *family = wire->chip[i]->model->family;

		if (wire->err)
			family->broken_off(wire->chip[i]);
		if (family->stop)
			family->stop(wire->chip[i]);
		sim_record(wire->chip[i]);
	}

	if (sim.logging) {
		sim_log(" = %d ", wire->err);
		for (i = 0; i < sim.num_chips; i++)
			sim_log("%s", sim_hex(sim.chip[i].glass, sim_nibbles(&sim.chip[i])));
		sim_log("\n");
	}

	sim.busy_ns += ktime_get_ns() - wire->began;

	return wire->err;
}
