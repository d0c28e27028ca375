// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing tables of the chips' data sheets, and the check of signal edges against them.
 * Rise and fall times are left out, because simulated edges take no time.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

/* At 3 V. Where the data sheet gives only a typical value, that is taken as the minimum. */
const struct sim_timing sim_ht1621_timing[] = {
	/* fCLK1 */
	{ SIM_CLOCK_RISES, SIM_CLOCK_RISES, 6667, "WR's period is only %lld ns" },
	/* tCLK */
	{ SIM_CLOCK_RISES, SIM_CLOCK_FALLS, 3340, "WR is high for only %lld ns" },
	{ SIM_CLOCK_FALLS, SIM_CLOCK_RISES, 3340, "WR is low for only %lld ns" },
	/* tsu and th */
	{ SIM_DATA_CHANGES, SIM_CLOCK_RISES, 120, "DATA is set up for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DATA_CHANGES, 120, "DATA is held for only %lld ns" },
	/* tsu1, to whichever edge comes first, and th1 */
	{ SIM_SELECT, SIM_CLOCK_FALLS, 100, "CS is set up for only %lld ns" },
	{ SIM_SELECT, SIM_CLOCK_RISES, 100, "CS is set up for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DESELECT, 100, "CS is held for only %lld ns" },
	/* The pause between two transfers, which covers the 250 ns of tCS */
	{ SIM_DESELECT, SIM_SELECT, 4000, "CS is high for only %lld ns" },
	{ }
};

/* At 3 V. The maximum of tCLK also covers the minimum of fCLK1, which is 4 kHz. */
const struct sim_timing sim_ht1622_timing[] = {
	/* fCLK1 */
	{ SIM_CLOCK_RISES, SIM_CLOCK_RISES, 6667, "WR's period is only %lld ns" },
	/* tCLK */
	{ SIM_CLOCK_RISES, SIM_CLOCK_FALLS, 3340, "WR is high for only %lld ns", 125000 },
	{ SIM_CLOCK_FALLS, SIM_CLOCK_RISES, 3340, "WR is low for only %lld ns", 125000 },
	/* tsu and th */
	{ SIM_DATA_CHANGES, SIM_CLOCK_RISES, 60, "DATA is set up for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DATA_CHANGES, 500, "DATA is held for only %lld ns" },
	/* tsu1, to whichever edge comes first, and th1 */
	{ SIM_SELECT, SIM_CLOCK_FALLS, 500, "CS is set up for only %lld ns" },
	{ SIM_SELECT, SIM_CLOCK_RISES, 500, "CS is set up for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DESELECT, 700, "CS is held for only %lld ns" },
	/* tCS */
	{ SIM_DESELECT, SIM_SELECT, 500, "CS is high for only %lld ns" },
	{ }
};

/* For a VDD of 3 V or more. The minimum of tHD;DAT is 0, which needs no check. */
const struct sim_timing sim_ht16c22_timing[] = {
	/* fSCL, tLOW and tHIGH */
	{ SIM_CLOCK_RISES, SIM_CLOCK_RISES, 2500, "SCL's period is only %lld ns" },
	{ SIM_CLOCK_FALLS, SIM_CLOCK_RISES, 1300, "SCL is low for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_CLOCK_FALLS, 600, "SCL is high for only %lld ns" },
	/* tSU;DAT */
	{ SIM_DATA_CHANGES, SIM_CLOCK_RISES, 100, "SDA is set up for only %lld ns" },
	/* tSU;STA, tHD;STA, tSU;STO and tBUF */
	{ SIM_CLOCK_RISES, SIM_SELECT, 600, "START is set up for only %lld ns" },
	{ SIM_SELECT, SIM_CLOCK_FALLS, 600, "START is held for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DESELECT, 600, "STOP is set up for only %lld ns" },
	{ SIM_DESELECT, SIM_SELECT, 1300, "the bus is free for only %lld ns" },
	{ }
};

/* These apply to the address too, which is sent while CE is low. */
const struct sim_timing sim_lc75823_timing[] = {
	/* tds and tdh */
	{ SIM_DATA_CHANGES, SIM_CLOCK_RISES, 100, "DI is set up for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_DATA_CHANGES, 100, "DI is held for only %lld ns" },
	/* The clock's pulse widths */
	{ SIM_CLOCK_RISES, SIM_CLOCK_FALLS, 100, "CL is high for only %lld ns" },
	{ SIM_CLOCK_FALLS, SIM_CLOCK_RISES, 100, "CL is low for only %lld ns" },
	/* tcp and tcs, each for both idle levels of CL */
	{ SIM_CLOCK_FALLS, SIM_SELECT, 100, "CE waits for only %lld ns" },
	{ SIM_CLOCK_RISES, SIM_SELECT, 100, "CE waits for only %lld ns" },
	{ SIM_SELECT, SIM_CLOCK_RISES, 100, "CE is set up for only %lld ns" },
	{ SIM_SELECT, SIM_CLOCK_FALLS, 100, "CE is set up for only %lld ns" },
	/* tch */
	{ SIM_CLOCK_RISES, SIM_DESELECT, 100, "CE is held for only %lld ns" },
	{ }
};

/*
 * Check an edge on a chip's pins against the chip's timing table.
 *
 * An interval that is too long is counted, but is not a violation. Preemption, or a
 * busy host under QEMU, can stretch any interval, and a driver cannot prevent that.
 */
void sim_time_edge(struct sim_chip *chip, enum sim_edge edge, ktime_t now)
{
	const struct sim_timing *rule;

	for (rule = chip->model->timing; rule && rule->offence; rule++) {
		ktime_t from = chip->edge_at[rule->from];
		s64 ns = ktime_to_ns(ktime_sub(now, from));

		if (rule->to != edge)
			continue;

		if (ns < rule->least_ns)
			sim_forbid(chip, rule->offence, ns);
		if (rule->most_ns && ns > rule->most_ns &&
		    ktime_after(from, chip->edge_at[SIM_SELECT]))
			sim.long_pulses++;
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

	if (!sim.num_chips)
		return -EINVAL;

	memset(chip->edge_at, 0, sizeof(chip->edge_at));

	for (; sscanf(edges, "%u%c%n", &ns, &letter, &len) == 2; edges += len) {
		if (!strchr(letters, letter))
			return -EINVAL;

		now = ktime_add_ns(now, ns);
		sim_time_edge(chip, strchr(letters, letter) - letters, now);
	}

	/* These edges lie in the future, so real edges must not be compared with them. */
	memset(chip->edge_at, 0, sizeof(chip->edge_at));

	return *edges ? -EINVAL : 0;
}
