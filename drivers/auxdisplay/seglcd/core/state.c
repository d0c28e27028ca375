// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: the state machine that decides which supplies and clock must be on
 *
 * The rest of the core reports events with seglcd_state_change(). power.c then calls
 * seglcd_state_power(), and switches VDD (the logic supply), VLCD (the LCD supply) and the
 * external clock to match. The aim is never to put a DC voltage on the glass (the LCD
 * panel), because DC damages it. state.h describes each event and each member of the
 * state.
 *
 * These functions do not access hardware, so a test can try every event in every state.
 */
#include <linux/types.h>

#include "state.h"

/* Record that the chip is about to be powered. From now on, it may be driving the glass. */
static void seglcd_state_mark_in_use(struct seglcd_state *state)
{
	state->in_use = true;
	state->may_have_vlcd = true;
	state->may_drive = true;
}

void seglcd_state_change(struct seglcd_state *state, enum seglcd_event event)
{
	switch (event) {
	case SEGLCD_EVENT_KEEP_PICTURE:
		seglcd_state_mark_in_use(state);
		state->init_state = SEGLCD_BOOT_PICTURE;
		break;
	case SEGLCD_EVENT_DRIVE:
		seglcd_state_mark_in_use(state);
		/* The driver is about to replace the boot loader's picture. */
		if (state->init_state == SEGLCD_BOOT_PICTURE)
			state->init_state = SEGLCD_UNINITIALISED;
		break;
	case SEGLCD_EVENT_UPDATED:
	case SEGLCD_EVENT_DISABLED:
	case SEGLCD_EVENT_FAILED:
		/* An update that could not power the chip has sent nothing. */
		if (!state->in_use)
			break;
		state->init_state = event == SEGLCD_EVENT_FAILED ? SEGLCD_UNINITIALISED :
								   SEGLCD_INITIALISED;
		state->may_drive = event != SEGLCD_EVENT_DISABLED;
		break;
	case SEGLCD_EVENT_RELEASE:
		state->in_use = false;
		state->init_state = SEGLCD_UNINITIALISED;
		break;
	/*
	 * IN_RESET and VLCD_OFF only count during power-down. While the chip is in use, a
	 * reset or a loss of VLCD is temporary, so the glass may soon be driven again.
	 */
	case SEGLCD_EVENT_IN_RESET:
		if (!state->in_use)
			state->may_drive = false;
		break;
	case SEGLCD_EVENT_VLCD_OFF:
		if (state->in_use)
			break;
		state->may_have_vlcd = false;
		if (!state->drives_from_vdd)
			state->may_drive = false;
		break;
	case SEGLCD_EVENT_SUSPEND:
		if (state->lifecycle == SEGLCD_RUNNING)
			state->lifecycle = SEGLCD_SUSPENDED;
		break;
	case SEGLCD_EVENT_RESUME:
		if (state->lifecycle == SEGLCD_SUSPENDED)
			state->lifecycle = SEGLCD_RUNNING;
		break;
	case SEGLCD_EVENT_SHUTDOWN:
		if (state->lifecycle != SEGLCD_UNBOUND)
			state->lifecycle = SEGLCD_SHUT_DOWN;
		break;
	case SEGLCD_EVENT_UNBIND:
		state->lifecycle = SEGLCD_UNBOUND;
		break;
	}
}

/* Return which of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD must be on, as a mask. */
unsigned int seglcd_state_power(const struct seglcd_state *state)
{
	unsigned int power = 0;

	if (state->in_use)
		power |= SEGLCD_VDD | SEGLCD_VLCD;

	/*
	 * A chip that has VLCD without VDD puts DC on the glass. That cannot happen if a
	 * single regulator provides both supplies.
	 */
	if (state->may_have_vlcd && !state->single_supply)
		power |= SEGLCD_VDD;

	/* A chip that drives the glass without a clock also puts DC on the glass. */
	if (state->may_drive)
		power |= SEGLCD_CLOCK;

	/*
	 * Some data sheets ask for a clock whenever the chip has VLCD, even while the chip
	 * is disabled. The driver complies until unbind, when it has to release the clock.
	 * That does not harm the glass, because a disabled chip outputs no DC.
	 */
	if (state->needs_clock && state->may_have_vlcd && state->lifecycle != SEGLCD_UNBOUND)
		power |= SEGLCD_CLOCK;

	return power;
}
