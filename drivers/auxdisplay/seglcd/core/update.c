// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: updating the chip
 *
 * Text, LEDs and sysfs files only change the requested picture and settings in struct
 * seglcd. An update makes the chip match that request, in these steps:
 *
 * - Enable the supplies and the clock, if necessary.
 * - Initialise the chip if its contents are unknown. Otherwise, if the caller asks for it,
 *   run the health check, which finds corruption caused by noise or an unexpected reset.
 * - Compose the picture, and pass it to the controller driver with the settings.
 * - Record the result. After a failure, schedule a retry.
 *
 * Probe, resume, retries and ordinary changes all use __seglcd_update() for this.
 *
 * The "glass" is the LCD panel, and an "element" is one area of it that can be lit. A
 * "cascade" is several chips that drive one glass. If only some of those chips stop
 * answering, they are "missing": the update succeeds, but the controller driver sets
 * ctrl->missing_err. An "outage" lasts for as long as updates fail or a chip is missing.
 */
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/lockdep.h>
#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/spinlock.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "core.h"
#include "state.h"

/*
 * Delay of a queued update. All changes within this time share one update. The chip takes
 * about this long to scan the whole glass once.
 */
#define SEGLCD_COALESCE_MS	20

/*
 * Call the controller driver to update a chip that is already powered. @init_state is the
 * value that lcd->state.init_state had when this update began.
 */
static int seglcd_send(struct seglcd *lcd, enum seglcd_init_state init_state, unsigned int flags)
{
	struct seglcd_controller *ctrl = lcd->ctrl;
	struct seglcd_settings set = lcd->settings;
	const unsigned long *steady;
	int ret;

	if (init_state != SEGLCD_INITIALISED) {
		/*
		 * Do not reset a chip that shows the boot loader's picture, so that the
		 * picture stays visible until the first transfer.
		 */
		ret = init_state == SEGLCD_BOOT_PICTURE ? 0 : seglcd_power_reset(&lcd->power);
		if (ret) {
			strscpy(ctrl->fault, "cannot set reset-gpios", sizeof(ctrl->fault));
			return ret;
		}

		/* start() leaves the glass disabled, so a request to blank needs nothing more. */
		ret = ctrl->ops->start(ctrl, &set);
		if (ret || flags & SEGLCD_UPDATE_BLANK)
			return ret;
	} else if (flags & SEGLCD_UPDATE_CHECK) {
		ret = ctrl->ops->check(ctrl);
		if (ret < 0)
			return ret;
		lcd->corruption_found = ret;
	}

	if (flags & SEGLCD_UPDATE_BLANK)
		set.enable = false;
	if (lcd->failsafe)
		set.blink = 0;
	seglcd_compose(lcd);
	steady = seglcd_blink_prepare(lcd, &set);

	return ctrl->ops->update(ctrl, &set, lcd->lit, steady);
}

/* Power the chip if necessary, update it, and report the outcome to the power state machine. */
static int seglcd_power_and_send(struct seglcd *lcd, unsigned int flags)
{
	enum seglcd_init_state init_state = lcd->state.init_state;
	struct seglcd_controller *ctrl = lcd->ctrl;
	bool already_on = init_state == SEGLCD_INITIALISED && lcd->state.may_drive;
	enum seglcd_event outcome;
	int ret;

	/* Enabling the glass or initialising the chip needs both the supplies and the clock. */
	if (!already_on && (lcd->settings.enable || init_state != SEGLCD_INITIALISED)) {
		ret = seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_EVENT_DRIVE);
		if (ret) {
			strscpy(ctrl->fault, "cannot enable supplies and clock",
				sizeof(ctrl->fault));
			return ret;
		}
	}

	/*
	 * UPDATED means that the glass may still be driven, and DISABLED that it is known
	 * to be off. A missing chip cannot confirm that it is off, so that counts as
	 * UPDATED.
	 */
	ret = seglcd_send(lcd, init_state, flags);
	if (ret)
		outcome = SEGLCD_EVENT_FAILED;
	else if (lcd->settings.enable || ctrl->missing_err)
		outcome = SEGLCD_EVENT_UPDATED;
	else
		outcome = SEGLCD_EVENT_DISABLED;

	/* In the usual case, the chip was on and stays on, so the state does not change. */
	if (!already_on || outcome != SEGLCD_EVENT_UPDATED)
		seglcd_power_event(&lcd->power, &lcd->state, outcome);

	return ret;
}

