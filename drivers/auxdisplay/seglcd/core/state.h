/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD core: the state machine that decides which supplies and clock must be on
 *
 * The glass (the LCD panel) is damaged by a DC voltage. A controller chip puts DC on the
 * glass if it has VLCD (the LCD supply) without VDD (the logic supply), or if it drives
 * the glass without a clock. struct seglcd_state records what the driver knows about the
 * chip, so that the driver only switches off what is safe to switch off.
 *
 * An "update" sends the picture and settings to the chip. Several chips may drive one
 * glass, which is called a cascade.
 */
#ifndef _SEGLCD_STATE_H
#define _SEGLCD_STATE_H

#include <linux/bits.h>
#include <linux/types.h>

/* Bits of a power mask, as returned by seglcd_state_power() */
#define SEGLCD_VDD	BIT(0)
#define SEGLCD_CLOCK	BIT(1)
#define SEGLCD_VLCD	BIT(2)

enum seglcd_lifecycle {
	SEGLCD_RUNNING,		/* changes are sent to the chip */
	SEGLCD_SUSPENDED,	/* changes are stored, and sent at resume */
	SEGLCD_SHUT_DOWN,	/* the system is shutting down; changes fail with -ENODEV */
	SEGLCD_UNBOUND,		/* the driver is unbound; changes fail with -ENODEV */
};

/* Whether the driver knows what the chip's registers and RAM hold */
enum seglcd_init_state {
	SEGLCD_UNINITIALISED,	/* unknown; the next update reinitialises the chip */
	SEGLCD_BOOT_PICTURE,	/* untouched; the chip still shows the boot loader's picture */
	SEGLCD_INITIALISED,	/* known; the controller driver's cache of them is valid */
};

/**
 * struct seglcd_state - what the driver knows about the chip
 * @lifecycle: an enum seglcd_lifecycle
 * @init_state: an enum seglcd_init_state
 * @in_use: the driver wants the chip to be powered
 * @may_have_vlcd: the chip may have VLCD. Set with @in_use, and cleared only when the
 *	regulator reports that VLCD is off.
 * @may_drive: the chip may be driving the glass. Cleared only when every chip has
 *	confirmed that it is disabled, is held in reset, or has lost its drive voltage.
 * @needs_clock: the chip needs its external clock even while the glass is disabled
 * @drives_from_vdd: the drive voltage is VDD minus VLCD, so the chip can drive the glass
 *	while the VLCD supply is off
 * @single_supply: VDD and VLCD come from the same regulator, or the chip derives VLCD
 *	from VDD
 *
 * All members are zero before probe. The last three describe the hardware; probe sets
 * them, and they never change afterwards.
 */
struct seglcd_state {
	u8 lifecycle;
	u8 init_state;
	bool in_use;
	bool may_have_vlcd;
	bool may_drive;
	bool needs_clock;
	bool drives_from_vdd;
	bool single_supply;
};

/**
 * enum seglcd_event - the inputs of the state machine
 * @SEGLCD_EVENT_KEEP_PICTURE: the driver is about to power the chip, and will leave the
 *	boot loader's picture on the glass
 * @SEGLCD_EVENT_DRIVE: the driver is about to power the chip, and will then initialise the
 *	chip or enable the glass
 * @SEGLCD_EVENT_UPDATED: an update has succeeded, and the glass may be driven. Either the
 *	glass is enabled, or one chip of a cascade did not answer while the rest did.
 * @SEGLCD_EVENT_DISABLED: an update has succeeded, and every chip has confirmed that it is
 *	disabled
 * @SEGLCD_EVENT_FAILED: an update has failed, or the system was hibernated, so the chip
 *	may be in any state
 * @SEGLCD_EVENT_RELEASE: the driver no longer needs the chip; power-down begins
 * @SEGLCD_EVENT_IN_RESET: during power-down, the driver has asserted the reset pin
 * @SEGLCD_EVENT_VLCD_OFF: during power-down, the regulator reports that VLCD is off
 * @SEGLCD_EVENT_SUSPEND: the system is suspending or hibernating
 * @SEGLCD_EVENT_RESUME: the system is resuming
 * @SEGLCD_EVENT_SHUTDOWN: the system is rebooting, halting or powering off
 * @SEGLCD_EVENT_UNBIND: the driver is being unbound from the device
 */
enum seglcd_event {
	SEGLCD_EVENT_KEEP_PICTURE,
	SEGLCD_EVENT_DRIVE,
	SEGLCD_EVENT_UPDATED,
	SEGLCD_EVENT_DISABLED,
	SEGLCD_EVENT_FAILED,
	SEGLCD_EVENT_RELEASE,
	SEGLCD_EVENT_IN_RESET,
	SEGLCD_EVENT_VLCD_OFF,
	SEGLCD_EVENT_SUSPEND,
	SEGLCD_EVENT_RESUME,
	SEGLCD_EVENT_SHUTDOWN,
	SEGLCD_EVENT_UNBIND,
};

void seglcd_state_change(struct seglcd_state *state, enum seglcd_event event);
unsigned int seglcd_state_power(const struct seglcd_state *state);

#endif /* _SEGLCD_STATE_H */
