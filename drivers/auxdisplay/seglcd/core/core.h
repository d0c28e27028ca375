/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: struct seglcd, and the functions that the core's files share
 *
 * The front end (basic.c, or the text engine in text/) turns text into lit segments. The
 * front end, the LEDs and the sysfs files never access the chip. They only change the
 * requested state in struct seglcd. An "update" (update.c) then makes the chip match that
 * state.
 *
 * - The glass is the LCD panel. A display is a controller chip together with its glass.
 * - An element is one area of the glass that can be lit. A frame buffer is a bitmap with
 *   one bit for each element.
 * - A line is a row of digits on the glass.
 * - An LED is an icon or a bar graph on the glass that is exposed as an LED class device.
 * - Several chips may drive one glass. If only some stop answering, those are "missing".
 * - The health check is a periodic update that repairs corruption of the chip's contents.
 */
#ifndef _SEGLCD_CORE_H
#define _SEGLCD_CORE_H

#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/leds.h>
#include <linux/mutex.h>
#include <linux/ratelimit_types.h>
#include <linux/spinlock.h>
#include <linux/sysfs.h>
#include <linux/timekeeping.h>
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
 * enum seglcd_animation - whether the timers for scrolling, blinking and flashing may run
 * @SEGLCD_ANIM_PAUSED: stopped, because the sysfs setting "enable" is 0 or the watchdog
 *	has expired
 * @SEGLCD_ANIM_RUNNING: the timers may run
 * @SEGLCD_ANIM_FROZEN: stopped for suspend; the picture may stay visible
 * @SEGLCD_ANIM_FINAL: stopped for shutdown, power-off or unbind; the picture may stay
 *	visible indefinitely
 *
 * The order matters: the code uses "<= SEGLCD_ANIM_RUNNING" to exclude the last two.
 */
enum seglcd_animation {
	SEGLCD_ANIM_PAUSED,
	SEGLCD_ANIM_RUNNING,
	SEGLCD_ANIM_FROZEN,
	SEGLCD_ANIM_FINAL,
};

/* The workqueue for updates, health checks, blinking and scrolling */
#define seglcd_wq	system_power_efficient_wq

/*
 * Lock a mutex that may be held during a bus transfer, on behalf of a system call. Return
 * 0, or -ERESTARTNOINTR if a signal arrived.
 *
 * The wait is interruptible, so that the task can be killed or frozen even if the bus
 * hangs. If the task survives the signal, -ERESTARTNOINTR makes the kernel restart the
 * system call, so programs never see EINTR.
 */
static inline int seglcd_lock_for_syscall(struct mutex *lock)
{
	return mutex_lock_interruptible(lock) ? -ERESTARTNOINTR : 0;
}

/* backlight.c */

/**
 * struct seglcd_backlight - a display's backlight
 * @device: the backlight, or NULL if the firmware node names no backlight
 * @on_is_valid: false if the backlight's real state is unknown, so @on must be ignored
 * @on: whether the driver last switched the backlight on or off
 */
struct seglcd_backlight {
	struct backlight_device *device;
	bool on_is_valid;
	bool on;
};

int seglcd_backlight_get(struct device *dev, struct seglcd_backlight *light);
void seglcd_backlight_switch(struct seglcd_backlight *light, bool on);

/* power.c */

/**
 * struct seglcd_power - the chip's supplies, clock and reset pin, which are all optional
 * @dev: the controller's device
 * @vdd: logic supply, or NULL
 * @vlcd: supply for driving the glass, or NULL
 * @clk: external clock, or NULL
 * @reset: reset pin, or NULL
 * @vdd_off_ms: time to wait after disabling @vdd
 * @on: which of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD the driver has enabled
 * @clock_stops_in_suspend: during an earlier suspend, the clock stopped although the
 *	driver had enabled it
 */
struct seglcd_power {
	struct device *dev;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct clk *clk;
	struct gpio_desc *reset;
	unsigned int vdd_off_ms;
	unsigned int on;
	bool clock_stops_in_suspend;
};

int seglcd_power_get(struct device *dev, struct seglcd_power *power, struct seglcd_state *state,
		     bool keep_running);
int seglcd_power_event(struct seglcd_power *power, struct seglcd_state *state,
		       enum seglcd_event event);
void seglcd_power_release(struct seglcd_power *power, struct seglcd_state *state);
void seglcd_power_force_clock_off(struct seglcd_power *power);
void seglcd_power_resync(struct seglcd_power *power, struct seglcd_state *state);
int seglcd_power_reset(struct seglcd_power *power);
void seglcd_power_wait_ready(void);

