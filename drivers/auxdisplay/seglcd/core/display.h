/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: a display
 *
 * Text, LEDs and sysfs only ever change what is wanted. seglcd_update() alone
 * makes the chip match it.
 */
#ifndef _SEGLCD_DISPLAY_H
#define _SEGLCD_DISPLAY_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/ratelimit_types.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "backlight.h"
#include "controller.h"
#include "motion.h"
#include "power.h"
#include "state.h"
#include "wait.h"

struct device;
struct fwnode_handle;

/**
 * struct seglcd - a display
 * @ref: open files keep this alive after unbind
 * @dev: the controller's device; not valid after unbind
 * @ctrl: the family's side; likewise
 * @fwnode: its glass and settings; likewise
 * @label: the display's name
 * @num_elements: bits in each frame
 * @words: and the words that hold them
 * @probed: probe has succeeded
 * @keep: leave the boot loader's picture until something changes
 * @retain_suspended: stay lit through suspend; needs no lock
 * @retain_shutdown: stay lit at reboot, halt and power-off; likewise
 * @changed: an update has been scheduled at some time; needs no lock
 * @update_work: sends changes that nobody waits for
 * @check_work: the health check, which is also the retry after a failure
 * @blink_work: blinks parts where the chip cannot
 * @content_lock: protects @content and @layers, from any context
 * @content: the elements that LEDs light
 * @layers: a struct seglcd_layer for each line's text
 * @lock: protects all that follows, and the chip. A line's lock nests inside.
 * @state: what is known of the chip
 * @power: supplies, clock and reset pin
 * @backlight: follows the setting "enable"
 * @settings: as the user wants them
 * @overlay: elements lit on top of text and LEDs
 * @blink_elements: elements picked to blink one by one
 * @blink_digits: elements picked to blink through their digit
 * @lit: scratch frame
 * @steady: scratch frame
 * @motion: what text may do
 * @motion_notifier: called with each new @motion
 * @blinking: @blink_work is running
 * @dark: it is in the phase that hides the parts
 * @blink_edge: when that phase ends, in jiffies
 * @refresh_ms: period of the health check, or 0
 * @error: the result of the last update
 * @failures: counts failed updates; may be read without the lock
 * @shares_error: the task that holds the lock has waited for a failed update
 * @outage: the last update did not reach every chip; may be read without the lock
 * @upset: the health check has found a change, which is not yet repaired
 * @backoff_ms: the last pause before a retry
 * @recoveries: upsets repaired
 * @bus_errors: failed transfers
 * @log_limit: bounds what a faulty chip can write to the log
 * @frames: storage for each frame above, and for the controller's
 */
struct seglcd {
	struct kref ref;
	struct device *dev;
	struct seglcd_controller *ctrl;
	const struct fwnode_handle *fwnode;
	const char *label;
	unsigned int num_elements;
	unsigned int words;
	bool probed;
	bool keep;
	bool retain_suspended;
	bool retain_shutdown;
	bool changed;
	struct delayed_work update_work;
	struct delayed_work check_work;
	struct delayed_work blink_work;

	spinlock_t content_lock; /* see above */
	unsigned long *content;
	struct list_head layers;

	struct mutex lock; /* see above */
	struct seglcd_state state;
	struct seglcd_power power;
	struct seglcd_backlight backlight;
	struct seglcd_settings settings;
	unsigned long *overlay;
	unsigned long *blink_elements;
	unsigned long *blink_digits;
	unsigned long *lit;
	unsigned long *steady;
	enum seglcd_motion motion;
	struct raw_notifier_head motion_notifier;
	bool blinking;
	bool dark;
	unsigned long blink_edge;
	unsigned int refresh_ms;
	int error;
	unsigned int failures;
	bool shares_error;
	bool outage;
	bool upset;
	unsigned int backoff_ms;
	unsigned int recoveries;
	unsigned int bus_errors;
	struct ratelimit_state log_limit;

	unsigned long frames[];
};

/* Is a retry to come? Needs the lock, and the device to be bound. */
static inline bool seglcd_is_failing(const struct seglcd *lcd)
{
	return lcd->error || lcd->ctrl->missing_err;
}

/* Is the boot loader's picture on show, with no change waiting? Needs no lock. */
static inline bool seglcd_keeps_boot_picture(const struct seglcd *lcd)
{
	return READ_ONCE(lcd->state.contents) == SEGLCD_KEPT && !READ_ONCE(lcd->changed);
}

struct seglcd *seglcd_alloc(struct device *dev, struct seglcd_controller *ctrl);
void seglcd_put(struct seglcd *lcd);
void seglcd_set_motion(struct seglcd *lcd, enum seglcd_motion motion);

#endif /* _SEGLCD_DISPLAY_H */
