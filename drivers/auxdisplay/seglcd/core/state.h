/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: what is known of the chip, and the power that it needs */
#ifndef _SEGLCD_STATE_H
#define _SEGLCD_STATE_H

#include <linux/bits.h>
#include <linux/types.h>

#define SEGLCD_VDD	BIT(0)
#define SEGLCD_CLOCK	BIT(1)
#define SEGLCD_VLCD	BIT(2)

enum seglcd_life {
	SEGLCD_RUNNING,
	SEGLCD_ASLEEP,		/* changes wait for resume */
	SEGLCD_SHUT_DOWN,	/* changes fail with -ENODEV */
	SEGLCD_UNBOUND,		/* likewise */
};

enum seglcd_contents {
	SEGLCD_UNKNOWN,		/* the next update starts the chip afresh */
	SEGLCD_KEPT,		/* as the boot loader left it */
	SEGLCD_KNOWN,		/* the family's cache is valid */
};

/**
 * struct seglcd_state - independent facts about the chip; all zero before probe
 * @life: an enum seglcd_life
 * @contents: an enum seglcd_contents
 * @in_use: the driver wants the chip powered
 * @may_have_vlcd: VLCD has not been seen to go off since the chip was in use
 * @may_drive: the glass may be driven. Cleared only when every chip has
 *	confirmed that it is disabled, is held in reset, or has lost VLCD.
 * @needs_clock: the chip wants its clock even while disabled. This and those
 *	that follow never change.
 * @from_vdd: the glass sees VDD - VLCD, so it is driven without VLCD too
 * @one_supply: VDD and VLCD are the same regulator
 */
struct seglcd_state {
	u8 life;
	u8 contents;
	bool in_use;
	bool may_have_vlcd;
	bool may_drive;
	bool needs_clock;
	bool from_vdd;
	bool one_supply;
};

enum seglcd_event {
	/* The driver is about to power the chip, and ... */
	SEGLCD_KEEP,		/* leave the boot loader's picture on it */
	SEGLCD_DRIVE,		/* start it, or enable the glass */
	/* An update has ended, and ... */
	SEGLCD_SENT,		/* some chip is enabled, or is missing */
	SEGLCD_DISABLED,	/* every chip has confirmed that it is disabled */
	SEGLCD_FAILED,		/* the chip may be in any state, as after hibernation */
	/* The steps of powering down */
	SEGLCD_RELEASE,		/* the driver gives up the chip */
	SEGLCD_IN_RESET,	/* the reset pin is asserted */
	SEGLCD_VLCD_OFF,	/* the regulator reports that VLCD is off */
	/* The device's life */
	SEGLCD_SUSPEND,
	SEGLCD_RESUME,
	SEGLCD_SHUTDOWN,
	SEGLCD_UNBIND,
};

void seglcd_state_change(struct seglcd_state *state, enum seglcd_event event);
unsigned int seglcd_state_power(const struct seglcd_state *state);

#endif /* _SEGLCD_STATE_H */
