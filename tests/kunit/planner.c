// SPDX-License-Identifier: GPL-2.0-only
/*
 * KUnit test that compares the transfer planner with a brute-force search
 *
 * The planner (chips/common/plan.c) chooses the addresses of a display RAM at which data
 * bytes start, so that all dirty addresses are written with the fewest bytes on the bus.
 * Each data byte fills "width" addresses. Bytes that start exactly one width apart share a
 * transfer, and each transfer costs a fixed overhead. This test makes random small
 * problems, tries every possible set of start addresses, and checks that the planner's set
 * is as cheap as the best set. Each set of addresses is a bitmask in one unsigned long.
 */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "chips/common/plan.c"

/* Sets the size of a problem. Brute force tries up to 2^(ADDRESSES + 1) plans. */
#define ADDRESSES	13
#define ROUNDS		60

/**
 * struct problem - one input for the planner
 * @plan: the planner's parameters
 * @dirty: the addresses that must be written
 * @dirty_row2: for a width of 3, the dirty addresses whose last bit (row 2) must be written.
 *	A byte fills 3 + 3 + 2 bits, so these addresses must come first or second in a byte.
 * @first: the lowest address that may be written
 * @end: one more than the highest address that may be written
 */
struct problem {
	struct seglcd_plan plan;
	unsigned long dirty, dirty_row2;
	unsigned int first, end;
};

/*
 * Return the number of bytes on the bus if data bytes start at @byte_starts, or UINT_MAX if
 * those bytes do not solve the problem.
 */
static unsigned int plan_cost(const struct problem *p, unsigned long byte_starts)
{
	unsigned long covered = 0, covered_before_last = 0, transfer_starts;
	unsigned int i, width = p->plan.width;

	/* covered_before_last leaves out the last address of each byte. */
	for (i = 0; i < width; i++) {
		covered_before_last = covered;
		covered |= byte_starts << i;
	}

	transfer_starts = byte_starts & ~(byte_starts << width);

	/* With skips_first (only at width 2), the first address of a transfer stays unwritten. */
	if (p->plan.skips_first)
		covered = (byte_starts & ~transfer_starts) | byte_starts << 1;

	if (covered & ~GENMASK(p->end - 1, p->first))
		return UINT_MAX;
	if (p->dirty & ~covered || p->dirty_row2 & ~covered_before_last)
		return UINT_MAX;

	return hweight_long(byte_starts) + p->plan.overhead_bytes * hweight_long(transfer_starts);
}

/* Check the cost of both the planner's bitmap and the transfers that are read out of it. */
static void check_plan_is_cheapest(struct kunit *test, struct problem *p)
{
	unsigned int len, addr = p->first, bytes = 0, lowest_cost = UINT_MAX;
	unsigned int possible_starts = p->end - p->first - p->plan.width + 1;
	unsigned long candidate, planned, byte_starts = 0;
	u8 prev_state[BITS_PER_LONG][SEGLCD_PLAN_STATES];

	p->plan.dirty = &p->dirty;
	p->plan.dirty_row2 = p->plan.width == 3 ? &p->dirty_row2 : NULL;
	p->plan.byte_starts = &byte_starts;
	p->plan.prev_state = prev_state;
	seglcd_plan(&p->plan, p->first, p->end);

	/* Save the bitmap, because seglcd_plan_next() clears it. */
	planned = byte_starts;
	while ((len = seglcd_plan_next(&p->plan, &addr, p->end)))
		bytes += p->plan.overhead_bytes + len;

	for (candidate = 0; candidate < BIT(possible_starts); candidate++)
		lowest_cost = min(lowest_cost, plan_cost(p, candidate << p->first));

	KUNIT_ASSERT_EQ_MSG(test, plan_cost(p, planned), lowest_cost, "dirty %lx dirty_row2 %lx",
			    p->dirty, p->dirty_row2);
	KUNIT_ASSERT_EQ(test, bytes, lowest_cost);
}

static void plans_are_the_cheapest(struct kunit *test)
{
	unsigned int round, width = *(const unsigned int *)test->param_value;
	struct rnd_state rnd;

	prandom_seed_state(&rnd, width);

	for (round = 0; round < ROUNDS; round++) {
		struct problem p = { .plan = { .width = width, .overhead_bytes = round % 4 } };

		p.first = prandom_u32_state(&rnd) % 4;
		p.end = p.first + width + ADDRESSES - prandom_u32_state(&rnd) % 4;
		p.dirty = prandom_u32_state(&rnd) & GENMASK(p.end - 1, p.first);

		/* In two rounds out of three, thin out the dirty addresses to get long gaps. */
		if (round % 3)
			p.dirty &= prandom_u32_state(&rnd) & prandom_u32_state(&rnd);

		/* The planner does not allow the last address in dirty_row2. */
		if (width == 3)
			p.dirty_row2 = p.dirty & prandom_u32_state(&rnd) & ~BIT(p.end - 1);

		check_plan_is_cheapest(test, &p);

		/* Repeat with skips_first, which does not allow a dirty first address. */
		if (width == 2 && p.plan.overhead_bytes) {
			p.plan.skips_first = true;
			p.dirty &= ~BIT(p.first);
			check_plan_is_cheapest(test, &p);
		}
	}
}

static const unsigned int widths[] = { 1, 2, 3, 4, 8 };

static void describe_width(const unsigned int *width, char *name)
{
	sprintf(name, "width %u", *width);
}

KUNIT_ARRAY_PARAM(width, widths, describe_width);

static struct kunit_case planner_cases[] = {
	KUNIT_CASE_PARAM(plans_are_the_cheapest, width_gen_params),
	{ }
};

static struct kunit_suite planner_suite = {
	.name = "seglcd-planner",
	.test_cases = planner_cases,
};

kunit_test_suite(planner_suite);

MODULE_DESCRIPTION("KUnit tests of seglcd");
MODULE_LICENSE("GPL");