/* Record whether the last update reached every chip, for the bus_ok file. */
static void seglcd_set_outage(struct seglcd *lcd, bool outage)
{
	if (outage == lcd->outage)
		return;

	WRITE_ONCE(lcd->outage, outage);
	sysfs_notify(&lcd->dev->kobj, NULL, "bus_ok");

	/*
	 * SEGLCD_ANIM_FINAL marks shutdown, unbind and the clean-up after a failed probe.
	 * An update that succeeds then is no recovery, because the display is not usable.
	 */
	if (!outage && lcd->animation != SEGLCD_ANIM_FINAL && __ratelimit(&lcd->log_limit))
		dev_info(lcd->dev, "bus recovered\n");
}

/*
 * Handle an update that failed or found a chip missing. @last_error is the result of the
 * previous update. To log each outage once, only log a problem that is new:
 *
 * - this update failed, and the previous update succeeded; or
 * - this update succeeded, but the controller driver wrote a message to ctrl->fault, which
 *   means that a chip has just gone missing.
 */
static void seglcd_report_failure(struct seglcd *lcd, unsigned int flags, int last_error)
{
	bool is_new = lcd->error ? !last_error : lcd->ctrl->fault[0] != '\0';

	/*
	 * Count every failed update, but count a missing chip only once. If in_use is
	 * clear, the failure was in powering the chip, and was not a bus error.
	 */
	if (lcd->state.in_use && (lcd->error || is_new))
		seglcd_health_count_bus_error(lcd);
	if (is_new)
		seglcd_health_log_error(lcd, lcd->error ?: lcd->ctrl->missing_err);
	/*
	 * Retry a new problem soon. After a failed retry (which has SEGLCD_UPDATE_CHECK
	 * set), back off. Other updates during the outage must not postpone the pending
	 * retry.
	 */
	if (is_new || flags & SEGLCD_UPDATE_CHECK)
		seglcd_health_schedule_retry(lcd, /* back_off */ !is_new);

	seglcd_set_outage(lcd, true);
}

/*
 * Make one attempt to update the chip, and record the result. @flags is any combination of
 * SEGLCD_UPDATE_CHECK and SEGLCD_UPDATE_BLANK.
 *
 * Return 0 or a negative error. While the system is suspended, do nothing and return 0,
 * because resume will update the chip.
 */
int __seglcd_update(struct seglcd *lcd, unsigned int flags)
{
	bool initialises = lcd->state.init_state != SEGLCD_INITIALISED;
	int last_error = lcd->error;

	lockdep_assert_held(&lcd->lock);

	if (lcd->state.lifecycle != SEGLCD_RUNNING)
		return lcd->state.lifecycle == SEGLCD_SUSPENDED ? 0 : -ENODEV;

	/* After shutdown, a running watchdog could no longer replace the live picture. */
	lcd->failsafe = READ_ONCE(lcd->watchdog_expired) ||
			(lcd->animation == SEGLCD_ANIM_FINAL &&
			 READ_ONCE(lcd->watchdog.duration_ms));

	/* Unless the driver is stopping, animate only while the live picture is visible. */
	if (lcd->animation <= SEGLCD_ANIM_RUNNING)
		seglcd_set_animation(lcd, lcd->settings.enable && !lcd->failsafe ?
					  SEGLCD_ANIM_RUNNING : SEGLCD_ANIM_PAUSED);

	lcd->ctrl->fault[0] = '\0';
	lcd->error = seglcd_power_and_send(lcd, flags);

	if (lcd->backlight.device)
		seglcd_backlight_switch(&lcd->backlight,
					lcd->settings.enable && !(flags & SEGLCD_UPDATE_BLANK));

	if (lcd->error) {
		WRITE_ONCE(lcd->failed_updates, lcd->failed_updates + 1);
		seglcd_blink_stop(lcd);
	} else if (lcd->corruption_found) {
		lcd->corruption_found = false;
		seglcd_health_count_recovery(lcd);
	}

	if (seglcd_is_failing(lcd)) {
		seglcd_report_failure(lcd, flags, last_error);
	} else if (initialises || flags & SEGLCD_UPDATE_CHECK) {
		/*
		 * Only initialisation and the health check find out that a missing chip is
		 * back. After an error, the next update always initialises. So every
		 * outage ends here.
		 */
		seglcd_set_outage(lcd, false);
		seglcd_health_schedule(lcd);
	}

	return lcd->error;
}

