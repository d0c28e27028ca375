// SPDX-License-Identifier: GPL-2.0-only
/*
 * A 1-Wire bus with two simulated DS18B20 thermometers, 28-0000000316a2 and
 * 28-0000000316a3. The kernel's own w1_therm driver binds to them. It provides
 * the hwmon devices, the 750 ms conversion time and the CRC check.
 */
#include <linux/module.h>
#include <linux/w1.h>

#define FIRST_ID		0x316a2
#define DS18B20_FAMILY		0x28
#define READ_SCRATCHPAD		0xbe

static int sixteenths[2] = { 344, -84 };
module_param_array(sixteenths, int, NULL, 0644);
MODULE_PARM_DESC(sixteenths, "each sensor's temperature, in sixteenths of a degree");

static unsigned int corrupt;
module_param(corrupt, uint, 0644);
MODULE_PARM_DESC(corrupt, "how many of the next scratchpad reads have a wrong CRC");

/* What the master has written since its last reset: MATCH ROM, an ID and a command */
static u8 written[10];
static unsigned int num_written;
/* The temperature, two alarm limits, 12-bit resolution, three reserved bytes and a CRC */
static u8 scratchpad[9] = { 0, 0, 75, 70, 0x7f, 0xff, 0, 0x10 };
static unsigned int num_read;

static u8 bus_reset(void *data)
{
	num_written = 0;
	num_read = sizeof(scratchpad);

	return 0;
}

static void bus_write_byte(void *data, u8 byte)
{
	int temperature;

	if (num_written == sizeof(written))
		return;

	written[num_written++] = byte;
	if (num_written < sizeof(written) || byte != READ_SCRATCHPAD)
		return;

	/* written[2] is the lowest byte of the ID. */
	temperature = sixteenths[written[2] & 1];
	scratchpad[0] = temperature;
	scratchpad[1] = temperature >> 8;
	scratchpad[8] = w1_calc_crc8(scratchpad, 8);
	if (corrupt) {
		corrupt--;
		scratchpad[0] ^= 0x40;
	}
	num_read = 0;
}

static u8 bus_read_byte(void *data)
{
	return num_read < sizeof(scratchpad) ? scratchpad[num_read++] : 0xff;
}

/* The bus stays high, which says that the sensors have their own supply. */
static u8 bus_touch_bit(void *data, u8 bit)
{
	return bit;
}

static void bus_search(void *data, struct w1_master *master, u8 type, w1_slave_found_callback found)
{
	for (u64 id = FIRST_ID; id < FIRST_ID + ARRAY_SIZE(sixteenths); id++) {
		u64 rom = id << 8 | DS18B20_FAMILY;
		__le64 bytes = cpu_to_le64(rom);

		found(master, rom | (u64)w1_calc_crc8((u8 *)&bytes, 7) << 56);
	}
}

static struct w1_bus_master bus = {
	.reset_bus = bus_reset,
	.write_byte = bus_write_byte,
	.read_byte = bus_read_byte,
	.touch_bit = bus_touch_bit,
	.search = bus_search,
};

module_driver(bus, w1_add_master_device, w1_remove_master_device);

MODULE_DESCRIPTION("Simulated DS18B20 thermometers for the seglcd tests");
MODULE_LICENSE("GPL");
