// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD chips: the cheapest set of writes for a change
 *
 * At each address a byte either starts or does not. It continues a transfer
 * if another started exactly one width earlier, and opens a new one if not.
 * So all that matters of the past is which of the last few addresses started
 * a byte. With that history as the state, the best plan is a shortest path.
 */
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "common.h"

/* Bytes come first; among plans of equal size, the fewest transfers win. */
#define BYTE_COST	1024
#define TRANSFER_COST	1

#define UNREACHED	U32_MAX

/*
 * Bit n of a history says that a byte started n addresses ago. Transfers only
 * need to interleave to reach deep addresses. Otherwise the newest byte is all
 * that counts, and its age is the state.
 */
static unsigned int seglcd_history(const struct seglcd_plan *plan,
				   unsigned int state)
{
	return plan->deep ? state : BIT(state) >> 1;
}

static unsigned int seglcd_state(const struct seglcd_plan *plan,
				 unsigned int history)
{
	if (plan->deep)
		return history;

	return history & 1 ? 1 : fls(history);
}

static unsigned int seglcd_states(const struct seglcd_plan *plan)
{
	return plan->deep ? BIT(plan->width) : plan->width + 1;
}

/* Extend the best path to each state by one address. */
static void seglcd_plan_step(const struct seglcd_plan *plan, unsigned int addr,
			     bool may_start, u32 *cost)
{
	unsigned int window = GENMASK(plan->width - 1, 0);
	unsigned int from, start, cover = 0;
	u32 next[SEGLCD_PLAN_STATES];

	if (plan->deep && test_bit(addr, plan->deep))
		cover = window >> 1;
	else if (test_bit(addr, plan->dirty))
		cover = window;

	memset(next, 0xff, sizeof(next));

	for (from = 0; from < seglcd_states(plan); from++) {
		unsigned int past = seglcd_history(plan, from);

		if (cost[from] == UNREACHED)
			continue;

		for (start = 0; start <= may_start; start++) {
			unsigned int history = (past << 1 | start) & window;
			unsigned int to = seglcd_state(plan, history);
			bool opens = start && !(past & BIT(plan->width - 1));
			u32 total = cost[from] + start * BYTE_COST;

			if (opens && plan->skips_first)
				history &= ~1;
			if (cover && !(history & cover))
				continue;

			if (opens)
				total += plan->overhead * BYTE_COST + TRANSFER_COST;

			if (total < next[to]) {
				next[to] = total;
				plan->trail[addr][to] = from;
			}
		}
	}

	memcpy(cost, next, sizeof(next));
}

/* Plan the bytes that start from @low to @high and stay below @end. */
static void seglcd_plan_span(const struct seglcd_plan *plan, unsigned int low,
			     unsigned int high, unsigned int end)
{
	unsigned int addr, state, best = 0;
	u32 cost[SEGLCD_PLAN_STATES];

	memset(cost, 0xff, sizeof(cost));
	cost[0] = 0;

	for (addr = low; addr <= high; addr++)
		seglcd_plan_step(plan, addr, addr + plan->width <= end, cost);

	for (state = 1; state < seglcd_states(plan); state++)
		if (cost[state] < cost[best])
			best = state;

	while (addr-- > low) {
		if (seglcd_history(plan, best) & 1)
			__set_bit(addr, plan->starts);
		best = plan->trail[addr][best];
	}
}

static unsigned int seglcd_next_dirty(const struct seglcd_plan *plan, unsigned int addr,
				      unsigned int end)
{
	return addr < end && test_bit(addr, plan->dirty) ? addr :
	       find_next_bit(plan->dirty, end, addr);
}

/* One transfer from @low that covers @high, if it stays below @end. */
static bool seglcd_plan_run(const struct seglcd_plan *plan, unsigned int low,
			    unsigned int high, unsigned int end)
{
	low -= plan->skips_first;
	if (high - (high - low) % plan->width + plan->width > end)
		return false;

	for (; low <= high; low += plan->width)
		__set_bit(low, plan->starts);

	return true;
}

/**
 * seglcd_plan() - find the fewest bytes that cover the dirty addresses
 * @plan: the memory and the change; its starts must be clear
 * @first: lowest address to consider. With skips_first, it is not dirty.
 * @end: no byte may reach this address. It is at least a width above @first,
 *	and the address before it is not deep.
 */
void seglcd_plan(const struct seglcd_plan *plan, unsigned int first,
		 unsigned int end)
{
	/* A gap up to this wide is always worth bridging, and past that one never. */
	unsigned int narrow = plan->overhead * plan->width + plan->skips_first;
	unsigned int wide = plan->width == 1 ? narrow : narrow + 2 * plan->width - 1;
	unsigned int low, high, next = find_next_bit(plan->dirty, end, first);

	while (next < end) {
		bool search = false;

		for (low = next, high = next; next < end && next - high <= wide + 1;
		     next = seglcd_next_dirty(plan, high + 1, end)) {
			search |= next - high > narrow + 1 ||
				  (plan->deep && test_bit(next, plan->deep));
			high = next;
		}

		/* Most changes are one plain run, which takes no search. */
		if (search || !seglcd_plan_run(plan, low, high, end))
			seglcd_plan_span(plan, low - min(low - first, plan->width - 1), high, end);
	}
}
EXPORT_SYMBOL_NS_GPL(seglcd_plan, "SEGLCD");

/**
 * seglcd_plan_next() - take the next transfer out of a plan
 * @plan: as seglcd_plan() left it
 * @start: where to look from; set to the transfer's first address
 * @end: as for seglcd_plan()
 *
 * Return: the number of data bytes, or 0 when no transfer is left.
 */
unsigned int seglcd_plan_next(const struct seglcd_plan *plan,
			      unsigned int *start, unsigned int end)
{
	unsigned int addr, bytes = 0;

	*start = find_next_bit(plan->starts, end, *start);

	for (addr = *start; addr < end; addr += plan->width, bytes++)
		if (!__test_and_clear_bit(addr, plan->starts))
			break;

	return bytes;
}
EXPORT_SYMBOL_NS_GPL(seglcd_plan_next, "SEGLCD");
