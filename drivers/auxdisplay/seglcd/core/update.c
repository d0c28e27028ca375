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
#include <linux/errno.h>
#include <linux/jiffies.h>
#include <linux/lockdep.h>
#include <linux/mutex.h>
#include <linux/string.h>
#include <linux/workqueue.h>

#include "blink.h"
#include "display.h"
#include "frame.h"
#include "health.h"
#include "power.h"
#include "state.h"
#include "update.h"

/* About one frame of the glass: changes closer than this share an update. */
#define SEGLCD_COALESCE_MS	20

/* Have the family talk to a powered chip, which was in the state @before. */
static int seglcd_send(struct seglcd *lcd, enum seglcd_state before,
		       unsigned int flags, bool *upset)
{
	struct seglcd_controller *ctrl = lcd->ctrl;
	struct seglcd_settings set = lcd->settings;
	const unsigned long *steady;
	int ret = 0;

	if (!seglcd_state_is(before, SEGLCD_KNOWN)) {
		/* The boot loader's picture stays up to the first transfer. */
		if (before != SEGLCD_KEPT)
			seglcd_power_reset(&lcd->power);

		/* A start leaves the glass disabled. */
		ret = ctrl->ops->start(ctrl, &set);
		if (flags & SEGLCD_BLANK)
			return ret;
	} else if (flags & SEGLCD_CHECK) {
		ret = ctrl->ops->check(ctrl);
		*upset = ret > 0;
	}
	if (ret < 0)
		return ret;

	if (flags & SEGLCD_BLANK)
		set.enable = false;
	seglcd_frame_compose(lcd);
	steady = seglcd_blink_prepare(lcd, &set);

	return ctrl->ops->update(ctrl, &set, lcd->lit, steady);
}

static enum seglcd_event seglcd_outcome(struct seglcd *lcd, int err, bool upset)
{
	if (err)
		return upset ? SEGLCD_REPAIR_FAILED : SEGLCD_FAILED;
	if (lcd->ctrl->missing_err)
		return SEGLCD_SENT_IN_PART;

	/* Only now is it certain that the glass can do without its clock. */
	if (!lcd->settings.enable && !(lcd->ctrl->flags & SEGLCD_NEEDS_CLOCK))
		return SEGLCD_SENT_DISABLED;

	return SEGLCD_SENT;
}

/* An outage gets one line, and further writes do not put off its retry. */
static void seglcd_report(struct seglcd *lcd, enum seglcd_state before,
			  unsigned int flags, int err)
{
	bool failing = seglcd_state_is(before, SEGLCD_FAILING);
	bool fresh = err ? !failing || before == SEGLCD_PARTIAL : *lcd->ctrl->fault;

	if (lcd->state != SEGLCD_NO_POWER && (err || fresh))
		seglcd_health_count_error(lcd);
	if (fresh)
		seglcd_health_log_error(lcd, err ?: lcd->ctrl->missing_err);
	if (fresh || flags & SEGLCD_CHECK)
		seglcd_health_retry(lcd, failing && !fresh);
}

/* One attempt, with SEGLCD_CHECK or SEGLCD_BLANK, and all that follows from it. */
int __seglcd_update(struct seglcd *lcd, unsigned int flags)
{
	enum seglcd_state before = lcd->state;
	bool upset = before == SEGLCD_UPSET;
	int ret = 0;

	lockdep_assert_held(&lcd->lock);

	if (seglcd_state_is(before, SEGLCD_SLEEPS | SEGLCD_ENDED))
		return seglcd_state_is(before, SEGLCD_ENDED) ? -ENODEV : 0;

	if (lcd->motion <= SEGLCD_MOVING)
		seglcd_set_motion(lcd, lcd->settings.enable ? SEGLCD_MOVING : SEGLCD_PAUSED);

	lcd->ctrl->fault[0] = '\0';
	if (before != SEGLCD_STANDBY || lcd->settings.enable)
		ret = seglcd_state_move(&lcd->state, &lcd->power, SEGLCD_NEEDED);
	if (ret)
		strscpy(lcd->ctrl->fault, "cannot enable supplies and clock",
			sizeof(lcd->ctrl->fault));
	else
		ret = seglcd_send(lcd, before, flags, &upset);

	seglcd_state_move(&lcd->state, &lcd->power, seglcd_outcome(lcd, ret, upset));

	if (ret)
		seglcd_blink_stop(lcd);
	else if (upset)
		seglcd_health_count_recovery(lcd);

	if (seglcd_state_is(lcd->state, SEGLCD_FAILING))
		seglcd_report(lcd, before, flags, ret);
	else if (flags & SEGLCD_CHECK || !seglcd_state_is(before, SEGLCD_KNOWN))
		seglcd_health_schedule(lcd);

	return ret;
}

/*
 * Update now. On failure, what is wanted is kept and retried. If a chip of a
 * cascade is missing, that fails only those who have @needed elements on it.
 */
int seglcd_update(struct seglcd *lcd, const unsigned long *needed)
{
	int ret = __seglcd_update(lcd, 0);

	if (!ret && lcd->state == SEGLCD_PARTIAL && needed &&
	    bitmap_intersects(needed, lcd->ctrl->missing, lcd->num_elements))
		return lcd->ctrl->missing_err;

	return ret;
}

/* Lock the display for a user's change, which seglcd_change_commit() ends. */
int seglcd_change_begin(struct seglcd *lcd)
{
	return seglcd_lock(lcd);
}

/* Send the change as seglcd_update() does, and unlock the display. */
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed)
{
	int ret = seglcd_update(lcd, needed);

	mutex_unlock(&lcd->lock);

	return ret;
}

/* Update from a work item. During an outage, leave the change to the next retry. */
void seglcd_update_background(struct seglcd *lcd)
{
	guard(mutex)(&lcd->lock);

	if (seglcd_state_is(lcd->state, SEGLCD_KNOWN) ||
	    !seglcd_state_is(lcd->state, SEGLCD_FAILING))
		__seglcd_update(lcd, 0);
}

/* Queue an update, which takes along all changes until it runs. Any context. */
void seglcd_schedule_update(struct seglcd *lcd)
{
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

	if (lcd->refresh_ms || seglcd_state_is(lcd->state, SEGLCD_FAILING))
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
