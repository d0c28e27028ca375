// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated board: two supplies, a reset line and a clock, which watch the
 * order that they are switched in.
 */
#include <linux/cleanup.h>
#include <linux/clk-provider.h>
#include <linux/delay.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>
#include <linux/regulator/driver.h>
#include <linux/vmalloc.h>

#include "sim.h"

struct sim sim = { .lock = __MUTEX_INITIALIZER(sim.lock) };

static void sim_chip_follow_reset(struct sim_chip *chip)
{
	if (!chip->on_reset || !chip->powered)
		return;

	if (!sim.reset && ktime_us_delta(ktime_get(), sim.reset_at) < 10)
		sim_forbid(chip, "reset pulse under 10 us");

	chip->model->family->reset(chip);
	sim_look_all(chip);
}

void sim_switch_locked(bool *line, const char *name, bool on)
{
	unsigned int i;

	if (*line == on)
		return;

	*line = on;
	sim_log("%llu %s %s\n", ktime_to_us(ktime_get()), name, on ? "on" : "off");

	if (sim.vlcd && !sim.vdd)
		sim_forbid(NULL, "VLCD without VDD");
	if (on && (line == &sim.reset || (line == &sim.vdd && sim.reset)))
		sim.reset_at = ktime_get();
	if (!on && line == &sim.vdd)
		sim.vdd_off_at = ktime_get();

	for (i = 0; i < sim.num_chips; i++) {
		struct sim_chip *chip = &sim.chip[i];

		if (line == &sim.reset)
			sim_chip_follow_reset(chip);
		else if (!on && line == &sim.clock)
			sim_check_clock_stop(chip);
		else if (!on && line != &sim.suspended)
			sim_check_drive(chip, false);
		if (line == &sim.vdd && on)
			sim_check_vdd_start(chip);
		if (line == &sim.vdd && !on)
			sim_check_vdd_stop(chip);
		if (line == &sim.vdd && chip->on_supplies)
			sim_power(chip, on, false);
	}
}

void sim_switch(bool *line, const char *name, bool on)
{
	guard(mutex)(&sim.lock);

	sim_switch_locked(line, name, on);
}

/* What a boot loader does before it draws */
void sim_boot(void)
{
	sim_switch(&sim.vdd, "vdd", true);
	sim_switch(&sim.clock, "clock", true);
	sim_switch(&sim.vlcd, "vlcd", true);
	fsleep(20);
	sim_switch(&sim.reset, "reset", false);
}

static bool *sim_supply(struct regulator_dev *rdev)
{
	return rdev_get_id(rdev) ? &sim.vlcd : &sim.vdd;
}

static int sim_supply_enable(struct regulator_dev *rdev)
{
	if (sim_supply(rdev) == &sim.vlcd && sim.vlcd_broken)
		return -EIO;
	if (sim_interrupted())
		return sim_interrupted();

	sim_switch(sim_supply(rdev), rdev->desc->of_match, true);

	return 0;
}

static int sim_supply_disable(struct regulator_dev *rdev)
{
	if (sim_interrupted())
		return sim_interrupted();

	sim_switch(sim_supply(rdev), rdev->desc->of_match, false);

	return 0;
}

static int sim_supply_is_enabled(struct regulator_dev *rdev)
{
	return *sim_supply(rdev);
}

static const struct regulator_ops sim_supply_ops = {
	.enable = sim_supply_enable,
	.disable = sim_supply_disable,
	.is_enabled = sim_supply_is_enabled,
};

/* The rail has other users, and is always on. */
static const struct regulator_ops sim_rail_ops;

static const struct regulator_desc sim_supplies[] = {
	{ .id = 0, .name = "sim-vdd", .of_match = "vdd", .ops = &sim_supply_ops },
	{ .id = 1, .name = "sim-vlcd", .of_match = "vlcd", .ops = &sim_supply_ops },
	{ .id = 2, .name = "sim-rail", .of_match = "rail", .ops = &sim_rail_ops },
};

/* Be another user of VLCD. */
int sim_share_vlcd(bool on)
{
	static struct regulator *vlcd;

	if (!vlcd)
		vlcd = regulator_get(NULL, "sim-vlcd");
	if (IS_ERR(vlcd))
		return PTR_ERR(vlcd);

	return on ? regulator_enable(vlcd) : regulator_disable(vlcd);
}

static int sim_clock_prepare(struct clk_hw *hw)
{
	sim_switch(&sim.clock, "clock", true);

	return 0;
}

static void sim_clock_unprepare(struct clk_hw *hw)
{
	sim_switch(&sim.clock, "clock", false);
}