/* timeout.c */

/**
 * struct seglcd_timeout - a deadline that each write postpones
 * @duration_ms: time from the latest write until the deadline, or 0 for never
 * @last_write: time of the latest write, on the boot-time clock, which includes suspend
 * @work: runs at or before the deadline, and checks whether the deadline has passed
 */
struct seglcd_timeout {
	unsigned int duration_ms;
	ktime_t last_write;
	struct delayed_work work;
};

/* Record the current time as the time of the latest write. */
static inline void seglcd_timeout_restart(struct seglcd_timeout *timeout)
{
	/*
	 * Without a timeout, the time is needed only if the user sets a timeout later.
	 * The cheaper coarse clock is good enough for that.
	 */
	if (timeout->duration_ms)
		timeout->last_write = ktime_get_boottime();
	else
		timeout->last_write = ktime_get_coarse_boottime();
}

void seglcd_timeout_schedule(struct seglcd_timeout *timeout, u32 remaining_ms);
bool seglcd_timeout_check(struct seglcd_timeout *timeout);

/* display.c */

/**
 * struct seglcd - a display
 * @ref: reference count; open files keep this structure allocated after unbind
 * @dev: the controller's device; not valid after unbind
 * @ctrl: the controller driver's description of the chip; not valid after unbind
 * @fwnode: firmware node with the glass's wiring and the settings; not valid after unbind
 * @label: the display's name
 * @num_elements: number of bits in each frame buffer
 * @num_words: number of longs in each frame buffer
 * @probed: probe has succeeded
 * @keep_boot_picture: leave the boot loader's picture on the glass until the first change
 * @retain_suspended: keep the glass lit during suspend; needs no lock
 * @retain_shutdown: keep the glass lit after reboot, halt and power-off; needs no lock
 * @update_ever_queued: set for good by the first seglcd_schedule_update(); needs no lock
 * @update_work: runs the update that seglcd_schedule_update() requests
 * @check_work: runs the health check, and also the retry after a failed update
 * @blink_work: the blink timer, for blinking that the chip cannot do by itself
 * @flash_work: the timer for flashing LEDs
 * @failsafe_picture: frame buffer that is shown while the watchdog is expired; set at probe
 * @draw_lock: protects the members from here to @layers; may be taken in any context
 * @watchdog: the display watchdog's deadline; its duration is 0 while it is stopped
 * @watchdog_expired: the watchdog's deadline has passed; may be read without a lock
 * @flashing_leds: list of the struct seglcd_led that are flashing
 * @flash_start_ms: the time (jiffies in ms) from which all flashing LEDs count their periods
 * @flash_due_ms: the time at which the next flashing LED changes
 * @led_elements: frame buffer of the elements that LEDs light
 * @layers: list with one struct seglcd_layer for each line. Changing the list requires
 *	both @lock and @draw_lock, so either lock is enough to read the list.
 * @lock: protects all the members below, and access to the chip. The text engine's lock
 *	for each line nests inside this lock.
 * @state: what the driver knows about the chip
 * @power: supplies, clock and reset pin
 * @backlight: the backlight, which follows the "enable" setting
 * @settings: the requested settings
 * @sysfs_elements: frame buffer of the elements lit through the sysfs file "segments"
 * @blink_elements: frame buffer of the elements in the sysfs file "blink_segments"
 * @blink_digits: frame buffer with all elements of the digits, on any line, that are
 *	selected in a sysfs file "blink_digits"
 * @lit: scratch frame buffer, in which an update combines all the lit elements
 * @steady: scratch frame buffer, which holds @lit without the blinking elements
 * @failsafe: the latest update used the fail-safe picture
 * @animation: whether text may scroll, and whether the timers may blink and flash elements.
 *	Changing it also requires @draw_lock, so either lock is enough to read it.
 * @blink_timer_on: @blink_work is active
 * @blink_hidden: the blink timer is in the phase that hides the blinking elements
 * @blink_phase_end: when the current blink phase ends, in jiffies
 * @refresh_ms: period of the health check, or 0 if the health check is off
 * @error: result of the last update: 0 or a negative error
 * @failed_updates: number of failed updates; may be read without the lock
 * @failed_during_wait: an update failed while the current holder of @lock was queuing for
 *	a lock, so seglcd_change_commit() returns @error without using the bus
 * @outage: seglcd_is_failing() as of the last update, saved so that the sysfs file
 *	"bus_ok" can read it without the lock
 * @corruption_found: the health check has found corruption, which is not yet repaired
 * @backoff_ms: the most recent delay before a retry
 * @recoveries: number of times that corruption was repaired
 * @bus_errors: number of failed transfers
 * @log_limit: rate limit for log messages about a faulty chip
 * @bitmaps: storage for the frame buffers above, and for ctrl->missing
 */
