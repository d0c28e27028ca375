/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NXP PCA85276 and related command chips: the cache of a cascade's RAM
 *
 * Frames count columns in the order in which firmware lists the chips. The
 * data pointer counts them in the order of the subaddresses; a column counted
 * that way is called an address here.
 */
#ifndef _PCA85276_RAM_H
#define _PCA85276_RAM_H

#include <linux/types.h>

#include "chips/common/bus.h"
#include "chips/common/plan.h"
#include "chips/common/ram.h"
#include "commands.h"
#include "core/controller.h"

#define PCA85276_ABSENT	0xff

/* The commands that hold settings, in the order sent: enabling comes last. */
enum { BANK, BLINK, MODE, NUM_SETTINGS };

/**
 * struct pca85276 - the chips at one address
 * @ctrl: the core's side
 * @chip: which part they are
 * @bus: how they are reached
 * @num_chips: how many there are
 * @subaddress: of each chip, in firmware's order
 * @position: the reverse, or PCA85276_ABSENT
 * @present: a bit for the subaddress of each chip that is not missing
 * @sent: the settings commands that the chips have; 0 if not known
 * @next: the settings commands that are wanted, which go ahead of the next data;
 *	0 for one that the chip lacks
 * @backplanes: the drive mode in @next
 * @reveals: that mode is new, and may show rows that no health check has reached
 * @ram: the cache, with its columns in firmware's order
 * @addresses: up to the end of the chip with the highest subaddress
 * @dirty: addresses to write
 * @deep: addresses whose third row is to be written, in 1:3
 * @starts: the planner's result
 * @trail: the planner's scratch space
 * @data: the bytes of one transfer
 */
struct pca85276 {
	struct seglcd_controller ctrl;
	const struct pca85276_chip *chip;
	struct seglcd_bus bus;
	unsigned int num_chips;
	u8 subaddress[PCA85276_MAX_CHIPS];
	u8 position[PCA85276_MAX_CHIPS];
	unsigned int present;
	u8 sent[NUM_SETTINGS];
	u8 next[NUM_SETTINGS];
	unsigned int backplanes;
	bool reveals;
	struct seglcd_ram ram;
	unsigned int addresses;
	unsigned long *dirty;
	unsigned long *deep;
	unsigned long *starts;
	u8 (*trail)[SEGLCD_PLAN_STATES];
	u8 *data;
};

static inline void pca85276_set_bank(struct pca85276 *pca, u8 which, bool bank)
{
	pca->next[BANK] = (pca->next[BANK] & ~which) | (bank ? which : 0);
}

int pca85276_ram_alloc(struct device *dev, struct pca85276 *pca);
void pca85276_invalidate_cache(struct pca85276 *pca);
bool pca85276_bank_matches(struct pca85276 *pca, const unsigned long *frame, bool bank);
int pca85276_send_commands(struct pca85276 *pca);
int pca85276_write(struct pca85276 *pca, unsigned int addr, unsigned int len, bool bank);
int pca85276_draw(struct pca85276 *pca, const unsigned long *frame, bool bank);

#endif /* _PCA85276_RAM_H */
