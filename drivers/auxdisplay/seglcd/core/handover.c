// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: handing an enabled clock or supply over from unbind to the next probe
 *
 * A DC voltage damages the LCD panel. To avoid DC, unbinding the driver sometimes has to
 * leave a resource enabled:
 *
 * - The external clock stays on if the driver could not disable the display.
 * - VDD (the logic supply) stays on if the chip may still have VLCD (the LCD supply).
 *
 * This file keeps the handles of those resources in a list. When the device is probed
 * again, the driver enables the same resources through new handles, and this file then
 * disables and releases the old handles. The enable counts are balanced again, so the
 * driver can switch the resources off later.
 */
#include <linux/cleanup.h>
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core.h"

/**
 * struct seglcd_handover - the resources that one unbind has left enabled
 * @node: entry in seglcd_handovers
 * @dev: the unbound device. This entry holds a reference, because the regulator handle
 *	@vdd contains a pointer to the device.
 * @clk: the enabled clock, or NULL
 * @vdd: the enabled logic supply, or NULL
 */
struct seglcd_handover {
	struct list_head node;
	struct device *dev;
	struct clk *clk;
	struct regulator *vdd;
};

static LIST_HEAD(seglcd_handovers);
/* Protects seglcd_handovers. */
static DEFINE_MUTEX(seglcd_handover_lock);

/*
 * Take ownership of the handles @clk and @vdd at unbind. Each is either enabled or NULL.
 * If the allocation fails, the resources stay enabled until reboot.
 */
void seglcd_handover_save(struct device *dev, struct clk *clk, struct regulator *vdd)
{
	struct seglcd_handover *saved;

	if (!clk && !vdd)
		return;

	get_device(dev);

	saved = kmalloc(sizeof(*saved), GFP_KERNEL);
	if (!saved)
		return;

	*saved = (struct seglcd_handover) { .dev = dev, .clk = clk, .vdd = vdd };

	guard(mutex)(&seglcd_handover_lock);

	list_add(&saved->node, &seglcd_handovers);
}

/*
 * Disable and release the handles that earlier unbinds of @dev have saved. The caller has
 * already enabled its own handles, @clk and @vdd, so the hardware stays on. Skip entries
 * that refer to a different clock or regulator.
 */
void seglcd_handover_release(struct device *dev, struct clk *clk, struct regulator *vdd)
{
	struct seglcd_handover *saved, *next;

	guard(mutex)(&seglcd_handover_lock);

	list_for_each_entry_safe(saved, next, &seglcd_handovers, node) {
		if (strcmp(dev_name(saved->dev), dev_name(dev)))
			continue;
		if (saved->clk && !clk_is_match(saved->clk, clk))
			continue;
		if (saved->vdd && !(vdd && regulator_is_equal(saved->vdd, vdd)))
			continue;

		clk_disable_unprepare(saved->clk);
		clk_put(saved->clk);

		if (saved->vdd)
			regulator_disable(saved->vdd);
		regulator_put(saved->vdd);

		put_device(saved->dev);
		list_del(&saved->node);
		kfree(saved);
	}
}

/*
 * Free the list when the module is unloaded. The saved resources stay enabled until
 * reboot.
 *
 * The regulator core does not allow regulator_put() on an enabled supply. So each VDD
 * handle is leaked on purpose, together with the reference to its device.
 */
void seglcd_handover_exit(void)
{
	struct seglcd_handover *saved, *next;

	list_for_each_entry_safe(saved, next, &seglcd_handovers, node) {
		clk_put(saved->clk);
		if (!saved->vdd)
			put_device(saved->dev);
		kfree(saved);
	}
}
