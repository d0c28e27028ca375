/* SPDX-License-Identifier: GPL-2.0-only */
/* NXP PCA85276 and related command chips: their commands, and how the parts differ */
#ifndef _PCA85276_COMMANDS_H
#define _PCA85276_COMMANDS_H

#include <linux/bits.h>
#include <linux/types.h>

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

#endif /* _PCA85276_COMMANDS_H */