struct seglcd {
	struct kref ref;
	struct device *dev;
	struct seglcd_controller *ctrl;
	const struct fwnode_handle *fwnode;
	const char *label;
	unsigned int num_elements;
	unsigned int num_words;
	bool probed;
	bool keep_boot_picture;
	bool retain_suspended;
	bool retain_shutdown;
	bool update_ever_queued;
	struct delayed_work update_work;
	struct delayed_work check_work;
	struct delayed_work blink_work;
	struct delayed_work flash_work;
	unsigned long *failsafe_picture;

	spinlock_t draw_lock; /* protects the members down to layers */
	struct seglcd_timeout watchdog;
	bool watchdog_expired;
	struct list_head flashing_leds;
	u64 flash_start_ms;
	u64 flash_due_ms;
	unsigned long *led_elements;
	struct list_head layers;

	struct mutex lock; /* protects the members below, and the chip */
	struct seglcd_state state;
	struct seglcd_power power;
	struct seglcd_backlight backlight;
	struct seglcd_settings settings;
	unsigned long *sysfs_elements;
	unsigned long *blink_elements;
	unsigned long *blink_digits;
	unsigned long *lit;
	unsigned long *steady;
	bool failsafe;
	enum seglcd_animation animation;
	bool blink_timer_on;
	bool blink_hidden;
	unsigned long blink_phase_end;
	unsigned int refresh_ms;
	int error;
	unsigned int failed_updates;
	bool failed_during_wait;
	bool outage;
	bool corruption_found;
	unsigned int backoff_ms;
	unsigned int recoveries;
	unsigned int bus_errors;
	struct ratelimit_state log_limit;

	unsigned long bitmaps[];
};

/*
 * Return whether the last update failed or a chip is missing. In both cases, a retry will
 * follow. The caller must hold lcd->lock, and the driver must still be bound.
 */
static inline bool seglcd_is_failing(const struct seglcd *lcd)
{
	return lcd->error || lcd->ctrl->missing_err;
}

/*
 * Return whether the glass still shows the boot loader's picture, and nothing has yet
 * asked to replace it. This needs no lock.
 */
static inline bool seglcd_shows_boot_picture(const struct seglcd *lcd)
{
	return READ_ONCE(lcd->state.init_state) == SEGLCD_BOOT_PICTURE &&
	       !READ_ONCE(lcd->update_ever_queued) && !READ_ONCE(lcd->watchdog_expired);
}

struct seglcd *seglcd_alloc(struct device *dev, struct seglcd_controller *ctrl);
void seglcd_put(struct seglcd *lcd);

/* compose.c */

/**
 * struct seglcd_layer - the elements that one line's text lights
 * @node: entry in the display's list of layers
 * @lit: frame buffer of those elements
 * @set_animation: optional; the core calls this, with the display's lock held, to pass
 *	lcd->animation to the line when the layer is added and after each change
 *
 * Two lines, or a line and an LED, may share an element, such as a "kWh" symbol. So each
 * line draws into its own layer, and an element is lit while any layer or LED lights it.
 */
struct seglcd_layer {
	struct list_head node;
	unsigned long *lit;
	void (*set_animation)(struct seglcd_layer *layer, enum seglcd_animation animation);
};

