// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulator's files, in debugfs under sim/: "state", "offences", "log" and "history"
 * to read, and "control" for the commands that Documentation/simulator.md lists.
 */
#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/hex.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "sim.h"

/* Serialises commands, some of which must run without the simulator's lock. */
static DEFINE_MUTEX(control_lock);

static void sim_mark(void)
{
	unsigned int i;

	sim.transfers = 0;
	sim.bytes = 0;
	sim.refused = 0;
	sim.long_pulses = 0;
	sim.busy_ns = 0;
	sim.log_len = 0;
	atomic_set(&sim.user_calls, 0);

	for (i = 0; i < sim.num_chips; i++) {
		memset(sim.chip[i].once, 0, SIM_NIBBLES);
		memset(sim.chip[i].twice, 0, SIM_NIBBLES);
	}
}

static void sim_pardon(void)
{
	sim.forbidden = 0;
	memset(sim.offences, 0, sizeof(sim.offences));
}

static int sim_clear(unsigned int seed)
{
	prandom_seed_state(&sim.random, seed);
	memset(&sim.fault, 0, sizeof(sim.fault));
	sim_pardon();
	sim.num_chips = 0;
	/* Else the kernel would, after 30 s, switch off what a boot loader left on. */
	sim.vlcd = false;
	sim.vdd = false;
	sim.vdd_off_at = 0;
	if (sim.clock && !sim_clock_has_consumer())
		sim.clock = false;
	sim.refusal = 0;
	sim.no_3wire = false;
	sim.has_expander = false;
	sim.slowest_spi_hz = 0;
	sim.slow_us = 0;
	sim.interrupted_err = 0;
	sim.clock_hz = 512;
	sim.vlcd_broken = false;
	sim.clock_stalled = false;
	sim.clock_sleeps = false;
	sim.loses = 0;
	sim.unstated = 0;
	sim_clear_pins();
	sim.logging = true;
	sim.recording = false;
	sim.pictures = 0;
	sim_mark();

	return sim_set_adapter("i2c", 0);
}

static int sim_add_chip(const char *args)
{
	char model[16], bus[4], wiring[8];
	struct sim_chip *chip;

	if (sim.num_chips == SIM_CHIPS)
		return -ENOSPC;

	chip = &sim.chip[sim.num_chips];
	memset(chip, 0, sizeof(*chip));
	if (sscanf(args, "%15s %3s %u %u %7s", model, bus, &chip->address,
		   &chip->subaddress, wiring) != 5)
		return -EINVAL;

	chip->model = sim_find_model(model);
	if (!chip->model)
		return -ENODEV;

	chip->spi = !strcmp(bus, "spi");
	chip->on_supplies = strpbrk(wiring, "stv");
	if (strchr(wiring, 's'))
		chip->vlcd = &sim.vlcd;
	if (strchr(wiring, 't'))
		chip->vlcd = &sim.vdd;
	chip->on_reset = strchr(wiring, 'r');
	chip->on_clock = strpbrk(wiring, "cp");
	chip->present = true;
	sim_power(chip, !chip->on_supplies || sim.vdd, false);
	sim.num_chips++;

	return 0;
}

/* Send a transfer to the first chip: bytes in hexadecimal, and optionally an SPI clock rate. */
static int sim_send(const char *hex)
{
	unsigned int i, hz = 0, len = strcspn(hex, " ") / 2;
	const char *rate = strchr(hex, ' ');
	struct wire wire;
	u8 bytes[64];

	if (!sim.num_chips || len > sizeof(bytes) || hex2bin(bytes, hex, len))
		return -EINVAL;
	if (rate && kstrtouint(rate + 1, 10, &hz))
		return -EINVAL;

	wire_begin(&wire, sim.chip[0].spi, sim.chip[0].address, len);
	wire_start(&wire, false);
	if (rate)
		wire_check_rate(&wire, hz);
	for (i = 0; i < len && wire_clock(&wire); i++)
		wire_offer(&wire, bytes[i]);

	return wire_end(&wire);
}

/* The same as a string of 0 and 1, for a chip whose frames need not be whole bytes */
static int sim_send_bits(const char *bits)
{
	struct sim_chip *chip = &sim.chip[0];
	struct wire wire;

	if (!sim.num_chips || !chip->model->family->write_bit || bits[strspn(bits, "01")])
		return -EINVAL;

	wire_begin(&wire, chip->spi, chip->address, strlen(bits));
	wire_start(&wire, false);
	while (*bits && wire.chips)
		chip->model->family->write_bit(chip, *bits++ == '1');

	return wire_end(&wire);
}

