/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: the interface for controller drivers. panel.h defines the terms. */
#ifndef _SEGLCD_H
#define _SEGLCD_H

#include <linux/bits.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/sysfs.h>
#include <linux/types.h>

#include "panel/panel.h"

struct device;
struct seglcd_controller;

#define SEGLCD_BLINK_RATES	3

/**
 * struct seglcd_settings - how the glass is to be driven; the last five are 0 or 1
 * @clock_hz: rate of the external clock, or 0 for the chip's oscillator
 * @frame_hz: one of the controller's frame rates, where it has a choice
 * @backplanes: how many are driven; 1 is static drive
 * @blink: 0 for off, else 1 (slowest) to SEGLCD_BLINK_RATES
 * @bias: the N of 1/N bias
 * @frame_inversion: invert each frame rather than each line
 * @boost: stronger drive, for large glass
 * @clock_output: put the oscillator out on the clock pin
 * @double_buffer: draw in the hidden bank, then switch
 * @enable: drive the glass
 */
struct seglcd_settings {
	u32 clock_hz;
	u32 frame_hz;
	u32 backplanes;
	u32 blink;
	u32 bias;
	u32 frame_inversion;
	u32 boost;
	u32 clock_output;
	u32 double_buffer;
	u32 enable;
};

/**
 * struct seglcd_rates - what a chip makes of its clock
 * @frame_hz: frame rate, or 0 if it is not known
 * @blink_uhz: blink rates, slowest first
 */
struct seglcd_rates {
	u32 frame_hz;
	u32 blink_uhz[SEGLCD_BLINK_RATES];
};

/**
 * struct seglcd_ops - a family's operations
 * @get_rates: work out the rates under these settings, without the bus
 * @check_clock: optional; at probe, refuse or warn of an external clock's rate
 * @start: take a powered chip from any state to a known, disabled one
 * @check: see to it that the next @update undoes any change made behind our
 *	back. Return: 1 if such a change was found, 0 or a negative error
 * @update: make the chip match the settings and show the frame @lit. If there
 *	is a frame @steady, blinking alternates between the two.
 *
 * The core serialises these. After any error, @start comes next. It is no error
 * if some chips of a cascade are missing; @check looks for them again.
 *
 * Once @start, or an @update that disables the glass, has succeeded with no chip
 * missing, the core may stop the external clock. So with such a clock, they must
 * make sure that every chip has got the command.
 */
struct seglcd_ops {
	void (*get_rates)(struct seglcd_controller *ctrl,
			  const struct seglcd_settings *set,
			  struct seglcd_rates *rates);
	int (*check_clock)(struct seglcd_controller *ctrl, struct device *dev, u32 hz);
	int (*start)(struct seglcd_controller *ctrl,
		     const struct seglcd_settings *set);
	int (*check)(struct seglcd_controller *ctrl);
	int (*update)(struct seglcd_controller *ctrl,
		      const struct seglcd_settings *set,
		      const unsigned long *lit, const unsigned long *steady);
};

/* There is a second RAM bank in static and 1:2 drive. */
#define SEGLCD_HAS_BANKS	BIT(0)
/* The chip can blink the whole glass. Without this, it never gets a blink setting. */
#define SEGLCD_HAS_BLINK	BIT(1)
/* The settings of these names work. */
#define SEGLCD_HAS_INVERSION	BIT(2)
#define SEGLCD_HAS_BOOST	BIT(3)
#define SEGLCD_HAS_CLOCK_OUTPUT	BIT(4)
/* The external clock must run whenever the chip has VLCD, even if it is disabled. */
#define SEGLCD_NEEDS_CLOCK	BIT(5)
/* The glass sees VDD - VLCD, so switching VLCD off does not stop the drive. */
#define SEGLCD_DRIVES_FROM_VDD	BIT(6)

/**
 * struct seglcd_controller - a chip, or a cascade of chips at one address
 * @ops: the family's operations
 * @fwnode: the node that describes the display, from seglcd_fwnode()
 * @prefix: NULL, or a vendor prefix with its comma, which the names of the
 *	settings' properties may have
 * @flags: any of the flags above
 * @columns: number of SEG outputs; the frame must stay within SEGLCD_MAX_ELEMENTS
 * @elements_per_output: room for backplanes in each column of a frame: 4 or 8
 * @muxes: bit N is set if it can drive N backplanes. The highest is the default.
 * @biases: bit N is set if it has 1/N bias, for N from 2 to 4. Likewise.
 * @max_clock_hz: fastest external clock, or 0 if it takes none
 * @frame_rates: the rates, in Hz, that the oscillator can be set to
 * @num_frame_rates: how many; 0 if there is no choice
 * @default_frame_hz: the one of them to start with
 * @wired: the elements that the glass is known to have. The core provides this
 *	frame and the next.
 * @missing: the elements of those chips of a cascade that no longer answer
 * @missing_err: how they failed, or 0 if there are none
 * @fault: where an operation that fails, or that newly misses a chip, may say
 *	why, for the log
 */
struct seglcd_controller {
	const struct seglcd_ops *ops;
	const struct fwnode_handle *fwnode;
	const char *prefix;
	unsigned int flags;
	unsigned int columns;
	unsigned int elements_per_output;
	unsigned long muxes;
	unsigned long biases;
	u32 max_clock_hz;
	const u16 *frame_rates;
	unsigned int num_frame_rates;
	u32 default_frame_hz;
	const unsigned long *wired;
	unsigned long *missing;
	int missing_err;
	char fault[48];
};

/* Return the mask for the first @backplanes elements of each column in any word of a frame. */
static inline unsigned long seglcd_rows(unsigned int elements_per_output, unsigned int backplanes)
{
	return ~0UL / (BIT(elements_per_output) - 1) * (BIT(backplanes) - 1);
}

#ifdef CONFIG_SEGLCD_LOOKUP
const struct fwnode_handle *seglcd_fwnode(struct device *dev);
#else
static inline const struct fwnode_handle *seglcd_fwnode(struct device *dev)
{
	return dev_fwnode(dev);
}
#endif

int seglcd_probe(struct device *dev, struct seglcd_controller *ctrl);
void seglcd_shutdown(struct device *dev);

extern const struct attribute_group *seglcd_groups[];
extern const struct dev_pm_ops seglcd_pm_ops;

#endif /* _SEGLCD_H */
