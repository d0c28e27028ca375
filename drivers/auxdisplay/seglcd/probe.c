// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: the life of a display, from probe to unbind */
#include <linux/bug.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/kconfig.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/pm.h>

#include "core/core.h"
#include "core/state.h"
#include "panel/panel.h"
#include "seglcd.h"

const struct attribute_group *seglcd_groups[] = {
	&seglcd_settings_group,
	&seglcd_element_group,
	&seglcd_status_group,
	NULL
};
EXPORT_SYMBOL_NS_GPL(seglcd_groups, "SEGLCD");

static void seglcd_put_action(void *lcd)
{
	seglcd_put(lcd);
}

static void seglcd_end_action(void *data)
{
	struct seglcd *lcd = data;

	seglcd_sleep(lcd, SEGLCD_UNBIND, SEGLCD_FINAL, false);

	/* Without this message, an older error would look like the reason for having no driver. */
	if (lcd->probed)
		dev_info(lcd->dev, "driver unbound\n");
}

/* Start the chip dark, and find out if all of it is there; or leave it as it is. */
static int seglcd_start(struct seglcd *lcd)
{
	int ret;

	guard(mutex)(&lcd->lock);

	if (!lcd->keep) {
		ret = __seglcd_update(lcd, SEGLCD_BLANK);
		if (ret)
			return ret;

		return lcd->ctrl->missing_err;
	}

	ret = seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_KEEP);
	if (ret)
		return dev_err_probe(lcd->dev, ret, "cannot enable supplies and clock\n");

	/* The boot loader may not have powered it after all. */
	seglcd_power_settle();
	seglcd_backlight_switch(&lcd->backlight, true);

	return 0;
}

/* Register the LEDs and the lines, which draw their default states and texts. */
static int seglcd_register_sources(struct seglcd *lcd, const struct seglcd_panel *panel)
{
	const struct seglcd_panel_line *line;
	const struct seglcd_panel_led *led;
	int ret;

	list_for_each_entry(led, &panel->leds, node) {
		ret = seglcd_led_register(lcd, led);
		if (ret)
			return ret;
	}

	list_for_each_entry(line, &panel->lines, node) {
		ret = seglcd_line_register(lcd, line);
		if (ret)
			return dev_err_probe(lcd->dev, ret, "cannot register line %s\n",
					     line->label);
	}

	return 0;
}

/* Enable the glass, unless the boot loader's picture is to stay. */
static int seglcd_first_update(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	return lcd->keep ? 0 : seglcd_update(lcd, NULL);
}

/**
 * seglcd_probe() - bring a display up and offer it to user space
 * @dev: the controller's device, whose driver data the core takes
 * @ctrl: the controller, which must last as long as @dev is bound
 *
 * Everything is undone when @dev is unbound.
 *
 * Return: 0, or a negative error whose reason is in the log.
 */
int seglcd_probe(struct device *dev, struct seglcd_controller *ctrl)
{
	struct seglcd_panel panel;
	struct seglcd *lcd;
	int ret;

	if (WARN_ON(ctrl->columns * ctrl->elements_per_output > SEGLCD_MAX_ELEMENTS))
		return -EINVAL;

	lcd = seglcd_alloc(dev, ctrl);
	if (!lcd)
		return -ENOMEM;

	seglcd_update_init(lcd);
	dev_set_drvdata(dev, lcd);

	ret = devm_add_action_or_reset(dev, seglcd_put_action, lcd);
	if (ret)
		return ret;

	/* This comes before the reset pin is taken, as it may have to be waited for. */
	ret = seglcd_backlight_get(dev, &lcd->backlight);
	if (ret)
		return ret;

	ret = seglcd_settings_read(lcd);
	if (ret)
		return ret;

	panel.outputs = ctrl->columns;
	panel.elements_per_output = ctrl->elements_per_output;
	panel.backplanes = lcd->settings.backplanes;

	ret = seglcd_panel_read(&panel, dev, lcd->fwnode);
	if (ret)
		return ret;

	ctrl->wired = panel.wired;

	ret = devm_add_action_or_reset(dev, seglcd_end_action, lcd);
	if (ret)
		return ret;

	ret = seglcd_start(lcd);
	if (ret)
		return ret;

	/* On unbind, these go before the chip is powered down. */
	ret = seglcd_register_sources(lcd, &panel);
	if (ret)
		return ret;

	ret = seglcd_first_update(lcd);
	if (ret)
		return ret;

	if (IS_ENABLED(CONFIG_SEGLCD_TEXT))
		ret = seglcd_chardevs_register(lcd);
	lcd->probed = !ret;

	return ret;
}
EXPORT_SYMBOL_NS_GPL(seglcd_probe, "SEGLCD");

void seglcd_shutdown(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	seglcd_sleep(lcd, SEGLCD_SHUTDOWN, SEGLCD_FINAL, READ_ONCE(lcd->retain_shutdown));
}
EXPORT_SYMBOL_NS_GPL(seglcd_shutdown, "SEGLCD");

static int seglcd_suspend(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);

	seglcd_sleep(lcd, SEGLCD_SUSPEND, SEGLCD_FROZEN, READ_ONCE(lcd->retain_suspended));

	return 0;
}

static int seglcd_suspend_late(struct device *dev)
{
	return seglcd_sleep_verify(dev_get_drvdata(dev));
}

/* Hibernation ends in power-off, which an external clock must be known to outlast. */
static int seglcd_poweroff(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool lit = READ_ONCE(lcd->retain_suspended);

	if (lit && lcd->power.clk && !READ_ONCE(lcd->retain_shutdown)) {
		dev_warn(dev, "the clock may not outlast power-off, so powering down\n");
		lit = false;
	}

	seglcd_sleep(lcd, SEGLCD_SUSPEND, SEGLCD_FINAL, lit);

	return 0;
}

static int seglcd_resume(struct device *dev)
{
	seglcd_wake(dev_get_drvdata(dev), false);

	return 0;
}

static int seglcd_restore(struct device *dev)
{
	seglcd_wake(dev_get_drvdata(dev), true);

	return 0;
}

const struct dev_pm_ops seglcd_pm_ops = {
	.suspend = seglcd_suspend,
	.suspend_late = seglcd_suspend_late,
	.resume = seglcd_resume,
	.freeze = seglcd_suspend,
	.freeze_late = seglcd_suspend_late,
	.thaw = seglcd_resume,
	.poweroff = seglcd_poweroff,
	.poweroff_late = seglcd_suspend_late,
	.restore = seglcd_restore,
};
EXPORT_SYMBOL_NS_GPL(seglcd_pm_ops, "SEGLCD");

static void __exit seglcd_exit(void)
{
	seglcd_handover_exit();
}
module_exit(seglcd_exit);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Segment LCD core");
MODULE_LICENSE("GPL");
MODULE_VERSION("1.5.0");
MODULE_IMPORT_NS("LINEDISP");
