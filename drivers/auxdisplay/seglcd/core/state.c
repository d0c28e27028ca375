// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD core: what is known of the chip, and the power that it needs
 *
 * These functions touch no hardware, so every combination can be tested.
 */
#include <linux/types.h>

#include "state.h"

static void seglcd_state_use(struct seglcd_state *state)
{
	state->in_use = true;
	state->may_have_vlcd = true;
	state->may_drive = true;
}

void seglcd_state_change(struct seglcd_state *state, enum seglcd_event event)
{
	switch (event) {
	case SEGLCD_KEEP:
		seglcd_state_use(state);
		state->contents = SEGLCD_KEPT;
		break;
	case SEGLCD_DRIVE:
		seglcd_state_use(state);
		if (state->contents == SEGLCD_KEPT)
			state->contents = SEGLCD_UNKNOWN;
		break;
	case SEGLCD_SENT:
	case SEGLCD_DISABLED:
	case SEGLCD_FAILED:
		/* An update that could not get power has sent nothing. */
		if (!state->in_use)
			break;
		state->contents = event == SEGLCD_FAILED ? SEGLCD_UNKNOWN : SEGLCD_KNOWN;
		state->may_drive = event != SEGLCD_DISABLED;
		break;
	case SEGLCD_RELEASE:
		state->in_use = false;
		state->contents = SEGLCD_UNKNOWN;
		break;
	/* Neither of the next two lasts while the chip is in use. */
	case SEGLCD_IN_RESET:
		if (!state->in_use)
			state->may_drive = false;
		break;
	case SEGLCD_VLCD_OFF:
		if (state->in_use)
			break;
		state->may_have_vlcd = false;
		if (!state->from_vdd)
			state->may_drive = false;
		break;
	case SEGLCD_SUSPEND:
		if (state->life == SEGLCD_RUNNING)
			state->life = SEGLCD_ASLEEP;
		break;
	case SEGLCD_RESUME:
		if (state->life == SEGLCD_ASLEEP)
			state->life = SEGLCD_RUNNING;
		break;
	case SEGLCD_SHUTDOWN:
		if (state->life != SEGLCD_UNBOUND)
			state->life = SEGLCD_SHUT_DOWN;
		break;
	case SEGLCD_UNBIND:
		state->life = SEGLCD_UNBOUND;
		break;
	}
}

/* Which of SEGLCD_VDD, SEGLCD_CLOCK and SEGLCD_VLCD must be on. */
unsigned int seglcd_state_power(const struct seglcd_state *state)
{
	unsigned int power = 0;

	if (state->in_use)
		power |= SEGLCD_VDD | SEGLCD_VLCD;

	/* From a chip that has VLCD and no VDD, the glass gets DC, which damages it. */
	if (state->may_have_vlcd && !state->one_supply)
		power |= SEGLCD_VDD;

	/* So does a glass that is driven without a clock. */
	if (state->may_drive)
		power |= SEGLCD_CLOCK;

	/* Unbind has to give the clock back, and a disabled chip puts out no DC. */
	if (state->needs_clock && state->may_have_vlcd && state->life != SEGLCD_UNBOUND)
		power |= SEGLCD_CLOCK;

	return power;
}