/* Things that happen to a chip behind the host's back */
static int sim_disturb(const char *verb, struct sim_chip *chip, const unsigned int *arg)
{
	const struct sim_family *family = chip->model->family;

	if (!strcmp(verb, "poke"))
		family->poke(chip, arg[0], arg[1]);
	else if (!strcmp(verb, "scramble"))
		family->scramble(chip);
	else if (!strcmp(verb, "reset"))
		family->reset(chip);
	else if (!strcmp(verb, "cycle"))
		sim_power(chip, chip->powered, false);
	else if (!strcmp(verb, "settle"))
		sim_power(chip, chip->powered, true);
	else if (!strcmp(verb, "present"))
		chip->present = arg[0];
	else
		return -EINVAL;

	/* What the chip does now is not the host's doing. */
	chip->told = false;
	sim_look_all(chip);

	return 0;
}

static int sim_command(const char *verb, const char *args)
{
	unsigned int arg[4] = {};
	int count = sscanf(args, "%u %u %u %u", arg, arg + 1, arg + 2, arg + 3);
	unsigned int i;
	char word[16];

	guard(mutex)(&sim.lock);

	if (!strcmp(verb, "chip"))
		return sim_add_chip(args);
	if (!strcmp(verb, "send"))
		return sim_send(args);
	if (!strcmp(verb, "send-bits"))
		return sim_send_bits(args);
	if (!strcmp(verb, "edges"))
		return sim_play_edges(&sim.chip[0], args);
	if (!strcmp(verb, "jumpers"))
		return count == 3 ? sim_add_jumpers(arg[0], arg[1], arg[2]) : -EINVAL;
	if (!strcmp(verb, "clear"))
		return sim_clear(arg[0]);
	if (!strcmp(verb, "adapter"))
		return sscanf(args, "%15s %u", word, arg) == 2 ?
		       sim_set_adapter(word, arg[0]) : -EINVAL;

	if (!strcmp(verb, "mark")) {
		sim_mark();
	} else if (!strcmp(verb, "pardon")) {
		sim_pardon();
	} else if (!strcmp(verb, "fail") && count == 4) {
		sim.fault = (typeof(sim.fault)) {
			.skip = arg[0], .count = arg[1], .byte = arg[2], .err = -arg[3],
		};
	} else if (!strcmp(verb, "fail-gpio") && count == 3) {
		sim.fault = (typeof(sim.fault)) {
			.skip = arg[0], .count = arg[1], .err = -arg[2], .on_gpio = true,
		};
	} else if (!strcmp(verb, "slow")) {
		WRITE_ONCE(sim.slow_us, arg[0]);
	} else if (!strcmp(verb, "hang")) {
		sim_hang(arg[0]);
	} else if (!strcmp(verb, "interruptible")) {
		WRITE_ONCE(sim.interrupted_err, -arg[0]);
	} else if (!strcmp(verb, "refusal")) {
		sim.refusal = -arg[0];
	} else if (!strcmp(verb, "expander")) {
		sim_add_expander();
	} else if (!strcmp(verb, "no-3wire")) {
		sim.no_3wire = true;
	} else if (!strcmp(verb, "slowest-spi")) {
		sim.slowest_spi_hz = arg[0];
	} else if (!strcmp(verb, "clock")) {
		sim.clock_hz = arg[0];
	} else if (!strcmp(verb, "break-vlcd")) {
		sim.vlcd_broken = arg[0];
	} else if (!strcmp(verb, "stall-clock")) {
		sim.clock_stalled = arg[0];
	} else if (!strcmp(verb, "clock-sleeps")) {
		sim.clock_sleeps = arg[0];
	} else if (!strcmp(verb, "loses")) {
		sim.loses = arg[0];
	} else if (!strcmp(verb, "unstated")) {
		sim.unstated = arg[0];
	} else if (!strcmp(verb, "log")) {
		sim.logging = arg[0];
	} else if (!strcmp(verb, "history")) {
		sim.recording = arg[0];
		for (i = 0; i < sim.num_chips; i++)
			sim_record(&sim.chip[i]);
	} else if (count > 0 && arg[0] < sim.num_chips) {
		return sim_disturb(verb, &sim.chip[arg[0]], arg + 1);
	} else {
		return -EINVAL;
	}

	return 0;
}

