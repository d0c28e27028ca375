// SPDX-License-Identifier: GPL-2.0-only
/* The simulated board in suspend and hibernation */
#include <linux/cleanup.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/suspend.h>

#include "sim.h"

/* The buses hang off this device, so it sleeps after their clients. */
static int sim_freeze(struct device *dev)
{
	sim_switch(&sim.suspended, "suspend", true);

	guard(mutex)(&sim.lock);

	sim.clock_stalled |= sim.clock_sleeps;

	return 0;
}

static int sim_thaw(struct device *dev)
{
	sim_switch(&sim.suspended, "suspend", false);
	if (sim.clock_sleeps)
		sim.clock_stalled = false;

	return 0;
}

/* Whatever has no supply of its own has lost power with the board. */
static int sim_resume(struct device *dev)
{
	unsigned int i;

	sim_thaw(dev);

	guard(mutex)(&sim.lock);

	for (i = 0; i < sim.num_chips; i++)
		if (!sim.chip[i].on_supplies)
			sim_power(&sim.chip[i], true, false);

	return 0;
}

/* The kernel is back as it was, but the board may not be. No driver is told. */
static int sim_restore(struct device *dev)
{
	unsigned int i;

	sim_resume(dev);

	guard(mutex)(&sim.lock);

	if (sim.loses & SIM_LOSES_SUPPLIES) {
		sim.vdd = false;
		sim.vlcd = false;
	}
	if (sim.loses & SIM_LOSES_CLOCK)
		sim.clock = false;
	if (sim.loses & SIM_LOSES_RESET)
		sim.reset = true;

	for (i = 0; i < sim.num_chips; i++) {
		struct sim_chip *chip = &sim.chip[i];

		if (chip->on_supplies && !sim.vdd)
			sim_power(chip, false, false);
		if (chip->on_reset && sim.reset)
			chip->model->family->reset(chip);
		/* That an enabled glass has no clock now is not the host's doing. */
		if (sim.loses & SIM_LOSES_CLOCK)
			chip->told = false;
		sim_look_all(chip);
	}

	return 0;
}

const struct dev_pm_ops sim_pm_ops = {
	.suspend = sim_freeze,
	.resume = sim_resume,
	.freeze = sim_freeze,
	.thaw = sim_thaw,
	.poweroff = sim_freeze,
	.restore = sim_restore,
};

static int sim_firmware_begin(pm_message_t stage)
{
	return 0;
}

static int sim_firmware_agree(void)
{
	return 0;
}

static void sim_firmware_ignore(void)
{
}

/* All devices are powered off. A wake-up now has the kernel restore them. */
static int sim_firmware_wake(void)
{
	return -EBUSY;
}

/* Only with such firmware does the kernel call the poweroff callbacks. */
static const struct platform_hibernation_ops sim_firmware = {
	.begin = sim_firmware_begin,
	.end = sim_firmware_ignore,
	.pre_snapshot = sim_firmware_agree,
	.finish = sim_firmware_ignore,
	.prepare = sim_firmware_wake,
	.enter = sim_firmware_wake,
	.leave = sim_firmware_ignore,
	.pre_restore = sim_firmware_agree,
	.restore_cleanup = sim_firmware_ignore,
};

/*
 * Keep the link to the host up through suspend. Rebuilding its queues takes
 * seconds under the sanitizers, and on Linux 7.3 it never writes again.
 */
static void __init sim_keep_link_awake(void)
{
	struct platform_device *pdev;
	struct device_node *node;

	for_each_compatible_node(node, NULL, "virtio,mmio") {
		pdev = of_find_device_by_node(node);
		if (pdev)
			dev_pm_syscore_device(&pdev->dev, true);
		platform_device_put(pdev);
	}
}

void __init sim_sleep_init(void)
{
	sim_keep_link_awake();
	hibernation_set_ops(&sim_firmware);
}