/*
 * Update the chip now. If the update fails, the requested state is kept, and a retry sends
 * it later.
 *
 * @needed is a bitmap of the elements that the caller cares about, or NULL. A missing chip
 * only causes an error to be returned if one of those elements is on that chip.
 */
int seglcd_update(struct seglcd *lcd, const unsigned long *needed)
{
	int ret;

	ret = __seglcd_update(lcd, 0);
	if (ret || lcd->state.lifecycle != SEGLCD_RUNNING)
		return ret;

	if (lcd->ctrl->missing_err && needed &&
	    bitmap_intersects(needed, lcd->ctrl->missing, lcd->num_elements))
		return lcd->ctrl->missing_err;

	return 0;
}

/*
 * Lock the display so that a system call can change the requested state. On success, the
 * caller makes its change and then calls seglcd_change_commit().
 *
 * @error_seq is the value that seglcd_error_seq() returned before the task waited for any
 * lock. It shows whether an update has failed during the wait.
 */
int __seglcd_change_begin(struct seglcd *lcd, unsigned int error_seq)
{
	int ret;

	ret = seglcd_lock_for_syscall(&lcd->lock);
	if (ret)
		return ret;

	lcd->failed_during_wait = lcd->error && lcd->failed_updates != error_seq;

	return 0;
}

/*
 * Send the change with seglcd_update(), and unlock the display.
 *
 * If an update failed while this task was waiting for the lock, return that error without
 * accessing the bus, and leave the change for the retry to send. Without this shortcut,
 * every waiting task in turn would have to wait for a hung bus to time out.
 */
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed)
{
	int ret;

	if (lcd->failed_during_wait && lcd->state.lifecycle == SEGLCD_RUNNING)
		ret = lcd->error;
	else
		ret = seglcd_update(lcd, needed);

	mutex_unlock(&lcd->lock);

	return ret;
}

/* Update the chip from a work item. If the last update failed, leave the change to the retry. */
void seglcd_update_background(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	if (!lcd->error)
		__seglcd_update(lcd, 0);
}

/*
 * Queue an update, which will include all changes made before it runs. This function may
 * be called from any context.
 */
void seglcd_schedule_update(struct seglcd *lcd)
{
	WRITE_ONCE(lcd->update_ever_queued, true);
	queue_delayed_work(seglcd_wq, &lcd->update_work,
			   msecs_to_jiffies(SEGLCD_COALESCE_MS));
}

static void seglcd_update_work(struct work_struct *work)
{
	seglcd_update_background(container_of(work, struct seglcd, update_work.work));
}

/* Run the periodic health check, or retry during an outage. */
static void seglcd_check_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, check_work.work);

	guard(mutex)(&lcd->lock);

	if (lcd->refresh_ms || seglcd_is_failing(lcd))
		__seglcd_update(lcd, SEGLCD_UPDATE_CHECK);
}

/* Show or hide the blinking elements, when the chip cannot blink them by itself. */
static void seglcd_blink_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, blink_work.work);

	guard(mutex)(&lcd->lock);

	if (!lcd->blink_timer_on)
		return;

	seglcd_blink_toggle(lcd);
	__seglcd_update(lcd, 0);
}

/* Switch the flashing LEDs. Queuing the update limits the bus traffic of very fast flashing. */
static void seglcd_flash_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, flash_work.work);

	spin_lock_irq(&lcd->draw_lock);
	if (seglcd_flash_step(lcd))
		seglcd_schedule_update(lcd);
	spin_unlock_irq(&lcd->draw_lock);
}

void seglcd_update_init(struct seglcd *lcd)
{
	INIT_DELAYED_WORK(&lcd->update_work, seglcd_update_work);
	INIT_DELAYED_WORK(&lcd->check_work, seglcd_check_work);
	INIT_DELAYED_WORK(&lcd->blink_work, seglcd_blink_work);
	INIT_DELAYED_WORK(&lcd->flash_work, seglcd_flash_work);
}
