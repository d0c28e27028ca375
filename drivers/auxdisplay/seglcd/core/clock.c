// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the external clock, which may have to outlast the binding
 *
 * If unbind cannot disable the glass, it leaves the clock running. The clock is
 * then remembered here, so that the device's next binding can stop it again.
 */
#include <linux/cleanup.h>
#include <linux/clk-provider.h>
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/overflow.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "clock.h"

struct seglcd_running_clock {
	struct list_head node;
	struct clk *clk;
	char dev_name[];
};

static LIST_HEAD(seglcd_running_clocks);
/* Protects seglcd_running_clocks. */
static DEFINE_MUTEX(seglcd_clock_lock);

static void seglcd_clock_forget(struct seglcd_running_clock *entry)
{
	list_del(&entry->node);
	kfree(entry);
}

/* Get the optional clock. If the last binding left it enabled, set @enabled. */
struct clk *seglcd_clock_get(struct device *dev, bool *enabled)
{
	struct clk *clk = clk_get_optional(dev, NULL);
	struct seglcd_running_clock *entry;

	*enabled = false;
	if (IS_ERR_OR_NULL(clk))
		return clk;

	guard(mutex)(&seglcd_clock_lock);

	list_for_each_entry(entry, &seglcd_running_clocks, node) {
		if (clk_is_match(entry->clk, clk) && !strcmp(entry->dev_name, dev_name(dev))) {
			clk_put(clk);
			clk = entry->clk;
			seglcd_clock_forget(entry);
			*enabled = true;
			break;
		}
	}

	return clk;
}

/* A clock that is still @enabled stays so; without memory, until reboot. */
void seglcd_clock_put(struct device *dev, struct clk *clk, bool enabled)
{
	size_t size = strlen(dev_name(dev)) + 1;
	struct seglcd_running_clock *entry = NULL;

	if (clk && enabled)
		entry = kmalloc(struct_size(entry, dev_name, size), GFP_KERNEL);
	if (!entry) {
		clk_put(clk);
		return;
	}

	entry->clk = clk;
	strscpy(entry->dev_name, dev_name(dev), size);

	guard(mutex)(&seglcd_clock_lock);

	list_add(&entry->node, &seglcd_running_clocks);
}

/*
 * Does a clock that we have enabled really run? Its provider may have gated it
 * for suspend, or lost it in hibernation. No consumer call shows that, as the
 * rate stays the same, and a wrong answer puts DC on the glass. So this is the
 * one place that uses the provider interface.
 */
bool seglcd_clock_runs(struct clk *clk)
{
	if (!clk)
		return true;

	return clk_get_rate(clk) && (!IS_ENABLED(CONFIG_COMMON_CLK) || __clk_is_enabled(clk));
}

/* The module is going. Clocks that were left running now run until reboot. */
void seglcd_clock_exit(void)
{
	struct seglcd_running_clock *entry, *next;

	list_for_each_entry_safe(entry, next, &seglcd_running_clocks, node) {
		clk_put(entry->clk);
		seglcd_clock_forget(entry);
	}
}
