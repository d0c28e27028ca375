// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: making the chip match what is wanted
 *
 * Probe, resume, retry and an ordinary update are the same step. They differ
 * only in the state of the chip when it begins.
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
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/workqueue.h>

#include "core.h"
#include "state.h"

/* About one frame of the glass: changes closer than this share an update. */
#define SEGLCD_COALESCE_MS	20

/* Have the family talk to a powered chip, whose contents were @before. */
static int seglcd_send(struct seglcd *lcd, enum seglcd_contents before, unsigned int flags)
{
	struct seglcd_controller *ctrl = lcd->ctrl;
	struct seglcd_settings set = lcd->settings;
	const unsigned long *steady;
	int ret;

	if (before != SEGLCD_KNOWN) {
		/* The boot loader's picture stays up to the first transfer. */
		ret = before == SEGLCD_KEPT ? 0 : seglcd_power_reset(&lcd->power);
		if (ret) {
			strscpy(ctrl->fault, "cannot set reset-gpios", sizeof(ctrl->fault));
			return ret;
		}

		/* A start leaves the glass disabled. */
		ret = ctrl->ops->start(ctrl, &set);
		if (ret || flags & SEGLCD_BLANK)
			return ret;
	} else if (flags & SEGLCD_CHECK) {
		ret = ctrl->ops->check(ctrl);
		if (ret < 0)
			return ret;
		lcd->upset = ret;
	}

	if (flags & SEGLCD_BLANK)
		set.enable = false;
	seglcd_frame_compose(lcd);
	steady = seglcd_blink_prepare(lcd, &set);

	return ctrl->ops->update(ctrl, &set, lcd->lit, steady);
}

static int seglcd_power_and_send(struct seglcd *lcd, unsigned int flags)
{
	enum seglcd_contents before = lcd->state.contents;
	struct seglcd_controller *ctrl = lcd->ctrl;
	/* As it is for nearly every update, which then changes nothing in the state */
	bool driving = before == SEGLCD_KNOWN && lcd->state.may_drive;
	enum seglcd_event outcome;
	int ret;

	if (!driving && (lcd->settings.enable || before != SEGLCD_KNOWN)) {
		ret = seglcd_power_event(&lcd->power, &lcd->state, SEGLCD_DRIVE);
		if (ret) {
			strscpy(ctrl->fault, "cannot enable supplies and clock",
				sizeof(ctrl->fault));
			return ret;
		}
	}

	ret = seglcd_send(lcd, before, flags);
	if (ret)
		outcome = SEGLCD_FAILED;
	else if (lcd->settings.enable || ctrl->missing_err)
		outcome = SEGLCD_SENT;
	else
		outcome = SEGLCD_DISABLED;

	if (!driving || outcome != SEGLCD_SENT)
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

	/* Blanking the display after a failed probe must not be logged as a recovery. */
	if (!outage && lcd->motion != SEGLCD_FINAL && __ratelimit(&lcd->log_limit))
		dev_info(lcd->dev, "bus recovered\n");
}

/* An outage is logged once, and further writes do not put off its retry. */
static void seglcd_report_failure(struct seglcd *lcd, unsigned int flags, int last_error)
{
	bool is_new = lcd->error ? !last_error : *lcd->ctrl->fault;

	if (lcd->state.in_use && (lcd->error || is_new))
		seglcd_health_count_error(lcd);
	if (is_new)
		seglcd_health_log_error(lcd, lcd->error ?: lcd->ctrl->missing_err);
	if (is_new || flags & SEGLCD_CHECK)
		seglcd_health_retry(lcd, !is_new);

	seglcd_set_outage(lcd, true);
}

