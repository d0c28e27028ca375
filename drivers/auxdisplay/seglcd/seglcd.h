/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: the interface for controller drivers
 *
 * A controller driver handles one family of similar chips. It fills in a struct
 * seglcd_controller and calls seglcd_probe(). The core then provides the sysfs files, the
 * LEDs, the text devices and power management, and calls the driver's struct seglcd_ops to
 * access the chip.
 *
 * - The glass is the LCD panel.
 * - An element is one area of the glass that can be lit. It lies where a backplane (COM)
 *   crosses a SEG output of the chip.
 * - A frame buffer is a bitmap with one bit for each element. An element's bit number is
 *   elements_per_output * SEG + COM.
 * - A cascade is several chips that share one I2C address and drive one glass.
 * - VDD is the chip's logic supply, and VLCD is the supply for driving the glass.
 */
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

/* The number of blink rates that each controller offers, not counting "off" */
#define SEGLCD_NUM_BLINK_RATES	3

/**
 * struct seglcd_settings - how the chip should drive the glass
 * @clock_hz: rate of the external clock, or 0 to use the chip's own oscillator
 * @frame_hz: selected frame rate, if the controller offers a choice of frame rates
 * @backplanes: number of backplanes to drive; 1 means static drive
 * @blink: blink rate: 0 for off, otherwise 1 (slowest) to SEGLCD_NUM_BLINK_RATES (fastest)
 * @bias: denominator of the bias ratio; for example, 3 means 1/3 bias
 * @contrast: from 0 to the controller's max_contrast; a higher value is darker
 * @frame_inversion: 1 selects frame inversion, and 0 selects line inversion
 * @boost: 1 selects a stronger drive, for a large glass
 * @clock_output: 1 makes the chip output its oscillator's signal on the clock pin
 * @double_buffer: 1 means draw into the hidden RAM bank, then switch banks
 * @enable: 1 drives the glass, and 0 turns the display off
 */
struct seglcd_settings {
	u32 clock_hz;
	u32 frame_hz;
	u32 backplanes;
	u32 blink;
	u32 bias;
	u32 contrast;
	u32 frame_inversion;
	u32 boost;
	u32 clock_output;
	u32 double_buffer;
	u32 enable;
};

/**
 * struct seglcd_rates - the frame rate and blink rates that result from the settings
 * @frame_hz: frame rate in hertz, or 0 if the frame rate is not known
 * @blink_uhz: blink rates in microhertz, slowest first
 */
struct seglcd_rates {
	u32 frame_hz;
	u32 blink_uhz[SEGLCD_NUM_BLINK_RATES];
};

/**
 * struct seglcd_ops - the operations that a controller driver implements
 * @get_rates: Calculate the rates that the settings in @set would give. This operation
 *	must not access the bus.
 * @check_clock: Optional. Called at probe with the rate of the external clock. Return a
 *	negative error to reject the rate, or log a warning if the rate is doubtful.
 * @start: Initialise a powered chip, whatever state it is in, and leave the glass
 *	disabled.
 * @check: The periodic health check. Make sure that the next @update repairs any
 *	corruption or unexpected reset of the chip. Return 1 if corruption was found, 0 if none
 *	was found or the chip cannot be read, or a negative error.
 * @update: Apply the settings and show the frame buffer @lit. If the frame buffer @steady
 *	is not NULL, the chip must blink by alternating between @lit and @steady.
 *
 * The core serialises the operations that access the chip. After a failure, the next of
 * those operations is always @start.
 *
 * An operation must not fail just because some chips of a cascade do not answer. It
 * records the missing chips in struct seglcd_controller, and @check looks for them again.
 *
 * The core may stop an external clock after a successful @start, or after a successful
 * @update that disables the glass, provided that no chip is missing. Driving a glass
 * without a clock damages it. So with an external clock, those two operations must verify
 * that every chip has received the disable command.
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

/* The chip has a second RAM bank in static and 1:2 drive. */
#define SEGLCD_HAS_BANKS	BIT(0)
/*
 * The chip can blink the whole glass. Without this flag, the core blinks the glass with a
 * timer, and always passes 0 as the blink setting.
 */