static int sim_clock_is_enabled(struct clk_hw *hw)
{
	return READ_ONCE(sim.clock) && !READ_ONCE(sim.clock_stalled);
}

static unsigned long sim_clock_rate(struct clk_hw *hw, unsigned long parent)
{
	return sim.clock_hz;
}

static const struct clk_ops sim_clock_ops = {
	.prepare = sim_clock_prepare,
	.unprepare = sim_clock_unprepare,
	.is_enabled = sim_clock_is_enabled,
	.recalc_rate = sim_clock_rate,
};

static struct clk_hw sim_clock = {
	.init = CLK_HW_INIT_NO_PARENT("sim", &sim_clock_ops, CLK_GET_RATE_NOCACHE),
};

/* The same pin, from a provider that cannot say whether it runs, as most cannot */
static const struct clk_ops sim_plain_clock_ops = {
	.prepare = sim_clock_prepare,
	.unprepare = sim_clock_unprepare,
	.recalc_rate = sim_clock_rate,
};

static struct clk_hw sim_plain_clock = {
	.init = CLK_HW_INIT_NO_PARENT("sim-plain", &sim_plain_clock_ops, CLK_GET_RATE_NOCACHE),
};

/* Has a driver enabled the clock, as opposed to the boot loader? */
bool sim_clock_has_consumer(void)
{
	return clk_hw_is_prepared(&sim_clock) || clk_hw_is_prepared(&sim_plain_clock);
}

static int sim_add_plain_clock(struct device *dev)
{
	return devm_clk_hw_register(dev, &sim_plain_clock) ?:
	       of_clk_add_hw_provider(of_get_child_by_name(dev->of_node, "clock"),
				      of_clk_hw_simple_get, &sim_plain_clock);
}

static int sim_probe(struct platform_device *pdev)
{
	struct regulator_config config = { .dev = &pdev->dev };
	struct device *dev = &pdev->dev;
	unsigned int i;
	int ret = 0;

	sim.dev = dev;

	for (i = 0; !ret && i < ARRAY_SIZE(sim_supplies); i++)
		ret = PTR_ERR_OR_ZERO(devm_regulator_register(dev, &sim_supplies[i], &config));

	ret = ret ?: devm_clk_hw_register(dev, &sim_clock) ?:
	      devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, &sim_clock) ?:
	      sim_add_plain_clock(dev) ?: sim_pins_init(dev);
	if (ret)
		return ret;

	sim_set_sensor("sim");

	return 0;
}

/* The last word on power-off, when nobody is left to ask */
static void sim_shutdown(struct platform_device *pdev)
{
	unsigned int i, enabled = 0;

	guard(mutex)(&sim.lock);

	for (i = 0; i < sim.num_chips; i++) {
		const struct sim_chip *chip = &sim.chip[i];

		enabled += chip->powered && chip->model->family->drive(chip).enabled;

		/* The demo reads this from a quiet console, hence the level. */
		pr_crit("sim: last glass: %s\n", sim_hex(chip->glass, sim_nibbles(chip)));
	}

	pr_info("sim: last backlight: %d\n", sim.backlight);
	pr_info("sim: shutdown: enabled=%u vdd=%d vlcd=%d clock=%d forbidden=%u glass=%s\n",
		enabled, sim.vdd, sim.vlcd, sim.clock, sim.forbidden,
		sim_hex(sim.chip[0].glass, SIM_NIBBLES));
}

static const struct of_device_id sim_of_match[] = {
	{ .compatible = "test,seglcd-sim" },
	{ }
};
MODULE_DEVICE_TABLE(of, sim_of_match);

static struct platform_driver sim_driver = {
	.driver = {
		.name = "seglcd-sim",
		.of_match_table = sim_of_match,
		.pm = pm_sleep_ptr(&sim_pm_ops),
		.suppress_bind_attrs = true,
	},
	.probe = sim_probe,
	.shutdown = sim_shutdown,
};

/* There is no exit: the simulator stays for the life of the board. */
static int __init sim_init(void)
{
	sim.log = vmalloc(SIM_LOG_SIZE);
	if (!sim.log)
		return -ENOMEM;

	sim_sleep_init();
	sim_control_init();

	/* On a PC, nothing else would make the device. */
	if (!of_have_populated_dt())
		platform_device_register_simple("seglcd-sim", PLATFORM_DEVID_NONE, NULL, 0);

	return platform_driver_register(&sim_driver) ?: sim_bridge_init() ?: sim_extras_init();
}
module_init(sim_init);

MODULE_DESCRIPTION("Simulated NXP segment LCD controllers");
MODULE_LICENSE("GPL");