/* One attempt, with SEGLCD_CHECK or SEGLCD_BLANK, and all that follows from it. */
int __seglcd_update(struct seglcd *lcd, unsigned int flags)
{
	bool starts = lcd->state.contents != SEGLCD_KNOWN;
	int last_error = lcd->error;

	lockdep_assert_held(&lcd->lock);

	if (lcd->state.life != SEGLCD_RUNNING)
		return lcd->state.life == SEGLCD_ASLEEP ? 0 : -ENODEV;

	if (lcd->motion <= SEGLCD_MOVING)
		seglcd_set_motion(lcd, lcd->settings.enable ? SEGLCD_MOVING : SEGLCD_PAUSED);

	lcd->ctrl->fault[0] = '\0';
	lcd->error = seglcd_power_and_send(lcd, flags);

	if (lcd->backlight.device)
		seglcd_backlight_switch(&lcd->backlight,
					lcd->settings.enable && !(flags & SEGLCD_BLANK));

	if (lcd->error) {
		WRITE_ONCE(lcd->failures, lcd->failures + 1);
		seglcd_blink_stop(lcd);
	} else if (lcd->upset) {
		lcd->upset = false;
		seglcd_health_count_recovery(lcd);
	}

	if (seglcd_is_failing(lcd)) {
		seglcd_report_failure(lcd, flags, last_error);
	} else if (starts || flags & SEGLCD_CHECK) {
		/*
		 * No other update can end an outage: an error forces a restart,
		 * and only a restart or a check looks for missing chips.
		 */
		seglcd_set_outage(lcd, false);
		seglcd_health_schedule(lcd);
	}

	return lcd->error;
}

/*
 * Update now. On failure, what is wanted is kept and retried. If a chip of a
 * cascade is missing, that fails only those who have @needed elements on it.
 */
int seglcd_update(struct seglcd *lcd, const unsigned long *needed)
{
	int ret;

	ret = __seglcd_update(lcd, 0);
	if (ret || lcd->state.life != SEGLCD_RUNNING)
		return ret;

	if (lcd->ctrl->missing_err && needed &&
	    bitmap_intersects(needed, lcd->ctrl->missing, lcd->num_elements))
		return lcd->ctrl->missing_err;

	return 0;
}

/*
 * Lock the display for a user's change, which seglcd_change_commit() ends. The
 * task has been waiting since it got @error_seq from seglcd_error_seq().
 */
int __seglcd_change_begin(struct seglcd *lcd, unsigned int error_seq)
{
	int ret;

	ret = seglcd_lock_user(&lcd->lock);
	if (ret)
		return ret;

	lcd->shares_error = lcd->error && lcd->failures != error_seq;

	return 0;
}

/*
 * Send the change as seglcd_update() does, and unlock the display. Tasks that
 * queued up behind a failed update get its error and leave their change to the
 * retry; otherwise each would wait for a hung bus in turn.
 */
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed)
{
	int ret;

	if (lcd->shares_error && lcd->state.life == SEGLCD_RUNNING)
		ret = lcd->error;
	else
		ret = seglcd_update(lcd, needed);

	mutex_unlock(&lcd->lock);

	return ret;
}

/* Update from a work item. During an outage, leave the change to the next retry. */
void seglcd_update_background(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	if (!lcd->error)
		__seglcd_update(lcd, 0);
}

/* Queue an update, which takes along all changes until it runs. Any context. */
void seglcd_schedule_update(struct seglcd *lcd)
{
	WRITE_ONCE(lcd->changed, true);
	queue_delayed_work(seglcd_wq, &lcd->update_work,
			   msecs_to_jiffies(SEGLCD_COALESCE_MS));
}

static void seglcd_update_work(struct work_struct *work)
{
	seglcd_update_background(container_of(work, struct seglcd, update_work.work));
}

static void seglcd_check_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, check_work.work);

	guard(mutex)(&lcd->lock);

	if (lcd->refresh_ms || seglcd_is_failing(lcd))
		__seglcd_update(lcd, SEGLCD_CHECK);
}

static void seglcd_blink_work(struct work_struct *work)
{
	struct seglcd *lcd = container_of(work, struct seglcd, blink_work.work);

	guard(mutex)(&lcd->lock);

	if (!lcd->blinking)
		return;

	seglcd_blink_toggle(lcd);
	__seglcd_update(lcd, 0);
}

void seglcd_update_init(struct seglcd *lcd)
{
	INIT_DELAYED_WORK(&lcd->update_work, seglcd_update_work);
	INIT_DELAYED_WORK(&lcd->check_work, seglcd_check_work);
	INIT_DELAYED_WORK(&lcd->blink_work, seglcd_blink_work);
}