#define SEGLCD_HAS_BLINK	BIT(1)
/* The chip supports the frame_inversion, boost or clock_output setting, respectively. */
#define SEGLCD_HAS_INVERSION	BIT(2)
#define SEGLCD_HAS_BOOST	BIT(3)
#define SEGLCD_HAS_CLOCK_OUTPUT	BIT(4)
/* The external clock must run whenever the chip has VLCD, even while the glass is disabled. */
#define SEGLCD_NEEDS_CLOCK	BIT(5)
/* The drive voltage is VDD minus VLCD, so switching VLCD off does not stop the drive. */
#define SEGLCD_DRIVES_FROM_VDD	BIT(6)
/* Without a vlcd-supply, the chip derives VLCD from VDD, so VDD can be switched off alone. */
#define SEGLCD_INTERNAL_VLCD	BIT(7)

/**
 * struct seglcd_controller - a chip, or a cascade of chips at one address
 * @ops: the controller driver's operations
 * @fwnode: the firmware node that describes the display, from seglcd_fwnode()
 * @prefix: vendor prefix that deprecated property names have, including the comma, as in
 *	"vendor,boost"; NULL if this family has no deprecated names
 * @flags: any of the SEGLCD_* flags above
 * @num_outputs: number of SEG outputs. This number times @elements_per_output must not
 *	exceed SEGLCD_MAX_ELEMENTS.
 * @elements_per_output: bits that a frame buffer reserves for each SEG output: 4 or 8
 * @muxes: bit N is set if the chip can drive N backplanes. The highest N is the default.
 * @biases: bit N is set if the chip supports 1/N bias, for N from 2 to 4. The highest N is
 *	the default.
 * @max_contrast: highest contrast setting, which is also the default, or 0 if the chip
 *	cannot adjust its LCD voltage. It must be below 32.
 * @vdd_off_ms: how long VDD must stay off for the chip's power-on reset to work, or 0
 * @max_clock_hz: highest rate of an external clock, or 0 if the chip has no clock input
 * @frame_rates: the frame rates, in hertz, that the chip offers with its own oscillator
 * @num_frame_rates: length of @frame_rates; 0 if the frame rate cannot be selected
 * @default_frame_hz: the entry of @frame_rates to use by default
 * @wired: frame buffer of the elements that the firmware node names; set by the core
 * @missing: frame buffer of the elements on chips of a cascade that no longer answer. The
 *	core allocates this bitmap, and the controller driver keeps it up to date.
 * @missing_err: the error with which the missing chips failed, or 0 if no chip is missing
 * @fault: optional explanation for the kernel log. An operation may write it when the
 *	operation fails, or when it finds that a chip has gone missing.
 */
struct seglcd_controller {
	const struct seglcd_ops *ops;
	const struct fwnode_handle *fwnode;
	const char *prefix;
	unsigned int flags;
	unsigned int num_outputs;
	unsigned int elements_per_output;
	unsigned long muxes;
	unsigned long biases;
	u32 max_contrast;
	unsigned int vdd_off_ms;
	u32 max_clock_hz;
	const u16 *frame_rates;
	unsigned int num_frame_rates;
	u32 default_frame_hz;
	const unsigned long *wired;
	unsigned long *missing;
	int missing_err;
	char fault[48];
};

/*
 * Return a mask that selects the first @backplanes elements of every SEG output. The mask
 * applies to any word of a frame buffer.
 *
 * For example, with 4 elements per output, the division gives 0x...1111, which has the
 * lowest bit of each output set. For 3 backplanes, multiplying by 7 gives 0x...7777.
 */
static inline unsigned long seglcd_backplane_mask(unsigned int elements_per_output,
						  unsigned int backplanes)
{
	return ~0UL / (BIT(elements_per_output) - 1) * (BIT(backplanes) - 1);
}

/*
 * seglcd_fwnode() returns the firmware node that describes the display. With
 * CONFIG_SEGLCD_LOOKUP, a description supplied through configfs takes priority over the
 * device's own node.
 */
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

/* Every controller driver uses these as .dev_groups and .pm in its struct device_driver. */
extern const struct attribute_group *seglcd_groups[];
extern const struct dev_pm_ops seglcd_pm_ops;

#endif /* _SEGLCD_H */
