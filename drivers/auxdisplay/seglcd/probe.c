// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: probe, unbind, shutdown and the power management callbacks
 *
 * Each controller driver calls seglcd_probe() from its own probe function. seglcd_probe()
 * reads the firmware node, which describes the glass (the LCD panel), and initialises the
 * chip. It then registers an LED class device for each icon on the glass, and a text
 * device for each line (row of digits).
 *
 * An "update" makes the chip match the requested picture and settings; see core/update.c.
 */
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

/* Turn the display off at unbind, or after a failed probe. */
static void seglcd_unbind_action(void *data)
{
	struct seglcd *lcd = data;

	seglcd_sleep(lcd, SEGLCD_EVENT_UNBIND, SEGLCD_ANIM_FINAL, false);

	/*
	 * Log the unbind. Otherwise, someone who reads the log to find out why the device
	 * has no driver would blame an older error message.
	 */
	if (lcd->probed)
		dev_info(lcd->dev, "driver unbound\n");
}

/*
 * Power the chip and initialise it with the glass disabled. Fail if any chip of a cascade
 * (several chips at one address) does not answer.
 *
 * If the boot loader's picture is to be kept, only enable the supplies, the clock and the
 * backlight, and send nothing to the chip.
 */
static int seglcd_start(struct seglcd *lcd)
{
	int ret;

	guard(mutex)(&lcd->lock);

	if (!lcd->keep_boot_picture) {
		ret = __seglcd_update(lcd, SEGLCD_UPDATE_BLANK);
		if (ret)
			return ret;

		return lcd->ctrl->missing_err;
	}

	ret = seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_EVENT_KEEP_PICTURE);
	if (ret)
		return dev_err_probe(lcd->dev, ret, "cannot enable supplies and clock\n");

	/* If the boot loader left the chip unpowered, the chip has only just been powered on. */
	seglcd_power_wait_ready();
	seglcd_backlight_switch(&lcd->backlight, true);

	return 0;
}

/* Register the LEDs and lines, which draw their default states and texts in memory. */
static int seglcd_register_leds_and_lines(struct seglcd *lcd, const struct seglcd_panel *panel)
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

/* Send the default picture and enable the glass, unless the boot loader's picture is kept. */
static int seglcd_first_update(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	return lcd->keep_boot_picture ? 0 : seglcd_update(lcd, NULL);
}

/**
 * seglcd_probe() - initialise a display and register its user-space interfaces
 * @dev: the controller's device. The core uses this device's driver data for itself.
 * @ctrl: description of the controller, which must stay valid while @dev is bound
 *
 * Everything is undone automatically when @dev is unbound.
 *
 * Return: 0, or a negative error. The reason for the error is in the kernel log.
 */
int seglcd_probe(struct device *dev, struct seglcd_controller *ctrl)
{
	struct seglcd_panel panel;
	struct seglcd *lcd;
	int ret;

	if (WARN_ON(ctrl->num_outputs * ctrl->elements_per_output > SEGLCD_MAX_ELEMENTS))
		return -EINVAL;

	lcd = seglcd_alloc(dev, ctrl);
	if (!lcd)
		return -ENOMEM;

	seglcd_update_init(lcd);
	dev_set_drvdata(dev, lcd);

	ret = devm_add_action_or_reset(dev, seglcd_put_action, lcd);
	if (ret)
		return ret;

	/*
	 * Getting the backlight may defer the probe. Do it before seglcd_settings_read(),
	 * which requests the reset pin and may reset the chip.
	 */
	ret = seglcd_backlight_get(dev, &lcd->backlight);
	if (ret)
		return ret;

	ret = seglcd_settings_read(lcd);
	if (ret)
		return ret;

	panel.outputs = ctrl->num_outputs;
	panel.elements_per_output = ctrl->elements_per_output;
	panel.backplanes = lcd->settings.backplanes;

	ret = seglcd_panel_read(&panel, dev, lcd->fwnode);
	if (ret)
		return ret;

	ctrl->wired = panel.wired;
	seglcd_watchdog_init(lcd, &panel);

	ret = devm_add_action_or_reset(dev, seglcd_unbind_action, lcd);
	if (ret)
		return ret;

	ret = seglcd_start(lcd);
	if (ret)
		return ret;

	/* Devres runs in reverse, so unbind removes the LEDs and lines before powering down. */
	ret = seglcd_register_leds_and_lines(lcd, &panel);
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

/**
 * seglcd_shutdown() - prepare a display for reboot, halt or power-off
 * @dev: the controller's device
 *
 * A controller driver calls this from its shutdown callback.
 */
void seglcd_shutdown(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool stay_lit = READ_ONCE(lcd->retain_shutdown);

	seglcd_sleep(lcd, SEGLCD_EVENT_SHUTDOWN, SEGLCD_ANIM_FINAL, stay_lit);
}
EXPORT_SYMBOL_NS_GPL(seglcd_shutdown, "SEGLCD");

static int seglcd_suspend(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool stay_lit = READ_ONCE(lcd->retain_suspended);

	seglcd_sleep(lcd, SEGLCD_EVENT_SUSPEND, SEGLCD_ANIM_FROZEN, stay_lit);

	return 0;
}

static int seglcd_suspend_late(struct device *dev)
{
	return seglcd_check_suspend_clock(dev_get_drvdata(dev));
}

/*
 * Prepare for the power-off that ends hibernation. Driving the glass without a clock
 * damages it. So with an external clock, the glass only stays lit if retain-state-shutdown
 * is also set, which declares that the clock keeps running after power-off.
 */
static int seglcd_poweroff(struct device *dev)
{
	struct seglcd *lcd = dev_get_drvdata(dev);
	bool stay_lit = READ_ONCE(lcd->retain_suspended);

	if (stay_lit && lcd->power.clk && !READ_ONCE(lcd->retain_shutdown)) {
		dev_warn(dev,
			 "turning the display off, because its clock may stop at power-off; if the clock keeps running, set retain-state-shutdown\n");
		stay_lit = false;
	}

	seglcd_sleep(lcd, SEGLCD_EVENT_SUSPEND, SEGLCD_ANIM_FINAL, stay_lit);

	return 0;
}

static int seglcd_resume(struct device *dev)
{
	seglcd_wake(dev_get_drvdata(dev), false);

	return 0;
}

/* Resume from hibernation. */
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
MODULE_VERSION("1.6.0");
MODULE_IMPORT_NS("LINEDISP");
