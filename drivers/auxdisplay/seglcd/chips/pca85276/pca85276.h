/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NXP PCA85276 and related command chips: commands, parts and driver state
 *
 * Frames count columns in the order in which firmware lists the chips. The
 * data pointer counts them in the order of the subaddresses; a column counted
 * that way is called an address here.
 */
#ifndef _PCA85276_H
#define _PCA85276_H

#include <linux/bits.h>
#include <linux/types.h>

#include "chips/common/common.h"
#include "seglcd.h"

struct i2c_client;
struct pca85276_chip;
struct seglcd_bus;

/* As they follow a control byte. Elsewhere, bit 7 says that another follows. */
#define PCA85276_POINTER	0x00
#define PCA85276_MODE		0xc0
#define  PCA85276_LP		BIT(4)
#define  PCA85276_E		BIT(3)
#define  PCA85276_B		BIT(2)
#define  PCA85276_M		GENMASK(1, 0)
#define PCA85276_SELECT		0xe0
#define PCA85276_BLINK		0xf0
#define  PCA85276_AB		BIT(2)
#define  PCA85276_BF		GENMASK(1, 0)
#define PCA85276_BANK		0xf8
#define  PCA85276_I		BIT(1)
#define  PCA85276_O		BIT(0)

#define PCA85276_MAX_CHIPS	8
/* Each of the five commands once */
#define PCA85276_MAX_COMMANDS	5

/* Each command follows a control byte, and has no continuation bit. */
#define PCA85276_CONTROL_BYTES	BIT(0)
/* Data must not run on from one chip into the next. */
#define PCA85276_NO_STREAMING	BIT(1)
/*
 * Like the PCF8576, it has a fast clock and a low-power bit for a slower one, and
 * the glass sees VDD - VLCD.
 */
#define PCA85276_LIKE_PCF8576	BIT(2)
/* It has no command to select a bank, and no pin for an external clock. */
#define PCA85276_NO_BANKS	BIT(3)
#define PCA85276_NO_CLOCK_INPUT	BIT(4)

/**
 * struct pca85276_chip - one part of the family
 * @columns: segment outputs
 * @subaddresses: how many chips can share an address
 * @clock_hz: its oscillator, or 0 if that is not known
 * @min_clock_hz: the slowest external clock that its data sheet allows
 * @max_clock_hz: the fastest, or 0 if that is not known
 * @flags: any of the flags above
 */
struct pca85276_chip {
	u8 columns;
	u8 subaddresses;
	u32 clock_hz;
	u32 min_clock_hz;
	u32 max_clock_hz;
	u8 flags;
};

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

/* core.c */
int pca85276_probe(struct i2c_client *client, const struct pca85276_chip *chip);

/* wake.c */
void pca85276_init_interface(struct seglcd_bus *bus);

#endif /* _PCA85276_H */
