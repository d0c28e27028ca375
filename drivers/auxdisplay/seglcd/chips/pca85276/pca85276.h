/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * NXP PCA85276 family of segment LCD controllers: commands, part data and driver state
 *
 * These chips are write-only, and receive one-byte commands and display data over I2C. The
 * display RAM has one column for each SEG output and rows 0 to 3 for the four backplanes.
 * With one or two backplanes, rows 2 and 3 form a second bank that can hold another
 * picture.
 *
 * Several chips can share one I2C address as a cascade. Pins give each chip a subaddress.
 * The driver numbers the columns of a cascade in two ways:
 *
 * - A frame buffer (a bitmap of the picture) has the chips in the order in which the
 *   nxp,subaddresses property lists them. A chip's index in that list is its "position".
 * - An "address" counts columns in the order of the subaddresses, as the chips do.
 *
 * For example, with 40-column chips and nxp,subaddresses = <2 0>, column 5 of the frame
 * buffer is on the chip with subaddress 2, and has the address 2 * 40 + 5.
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

/*
 * The commands, each followed by its fields. The comments give the data sheet's names. The
 * values are sent as they are to parts with PCA85276_CONTROL_BYTES. For the other parts,
 * seglcd_bus_transfer() replaces bit 7 with a flag that is set if another command follows.
 */
#define PCA85276_POINTER	0x00		/* load-data-pointer; OR in a column */
#define PCA85276_MODE		0xc0		/* mode-set */
#define  PCA85276_LOW_POWER	BIT(4)		/* LP, only with PCA85276_LIKE_PCF8576 */
#define  PCA85276_ENABLE	BIT(3)		/* E: display on */
#define  PCA85276_HALF_BIAS	BIT(2)		/* B: 1/2 bias instead of 1/3 */
#define  PCA85276_MUX		GENMASK(1, 0)	/* M: number of backplanes; 0 means 4 */
#define PCA85276_SELECT		0xe0		/* device-select; OR in a subaddress */
#define PCA85276_BLINK		0xf0		/* blink-select */
#define  PCA85276_BLINK_BANKS	BIT(2)		/* AB: blink by alternating the banks */
#define  PCA85276_BLINK_RATE	GENMASK(1, 0)	/* BF: 0 off, 1 fastest, 3 slowest */
#define PCA85276_BANK		0xf8		/* bank-select */
#define  PCA85276_INPUT_BANK	BIT(1)		/* I: the bank that data is written to */
#define  PCA85276_OUTPUT_BANK	BIT(0)		/* O: the bank that is displayed */

#define PCA85276_MAX_CHIPS	8
/* A transfer contains each of the five commands at most once. */
#define PCA85276_MAX_COMMANDS	5

/* Flags for struct pca85276_chip */

/* The part needs a control byte before each command, and before the data. */
#define PCA85276_CONTROL_BYTES	BIT(0)
/* The data of one transfer must not continue from one chip of a cascade into the next. */
#define PCA85276_NO_STREAMING	BIT(1)
/*
 * Like the PCF8576, the part needs a fast clock unless it is in low-power mode, and the voltage
 * across the LCD panel is VDD - VLCD.
 */
#define PCA85276_LIKE_PCF8576	BIT(2)
/* The part has no bank-select command. */
#define PCA85276_NO_BANKS	BIT(3)
/* The part has no pin for an external clock. */
#define PCA85276_NO_CLOCK_INPUT	BIT(4)

/**
 * struct pca85276_chip - the properties of one part of the family
 * @columns: number of SEG outputs
 * @subaddresses: number of chips that can share an I2C address; a power of two
 * @clock_hz: frequency of the internal oscillator, or 0 if it is not known
 * @min_clock_hz: lowest external clock frequency that the data sheet allows
 * @max_clock_hz: highest external clock frequency that the data sheet allows, or 0 if the
 *	limits are not known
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

/* The position of a subaddress that nxp,subaddresses does not list */
#define PCA85276_ABSENT	0xff

/*
 * Indexes of the three commands that hold settings, in the order in which they are sent.
 * MODE comes last because it turns the display on.
 */
enum { BANK, BLINK, MODE, NUM_SETTINGS };

/**
 * struct pca85276 - driver state for the chip or cascade at one I2C address
 * @ctrl: the interface to the seglcd core
 * @chip: the properties of the part
 * @bus: the I2C connection
 * @num_chips: number of chips in the cascade
 * @subaddress: the subaddress of the chip at each position
 * @position: the position of the chip with each subaddress, or PCA85276_ABSENT
 * @present: bitmask by subaddress of the chips that have not been found missing
 * @sent: the settings commands that were last sent; 0 where the chips' setting is unknown
 * @wanted: the settings commands that the chips should have. Commands that differ from
 *	@sent go at the start of the next transfer. An entry is 0 if the part lacks the
 *	command.
 * @backplanes: the number of backplanes that @wanted[MODE] selects
 * @mux_changed: @backplanes has changed since the picture was last written, so rows that the
 *	chip did not let the driver write may have become visible
 * @ram: the driver's copy of the RAM, with the columns in frame buffer order
 * @num_addresses: one more than the last address of the chip with the highest subaddress
 * @dirty: bitmap of the addresses to write
 * @dirty_row2: with three backplanes, bitmap of the dirty addresses whose row 2 must be written
 * @byte_starts: result of the transfer planner; see struct seglcd_plan
 * @prev_state: scratch space for the transfer planner
 * @data: buffer for the data bytes of one transfer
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
	u8 wanted[NUM_SETTINGS];
	unsigned int backplanes;
	bool mux_changed;
	struct seglcd_ram ram;
	unsigned int num_addresses;
	unsigned long *dirty;
	unsigned long *dirty_row2;
	unsigned long *byte_starts;
	u8 (*prev_state)[SEGLCD_PLAN_STATES];
	u8 *data;
};

/* Set @field, which is PCA85276_INPUT_BANK or PCA85276_OUTPUT_BANK, to @bank. */
static inline void pca85276_set_bank(struct pca85276 *pca, u8 field, bool bank)
{
	pca->wanted[BANK] = (pca->wanted[BANK] & ~field) | (bank ? field : 0);
}

/* write.c */
int pca85276_ram_alloc(struct device *dev, struct pca85276 *pca);
void pca85276_invalidate_cache(struct pca85276 *pca);
bool pca85276_bank_matches(struct pca85276 *pca, const unsigned long *frame, bool bank);
int pca85276_send_settings(struct pca85276 *pca);
int pca85276_write(struct pca85276 *pca, unsigned int addr, unsigned int len, bool bank);
int pca85276_draw(struct pca85276 *pca, const unsigned long *frame, bool bank);

/* core.c */
int pca85276_probe(struct i2c_client *client, const struct pca85276_chip *chip);

/* wake.c */
void pca85276_init_interface(struct seglcd_bus *bus);

#endif /* _PCA85276_H */
