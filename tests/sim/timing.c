// SPDX-License-Identifier: GPL-2.0-only
/*
 * The times between the edges on an HT1621's pins, from the A.C. table of
 * Holtek's data sheet, at 3 V. A figure that it gives as typical is taken as the
 * least. holtek-chip.c checks how long CS is high, as that needs no pins.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

static const struct {
	enum sim_edge from, to;
	s64 least_ns;
	const char *offence;
} rules[] = {
	/* fCLK1 */
	{ SIM_WR_RISES, SIM_WR_RISES, 6667, "WR's period is only %lld ns" },
	/* tCLK */
	{ SIM_WR_RISES, SIM_WR_FALLS, 3340, "WR is high for only %lld ns" },
	{ SIM_WR_FALLS, SIM_WR_RISES, 3340, "WR is low for only %lld ns" },
	/* tsu and th */
	{ SIM_DATA_CHANGES, SIM_WR_RISES, 120, "DATA is set up for only %lld ns" },
	{ SIM_WR_RISES, SIM_DATA_CHANGES, 120, "DATA is held for only %lld ns" },
	/* tsu1, to whichever edge comes first, and th1 */
	{ SIM_CS_FALLS, SIM_WR_FALLS, 100, "CS is set up for only %lld ns" },
	{ SIM_CS_FALLS, SIM_WR_RISES, 100, "CS is set up for only %lld ns" },
	{ SIM_WR_RISES, SIM_CS_RISES, 100, "CS is held for only %lld ns" },
};

/* An edge, while the chip is selected */
void sim_time_edge(struct sim_chip *chip, enum sim_edge edge, ktime_t now)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rules); i++) {
		s64 ns = ktime_to_ns(ktime_sub(now, chip->edge_at[rules[i].from]));

		if (rules[i].to == edge && ns < rules[i].least_ns)
			sim_forbid(chip, rules[i].offence, ns);
	}

	chip->edge_at[edge] = now;
}

/* Edges such as "0s 100f 3340r": the nanoseconds since the last one, and a letter. */
int sim_play_edges(struct sim_chip *chip, const char *edges)
{
	/* In the order of enum sim_edge */
	static const char letters[] = "sfrde";
	ktime_t now = ktime_get();
	unsigned int ns;
	char letter;
	int len;

	memset(chip->edge_at, 0, sizeof(chip->edge_at));

	for (; sscanf(edges, "%u%c%n", &ns, &letter, &len) == 2; edges += len) {
		if (!strchr(letters, letter))
			return -EINVAL;

		now = ktime_add_ns(now, ns);
		sim_time_edge(chip, strchr(letters, letter) - letters, now);
	}

	return *edges ? -EINVAL : 0;
}
