/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: the display, as the core and its front ends see it
 *
 * Text, LEDs and sysfs only change the wanted state in struct seglcd. Only
 * seglcd_update() talks to the chip, and makes it match that state.
 */
#ifndef _SEGLCD_CORE_H
#define _SEGLCD_CORE_H

#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/ratelimit_types.h>
#include <linux/spinlock.h>
#include <linux/sysfs.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "seglcd.h"
#include "state.h"

struct backlight_device;
struct clk;
struct device;
struct fwnode_handle;
struct gpio_desc;
struct regulator;
struct seglcd;
struct seglcd_settings;

/**
 * enum seglcd_motion - what text that does not fit may do
 * @SEGLCD_PAUSED: wait, as nobody sees it
 * @SEGLCD_MOVING: scroll
 * @SEGLCD_FROZEN: stay on show where it is
 * @SEGLCD_FINAL: stay on show for good
 */
enum seglcd_motion {
	SEGLCD_PAUSED,
	SEGLCD_MOVING,
	SEGLCD_FROZEN,
	SEGLCD_FINAL,
};

#define seglcd_wq	system_power_efficient_wq

/*
 * Take a lock that may be held across a transfer, on behalf of user space. A
 * hung bus must not keep the task from being killed or frozen. Any other signal
 * restarts the system call, so that programs never see EINTR.
 */
static inline int seglcd_lock_user(struct mutex *lock)
{
	return mutex_lock_interruptible(lock) ? -ERESTARTNOINTR : 0;
}

/* backlight.c */

/**
 * struct seglcd_backlight - a display's backlight
 * @device: NULL if firmware names none
 * @known: @on holds
 * @on: what it was last switched to
 */
struct seglcd_backlight {
	struct backlight_device *device;
	bool known;
	bool on;
};

int seglcd_backlight_get(struct device *dev, struct seglcd_backlight *light);
void seglcd_backlight_switch(struct seglcd_backlight *light, bool on);

/* power.c */

/**
 * struct seglcd_power - what the chip needs to run; each part is optional
 * @dev: the controller's device
 * @vdd: logic supply
 * @vlcd: supply of the glass
 * @clk: external clock
 * @reset: reset pin
 * @on: which of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD we have enabled
 * @clock_sleeps: the clock has been seen to stop in suspend, though enabled
 */
struct seglcd_power {
	struct device *dev;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct clk *clk;
	struct gpio_desc *reset;
	unsigned int on;
	bool clock_sleeps;
};

int seglcd_power_get(struct device *dev, struct seglcd_power *power, struct seglcd_state *state,
		     bool running);
int seglcd_power_event(struct seglcd_power *power, struct seglcd_state *state,
		       enum seglcd_event event);
void seglcd_power_release(struct seglcd_power *power, struct seglcd_state *state);
void seglcd_power_drop_clock(struct seglcd_power *power);
void seglcd_power_resync(struct seglcd_power *power, struct seglcd_state *state);
int seglcd_power_reset(struct seglcd_power *power);
void seglcd_power_settle(void);

/* display.c */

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
 * @layers: a struct seglcd_layer for each line's text. Changing the list takes
 *	both locks, so either is enough to walk it.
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

/* frame.c */

/**
 * struct seglcd_layer - what one line lights
 * @node: place among the display's layers
 * @lit: the elements that the line lights
 * @set_motion: optional; called with the display's lock held when the layer is
 *	added, and whenever the display's motion changes
 *
 * Symbols share elements with LEDs and with other lines, so each line has a
 * layer of its own. An element is lit while any of them wants it.
 */
struct seglcd_layer {
	struct list_head node;
	unsigned long *lit;
	void (*set_motion)(struct seglcd_layer *layer, enum seglcd_motion motion);
};

void seglcd_layer_add(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_remove(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_paint(struct seglcd *lcd, struct seglcd_layer *layer, const unsigned long *lit);
void seglcd_set_motion(struct seglcd *lcd, enum seglcd_motion motion);
bool seglcd_frame_fill(struct seglcd *lcd, const u16 *elements, unsigned int count,
		       unsigned int first, unsigned int end);
void seglcd_frame_compose(struct seglcd *lcd);

/* update.c */

/* Look for changes made behind our back, and for chips that have returned. */
#define SEGLCD_CHECK	BIT(0)
/* Disable the glass, whatever the settings say. */
#define SEGLCD_BLANK	BIT(1)

/* With the display's lock held */
int __seglcd_update(struct seglcd *lcd, unsigned int flags);
int seglcd_update(struct seglcd *lcd, const unsigned long *needed);

/* Without it */
int __seglcd_change_begin(struct seglcd *lcd, unsigned int error_seq);
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed);
void seglcd_update_init(struct seglcd *lcd);
void seglcd_update_background(struct seglcd *lcd);
void seglcd_schedule_update(struct seglcd *lcd);

/*
 * Return the count of failed updates. A writer samples it before sleeping, so
 * that it can report a failure that happened while it waited.
 */
static inline unsigned int seglcd_error_seq(const struct seglcd *lcd)
{
	return READ_ONCE(lcd->failures);
}

static inline int seglcd_change_begin(struct seglcd *lcd)
{
	return __seglcd_change_begin(lcd, seglcd_error_seq(lcd));
}

/* blink.c */
const unsigned long *seglcd_blink_prepare(struct seglcd *lcd, struct seglcd_settings *set);
void seglcd_blink_toggle(struct seglcd *lcd);
void seglcd_blink_stop(struct seglcd *lcd);

/* handover.c */
void seglcd_handover_leave(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_take(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_exit(void);

/* health.c */
void seglcd_health_schedule(struct seglcd *lcd);
void seglcd_health_retry(struct seglcd *lcd, bool again);
void seglcd_health_count_error(struct seglcd *lcd);
void seglcd_health_log_error(struct seglcd *lcd, int err);
void seglcd_health_count_recovery(struct seglcd *lcd);

/* settings.c */
int seglcd_settings_read(struct seglcd *lcd);
bool seglcd_frame_rate_is_settable(const struct seglcd *lcd);
bool seglcd_offers_frame_rate(const struct seglcd *lcd, u32 hz);
struct seglcd_rates seglcd_get_rates(const struct seglcd *lcd);

/* sleep.c */
void seglcd_sleep(struct seglcd *lcd, enum seglcd_event event, enum seglcd_motion motion,
		  bool lit);
int seglcd_sleep_verify(struct seglcd *lcd);
void seglcd_wake(struct seglcd *lcd, bool hibernated);

/* leds.c */
int seglcd_led_register(struct seglcd *lcd, const struct seglcd_panel_led *wiring);

/* sysfs-*.c */
extern const struct attribute_group seglcd_settings_group;
extern const struct attribute_group seglcd_element_group;
extern const struct attribute_group seglcd_status_group;

/*
 * The front end, which puts text on the lines: basic.c, or the text engine in
 * text/. Only the text engine has character devices. Only probe.c calls these
 * functions, and unbind undoes them.
 */
int seglcd_line_register(struct seglcd *lcd, const struct seglcd_panel_line *wiring);
int seglcd_chardevs_register(struct seglcd *lcd);

#endif /* _SEGLCD_CORE_H */
