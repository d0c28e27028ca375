// SPDX-License-Identifier: GPL-2.0-only
/* The transfer planner against brute force */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

#include "chips/common/plan.c"

#define ADDRESSES	13
#define ROUNDS		60

struct change {
	struct seglcd_plan plan;
	unsigned long dirty, deep;
	unsigned int first, end;
};

/* The bytes on the bus if data bytes start at these addresses; or UINT_MAX. */
static unsigned int cost(const struct change *c, unsigned long starts)
{
	unsigned long covered = 0, fully = 0, runs;
	unsigned int i, width = c->plan.width;

	for (i = 0; i < width; i++) {
		fully = covered;
		covered |= starts << i;
	}

	runs = starts & ~(starts << width);
	if (c->plan.skips_first)
		covered = (starts & ~runs) | starts << 1;

	if (covered & ~GENMASK(c->end - 1, c->first) || c->dirty & ~covered ||
	    c->deep & ~fully)
		return UINT_MAX;

	return hweight_long(starts) + c->plan.overhead * hweight_long(runs);
}

static void check(struct kunit *test, struct change *c)
{
	unsigned int len, addr = c->first, bytes = 0, least = UINT_MAX;
	unsigned long try, planned, starts = 0;
	u8 trail[BITS_PER_LONG][SEGLCD_PLAN_STATES];

	c->plan.dirty = &c->dirty;
	c->plan.deep = c->plan.width == 3 ? &c->deep : NULL;
	c->plan.starts = &starts;
	c->plan.trail = trail;
	seglcd_plan(&c->plan, c->first, c->end);

	planned = starts;
	while ((len = seglcd_plan_next(&c->plan, &addr, c->end)))
		bytes += c->plan.overhead + len;

	for (try = 0; try < BIT(c->end - c->first - c->plan.width + 1); try++)
		least = min(least, cost(c, try << c->first));

	KUNIT_ASSERT_EQ_MSG(test, cost(c, planned), least, "dirty %lx deep %lx",
			    c->dirty, c->deep);
	KUNIT_ASSERT_EQ(test, bytes, least);
}

static void plans_are_the_cheapest(struct kunit *test)
{
	unsigned int round, width = *(const unsigned int *)test->param_value;
	struct rnd_state rnd;

	prandom_seed_state(&rnd, width);

	for (round = 0; round < ROUNDS; round++) {
		struct change c = { .plan = { .width = width, .overhead = round % 4 } };

		c.first = prandom_u32_state(&rnd) % 4;
		c.end = c.first + width + ADDRESSES - prandom_u32_state(&rnd) % 4;
		c.dirty = prandom_u32_state(&rnd) & GENMASK(c.end - 1, c.first);
		if (round % 3)
			c.dirty &= prandom_u32_state(&rnd) & prandom_u32_state(&rnd);
		if (width == 3)
			c.deep = c.dirty & prandom_u32_state(&rnd) & ~BIT(c.end - 1);

		check(test, &c);

		if (width == 2 && c.plan.overhead) {
			c.plan.skips_first = true;
			c.dirty &= ~BIT(c.first);
			check(test, &c);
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
