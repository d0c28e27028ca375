// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: a clock or a supply that has to outlast the binding
 *
 * Unbind leaves the clock running if it cannot disable the glass, and VDD on if
 * the chip may still have VLCD. They are then remembered here, so that the
 * device's next binding can switch them off.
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
 * struct seglcd_handover - what one binding has left enabled
 * @node: place in seglcd_handovers
 * @dev: its device, which @vdd points to
 * @clk: its clock, or NULL
 * @vdd: its logic supply, or NULL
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

/* Take @clk and @vdd, which are enabled or NULL. Without memory, they stay on until reboot. */
void seglcd_handover_leave(struct device *dev, struct clk *clk, struct regulator *vdd)
{
	struct seglcd_handover *left;

	if (!clk && !vdd)
		return;

	get_device(dev);

	left = kmalloc(sizeof(*left), GFP_KERNEL);
	if (!left)
		return;

	*left = (struct seglcd_handover) { .dev = dev, .clk = clk, .vdd = vdd };

	guard(mutex)(&seglcd_handover_lock);

	list_add(&left->node, &seglcd_handovers);
}

/* Let go of what earlier bindings have left, now that this one has enabled @clk and @vdd. */
void seglcd_handover_take(struct device *dev, struct clk *clk, struct regulator *vdd)
{
	struct seglcd_handover *left, *next;

	guard(mutex)(&seglcd_handover_lock);

	list_for_each_entry_safe(left, next, &seglcd_handovers, node) {
		if (strcmp(dev_name(left->dev), dev_name(dev)) ||
		    (left->clk && !clk_is_match(left->clk, clk)) ||
		    (left->vdd && !(vdd && regulator_is_equal(left->vdd, vdd))))
			continue;

		clk_disable_unprepare(left->clk);
		clk_put(left->clk);

		if (left->vdd)
			regulator_disable(left->vdd);
		regulator_put(left->vdd);

		put_device(left->dev);
		list_del(&left->node);
		kfree(left);
	}
}

/*
 * The module is going, so what was left on stays on until reboot. The regulator
 * core takes back no supply that is enabled, so that and its device are kept.
 */
void seglcd_handover_exit(void)
{
	struct seglcd_handover *left, *next;

	list_for_each_entry_safe(left, next, &seglcd_handovers, node) {
		clk_put(left->clk);
		if (!left->vdd)
			put_device(left->dev);
		kfree(left);
	}
}