static ssize_t control_write(struct file *file, const char __user *buf,
			     size_t count, loff_t *pos)
{
	static char line[SZ_4K];
	char *args = line, *verb;
	char type[16], flag[32];
	int ret = 0;
	u32 value;

	guard(mutex)(&control_lock);

	if (count >= sizeof(line))
		return -EINVAL;
	if (copy_from_user(line, buf, count))
		return -EFAULT;
	line[count] = '\0';

	verb = strsep(&args, "\n ");
	args = args ? strim(args) : verb + strlen(verb);

	if (!strcmp(verb, "plug"))
		ret = sim_plug(args);
	else if (!strcmp(verb, "bridge"))
		ret = sim_plug_bridge(args);
	else if (!strcmp(verb, "sensor"))
		ret = sim_set_sensor(args);
	else if (!strcmp(verb, "client"))
		ret = sscanf(args, "%15s %31s %u", type, flag, &value) == 3 ?
		      sim_add_client(type, flag, value) : -EINVAL;
	else if (!strcmp(verb, "boot"))
		sim_boot();
	else if (!strcmp(verb, "vdd"))
		sim_switch(&sim.vdd, "vdd", *args == '1');
	else if (!strcmp(verb, "gpio"))
		ret = sim_play_levels(args);
	else if (!strcmp(verb, "share-vlcd"))
		ret = sim_share_vlcd(*args == '1');
	else if (!strcmp(verb, "unplug"))
		sim_unplug();
	else
		ret = sim_command(verb, args);

	return ret ?: count;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.write = control_write,
};

static int state_show(struct seq_file *s, void *unused)
{
	char details[200];
	unsigned int i;

	guard(mutex)(&sim.lock);

	seq_printf(s, "transfers=%u bytes=%u busy_ns=%llu forbidden=%u faults=%u ",
		   sim.transfers, sim.bytes, sim.busy_ns, sim.forbidden, sim.fault.fired);
	seq_printf(s, "in_bus=%d user_calls=%d ", atomic_read(&sim.in_bus),
		   atomic_read(&sim.user_calls));
	seq_printf(s, "long_pulses=%u ", sim.long_pulses);
	seq_printf(s, "backlight=%d us=%lld ", sim.backlight, ktime_to_us(ktime_get()));
	seq_printf(s, "refused=%u vdd=%d vlcd=%d clock=%d reset=%d\n", sim.refused,
		   sim.vdd, sim.vlcd, sim.clock, sim.reset);

	for (i = 0; i < sim.num_chips; i++) {
		const struct sim_chip *chip = &sim.chip[i];
		struct sim_drive drive = chip->model->family->drive(chip);
		unsigned int nibbles = sim_nibbles(chip);

		chip->model->family->describe(chip, details, sizeof(details));
		seq_printf(s, "enabled=%d backplanes=%u bias=%u blink_mhz=%u %s ",
			   chip->powered && drive.enabled, drive.backplanes, drive.bias,
			   drive.blink_mhz, details);
		seq_printf(s, "elements_per_output=%u ", 4 * nibbles / chip->model->outputs);
		seq_printf(s, "glass=%s ", sim_hex(chip->glass, nibbles));
		seq_printf(s, "twice=%s\n", sim_hex(chip->twice, nibbles));
	}

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(state);

static int offences_show(struct seq_file *s, void *unused)
{
	unsigned int i;

	guard(mutex)(&sim.lock);

	for (i = 0; i < SIM_OFFENCES && sim.offences[i]; i++)
		seq_printf(s, "%s\n", sim.offences[i]);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(offences);

/* Print "MICROSECONDS CHIP GLASS" for each picture, oldest first, and then the time now. */
static int history_show(struct seq_file *s, void *unused)
{
	unsigned int i;

	guard(mutex)(&sim.lock);

	for (i = sim.pictures > SIM_HISTORY ? sim.pictures - SIM_HISTORY : 0;
	     i < sim.pictures; i++) {
		const struct sim_picture *picture = &sim.history[i % SIM_HISTORY];

		seq_printf(s, "%lld %u %s\n", picture->us, picture->chip,
			   sim_hex(picture->glass, sim_nibbles(&sim.chip[picture->chip])));
	}
	seq_printf(s, "%lld\n", ktime_to_us(ktime_get()));

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(history);

static ssize_t log_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	guard(mutex)(&sim.lock);

	return simple_read_from_buffer(buf, count, pos, sim.log, sim.log_len);
}

static const struct file_operations log_fops = {
	.owner = THIS_MODULE,
	.read = log_read,
};

void sim_control_init(void)
{
	struct dentry *dir = debugfs_create_dir("sim", NULL);

	sim_clear(1);
	debugfs_create_file("control", 0200, dir, NULL, &control_fops);
	debugfs_create_file("state", 0444, dir, NULL, &state_fops);
	debugfs_create_file("offences", 0444, dir, NULL, &offences_fops);
	debugfs_create_file("log", 0444, dir, NULL, &log_fops);
	debugfs_create_file("history", 0444, dir, NULL, &history_fops);
}
