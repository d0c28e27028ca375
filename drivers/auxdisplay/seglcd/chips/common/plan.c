// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD chips: the transfer planner, which finds the cheapest writes for a change
 *
 * A chip driver marks the addresses of the display RAM that must be written as dirty, calls
 * seglcd_plan(), and fetches the resulting transfers with seglcd_plan_next().
 *
 * A transfer sets the chip's address pointer and then sends data bytes. Each byte fills
 * "width" consecutive addresses and advances the pointer past them. A transfer can start at
 * any address. Its cost is its data bytes plus a fixed overhead for the bus address and the
 * commands. Rewriting a clean address is harmless, so continuing through a gap between
 * dirty addresses can be cheaper than starting another transfer.
 *
 * Example, with a width of 2 and an overhead of 3 bytes. D is a dirty address, and [--] is
 * one data byte:
 *
 *     address   2  3  4  5  6  7  8  9 10 11 12 13
 *     dirty     D  D  .  .  D  D  .  .  .  .  .  .
 *     plan      [--]  [--]  [--]                       3 + 3 = 6 bytes
 *
 * Two transfers would cost 2 * (3 + 1) = 8 bytes, so the plan writes through the gap. With
 * a longer gap, two transfers win:
 *
 *     dirty     D  D  .  .  .  .  .  .  .  D  D  .
 *     plan      [--]                       [--]        2 * (3 + 1) = 8 bytes
 *     rejected  [--]  [--]  [--]  [--]  [--]  [--]     3 + 6 = 9 bytes
 *
 * The planner handles such cases by dynamic programming. It visits the addresses in ascending
 * order, and at each address either starts a byte or does not. A byte that starts exactly one
 * width after another byte continues that byte's transfer. Any other byte opens a new transfer
 * and pays the overhead. So the cost of a choice depends only on the "history": a bitmask of
 * the last "width" addresses, in which bit n is set if a byte started n addresses before the
 * current address. The planner keeps the lowest cost of reaching each history, and drops any
 * choice that leaves a dirty address unwritten. At the end, it follows the cheapest choices
 * backwards.
 *
 * Two cases add a rule:
 *
 * - With three backplanes, each address holds three bits, called rows 0 to 2, and the width is
 *   3. A byte fills 3 + 3 + 2 bits, so a transfer from address 0 misses row 2 of addresses 2,
 *   5, 8 and so on. Writing those rows takes another, overlapping transfer with a different
 *   alignment. The bitmap plan->dirty_row2 marks the dirty addresses whose row 2 must be
 *   written. It is NULL for any other number of backplanes.
 * - On the HT1621, the width is 2, but the command spills into the first data byte and leaves
 *   room for only one address. The planner pretends that this byte starts one address early,
 *   and does not write that extra address. The flag plan->skips_first selects this rule.
 */
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/export.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "common.h"

/* These weights minimise the number of bytes. The number of transfers only breaks ties. */
#define BYTE_COST	1024
#define TRANSFER_COST	1

/* The cost of a state that no plan leads to. Filling an array with 0xff gives this value. */
#define UNREACHED	U32_MAX

/*
 * The search stores its costs in arrays, and a "state" is a history's index in those arrays.
 *
 * With plan->dirty_row2, transfers may overlap, so the state is the history itself. Otherwise
 * only the most recent byte matters: state n + 1 means that the byte started n addresses back,
 * and state 0 means that no byte covers the current address.
 */
static unsigned int seglcd_state_to_history(const struct seglcd_plan *plan, unsigned int state)
{
	return plan->dirty_row2 ? state : BIT(state) >> 1;
}

static unsigned int seglcd_history_to_state(const struct seglcd_plan *plan, unsigned int history)
{
	if (plan->dirty_row2)
		return history;

	/* A byte that starts at the current address is the most recent byte. */
	if (history & 1)
		return 1;

	/* Otherwise at most one bit is set. */
	return fls(history);
}

static unsigned int seglcd_num_states(const struct seglcd_plan *plan)
{
	return plan->dirty_row2 ? BIT(plan->width) : plan->width + 1;
}

/*
 * Advance the search to @addr. On entry, @cost holds the lowest cost of each state at the
 * previous address. On return, it holds the lowest costs at @addr, and plan->prev_state[addr]
 * records the state that each cost was reached from. @may_start is false if a byte that
 * starts at @addr would run past the end of the RAM.
 */
static void seglcd_plan_step(const struct seglcd_plan *plan, unsigned int addr,
			     bool may_start, u32 *cost)
{
	unsigned int history_mask = GENMASK(plan->width - 1, 0);
	unsigned int from, start_here, writes_addr_mask = 0;
	u32 new_cost[SEGLCD_PLAN_STATES];

	/*
	 * Find the history bits that stand for a byte that writes @addr. The highest bit means
	 * that @addr is the byte's last address, where row 2 is not written. The mask stays 0
	 * if @addr is clean.
	 */
	if (plan->dirty_row2 && test_bit(addr, plan->dirty_row2))
		writes_addr_mask = history_mask >> 1;
	else if (test_bit(addr, plan->dirty))
		writes_addr_mask = history_mask;

	memset(new_cost, 0xff, sizeof(new_cost));

	for (from = 0; from < seglcd_num_states(plan); from++) {
		unsigned int old_history = seglcd_state_to_history(plan, from);

		if (cost[from] == UNREACHED)
			continue;

		/* Try both choices: no byte starts at @addr (0), or a byte starts (1). */
		for (start_here = 0; start_here <= may_start; start_here++) {
			unsigned int history = (old_history << 1 | start_here) & history_mask;
			unsigned int to = seglcd_history_to_state(plan, history);
			bool byte_just_ended = old_history & BIT(plan->width - 1);
			bool opens_transfer = start_here && !byte_just_ended;
			u32 total = cost[from] + start_here * BYTE_COST;

			/*
			 * With skips_first, a byte that opens a transfer here does not write
			 * @addr. Hide that byte from the next test only; "to" keeps it.
			 */
			if (opens_transfer && plan->skips_first)
				history &= ~1;
			if (writes_addr_mask && !(history & writes_addr_mask))
				continue;

			if (opens_transfer)
				total += plan->overhead_bytes * BYTE_COST + TRANSFER_COST;

			if (total < new_cost[to]) {
				new_cost[to] = total;
				plan->prev_state[addr][to] = from;
			}
		}
	}

	memcpy(cost, new_cost, sizeof(new_cost));
}