void seglcd_layer_add(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_remove(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_paint(struct seglcd *lcd, struct seglcd_layer *layer, const unsigned long *lit);
void seglcd_set_animation(struct seglcd *lcd, enum seglcd_animation animation);
void seglcd_compose(struct seglcd *lcd);

/* update.c */

/* Flag for __seglcd_update(): run the health check, and see if missing chips are back. */
#define SEGLCD_UPDATE_CHECK	BIT(0)
/* Flag for __seglcd_update(): disable the glass, even if the "enable" setting is on. */
#define SEGLCD_UPDATE_BLANK	BIT(1)

/* Call these with lcd->lock held. seglcd_change_commit() releases the lock. */
int __seglcd_update(struct seglcd *lcd, unsigned int flags);
int seglcd_update(struct seglcd *lcd, const unsigned long *needed);
int seglcd_change_commit(struct seglcd *lcd, const unsigned long *needed);

/* Call these without lcd->lock. */
int __seglcd_change_begin(struct seglcd *lcd, unsigned int error_seq);
void seglcd_update_init(struct seglcd *lcd);
void seglcd_update_background(struct seglcd *lcd);
void seglcd_schedule_update(struct seglcd *lcd);

/*
 * Return the count of failed updates. A system call that takes another lock before
 * lcd->lock reads the count first, and later passes it to __seglcd_change_begin(). If the
 * count has changed by then, an update failed while the task was queuing for the locks.
 */
static inline unsigned int seglcd_error_seq(const struct seglcd *lcd)
{
	return READ_ONCE(lcd->failed_updates);
}

/* Lock the display for a change, in a system call for which lcd->lock is the first lock. */
static inline int seglcd_change_begin(struct seglcd *lcd)
{
	return __seglcd_change_begin(lcd, seglcd_error_seq(lcd));
}

/* blink.c */
const unsigned long *seglcd_blink_prepare(struct seglcd *lcd, struct seglcd_settings *set);
void seglcd_blink_toggle(struct seglcd *lcd);
void seglcd_blink_stop(struct seglcd *lcd);

/* handover.c */
void seglcd_handover_save(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_release(struct device *dev, struct clk *clk, struct regulator *vdd);
void seglcd_handover_exit(void);

/* health.c */
void seglcd_health_schedule(struct seglcd *lcd);
void seglcd_health_schedule_retry(struct seglcd *lcd, bool back_off);
void seglcd_health_count_bus_error(struct seglcd *lcd);
void seglcd_health_log_error(struct seglcd *lcd, int err);
void seglcd_health_count_recovery(struct seglcd *lcd);

/* settings.c */
int seglcd_settings_read(struct seglcd *lcd);
bool seglcd_frame_rate_is_settable(const struct seglcd *lcd);
bool seglcd_offers_frame_rate(const struct seglcd *lcd, u32 hz);
struct seglcd_rates seglcd_get_rates(const struct seglcd *lcd);

/* sleep.c */
void seglcd_sleep(struct seglcd *lcd, enum seglcd_event event,
		  enum seglcd_animation animation, bool stay_lit);
int seglcd_check_suspend_clock(struct seglcd *lcd);
void seglcd_wake(struct seglcd *lcd, bool hibernated);

/* watchdog.c */
void seglcd_watchdog_init(struct seglcd *lcd, const struct seglcd_panel *panel);
int seglcd_watchdog_feed(struct seglcd *lcd, unsigned int ms);
bool seglcd_watchdog_check(struct seglcd *lcd);

/* led-draw.c */

/**
 * struct seglcd_led - an icon, a bar or a needle
 * @cdev: the LED class device
 * @lcd: the display that the LED belongs to. Its draw_lock protects the last four members.
 * @wiring: the LED's elements and default state, from its firmware node
 * @registered: registration has finished, so a change of brightness schedules an update of
 *	the chip
 * @drawn: the brightness at which the LED was last drawn
 * @flash_node: entry in the display's list of flashing LEDs; empty if not flashing
 * @on_ms: length of the on phase
 * @period_ms: length of the on and off phases together
 */
struct seglcd_led {
	struct led_classdev cdev;
	struct seglcd *lcd;
	const struct seglcd_panel_led *wiring;
	bool registered;
	unsigned int drawn;
	struct list_head flash_node;
	u32 on_ms;
	u32 period_ms;
};

bool seglcd_led_draw(const struct seglcd_panel_led *wiring, unsigned int brightness,
		     unsigned long *lit);
bool seglcd_led_redraw(struct seglcd_led *led, unsigned int brightness);
bool seglcd_flash_step(struct seglcd *lcd);
void seglcd_flash_start(struct seglcd_led *led);

/* leds.c */
int seglcd_led_register(struct seglcd *lcd, const struct seglcd_panel_led *wiring);

/* sysfs-*.c */
extern const struct attribute_group seglcd_settings_group;
extern const struct attribute_group seglcd_element_group;
extern const struct attribute_group seglcd_status_group;

/*
 * The front end implements these functions, and only probe.c calls them. Unbinding the
 * driver undoes them. Only the text engine has character devices, so basic.c does not
 * implement seglcd_chardevs_register().
 */
int seglcd_line_register(struct seglcd *lcd, const struct seglcd_panel_line *wiring);
int seglcd_chardevs_register(struct seglcd *lcd);

#endif /* _SEGLCD_CORE_H */