/*
 * Search for the cheapest plan for the addresses from @low to @high inclusive, and add its
 * bytes to plan->byte_starts. The bytes may only fill addresses below @end.
 */
static void seglcd_plan_search(const struct seglcd_plan *plan, unsigned int low,
			       unsigned int high, unsigned int end)
{
	unsigned int addr, state, best = 0;
	u32 cost[SEGLCD_PLAN_STATES];

	memset(cost, 0xff, sizeof(cost));
	cost[0] = 0;

	for (addr = low; addr <= high; addr++)
		seglcd_plan_step(plan, addr, addr + plan->width <= end, cost);

	for (state = 1; state < seglcd_num_states(plan); state++)
		if (cost[state] < cost[best])
			best = state;

	/* Walk back from the cheapest final state, and record where its bytes start. */
	while (addr-- > low) {
		if (seglcd_state_to_history(plan, best) & 1)
			__set_bit(addr, plan->byte_starts);
		best = plan->prev_state[addr][best];
	}
}

/* Return the first dirty address at or after @addr, or @end if there are no more. */
static unsigned int seglcd_next_dirty(const struct seglcd_plan *plan, unsigned int addr,
				      unsigned int end)
{
	/* Fast path: dirty addresses are usually adjacent. */
	if (addr < end && test_bit(addr, plan->dirty))
		return addr;

	return find_next_bit(plan->dirty, end, addr);
}

/*
 * Plan a single transfer for the addresses from @low to @high inclusive. Return false, and
 * plan nothing, if the transfer's last byte would fill an address at or above @end.
 */
static bool seglcd_plan_single(const struct seglcd_plan *plan, unsigned int low,
			       unsigned int high, unsigned int end)
{
	unsigned int last_byte_start;

	/* With skips_first, the transfer must start one address early. */
	low -= plan->skips_first;

	last_byte_start = high - (high - low) % plan->width;
	if (last_byte_start + plan->width > end)
		return false;

	for (; low <= high; low += plan->width)
		__set_bit(low, plan->byte_starts);

	return true;
}

/**
 * seglcd_plan() - find the cheapest transfers that write all dirty addresses
 * @plan: the input and the result. plan->byte_starts must be clear on entry.
 * @first: the lowest address at which a byte may start. With plan->skips_first, no transfer
 *	can write this address, so it must not be dirty.
 * @end: one more than the highest address that may be written. @end must be at least
 *	@first + plan->width. Address @end - 1 must not be set in plan->dirty_row2, because
 *	only a byte that runs past @end could write that row.
 *
 * The dirty addresses are split into groups wherever a gap is too long to be worth writing
 * through. Most groups have only short gaps and become a single transfer without a search.
 */
void seglcd_plan(const struct seglcd_plan *plan, unsigned int first, unsigned int end)
{
	/*
	 * Writing through a gap of up to short_gap clean addresses never costs more than a new
	 * transfer. A somewhat longer gap may still be worth it, because the bytes on each side
	 * can already reach width - 1 addresses into the gap. long_gap allows for both sides,
	 * with one address to spare. With a width of 1, no byte reaches into a gap.
	 */
	unsigned int short_gap = plan->overhead_bytes * plan->width + plan->skips_first;
	unsigned int long_gap = plan->width == 1 ? short_gap : short_gap + 2 * plan->width - 1;
	unsigned int next = find_next_bit(plan->dirty, end, first);

	while (next < end) {
		unsigned int low = next, high = next, lead_in;
		bool needs_search = false;

		/* Raise "high" until a long gap. A gap has next - high - 1 addresses. */
		while (next < end && next - high <= long_gap + 1) {
			needs_search |= next - high > short_gap + 1 ||
					(plan->dirty_row2 && test_bit(next, plan->dirty_row2));
			high = next;
			next = seglcd_next_dirty(plan, high + 1, end);
		}

		if (!needs_search && seglcd_plan_single(plan, low, high, end))
			continue;

		/* The first byte may start up to width - 1 addresses before the group. */
		lead_in = min(low - first, plan->width - 1);
		seglcd_plan_search(plan, low - lead_in, high, end);
	}
}
EXPORT_SYMBOL_NS_GPL(seglcd_plan, "SEGLCD");

/**
 * seglcd_plan_next() - remove the next transfer from a plan, and return it
 * @plan: a plan that seglcd_plan() has filled in
 * @start: on entry, the address to search from; on return, the transfer's first address
 * @end: the value that was passed to seglcd_plan()
 *
 * Return: the number of data bytes in the transfer, or 0 if no transfer is left.
 */
unsigned int seglcd_plan_next(const struct seglcd_plan *plan, unsigned int *start, unsigned int end)
{
	unsigned int addr, bytes = 0;

	*start = find_next_bit(plan->byte_starts, end, *start);

	for (addr = *start; addr < end; addr += plan->width, bytes++)
		if (!__test_and_clear_bit(addr, plan->byte_starts))
			break;

	return bytes;
}
EXPORT_SYMBOL_NS_GPL(seglcd_plan_next, "SEGLCD");
