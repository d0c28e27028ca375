/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Simulated segment LCD controllers, for tests only.
 *
 * This is written from the data sheets and shares nothing with the driver, so
 * that the two cannot be wrong together. It is as hostile as they allow.
 */
#ifndef _SIM_H
#define _SIM_H

#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/prandom.h>
#include <linux/sizes.h>
#include <linux/types.h>

struct device;
struct gpio_chip;
struct i2c_adapter;
struct sim_chip;
struct spi_controller;

#define SIM_CHIPS	16
/* The largest value of sim_nibbles() */
#define SIM_NIBBLES	80
#define SIM_OFFENCES	32
#define SIM_LOG_SIZE	SZ_256K
#define SIM_HISTORY	2048

/* What the board may lose in hibernation */
#define SIM_LOSES_SUPPLIES	1
#define SIM_LOSES_CLOCK		2
#define SIM_LOSES_RESET		4

/* What a chip does where its data sheet does not say; each is one of two ways. */
#define SIM_STORES_PARTS	1	/* It stores each bit, and not only whole nibbles. */
#define SIM_WRAPS		2	/* After its last address comes the first. */

/* The length of the LC75823's shift register */
#define SIM_LC75823_BITS	160

#define SIM_GPIOS	32

#define SIM_EXPANDER_ADDRESS	0x20

/* The signal edges that timing rules refer to. On I2C, START selects and STOP deselects. */
enum sim_edge {
	SIM_SELECT,
	SIM_CLOCK_FALLS,
	SIM_CLOCK_RISES,
	SIM_DATA_CHANGES,
	SIM_DESELECT,
	SIM_EDGES,
};

/* The pins of a chip on three GPIO lines */
enum sim_pin { SIM_PIN_SELECT, SIM_PIN_CLOCK, SIM_PIN_DATA, SIM_PINS };

/**
 * struct sim_timing - one row of a data sheet's timing table
 * @from: the edge that starts the interval
 * @to: the edge that ends the interval
 * @least_ns: the shortest interval allowed
 * @offence: the message for a shorter interval. NULL ends the table.
 * @most_ns: the longest interval allowed within one transfer, or 0 for no limit
 */
struct sim_timing {
	enum sim_edge from, to;
	s64 least_ns;
	const char *offence;
	s64 most_ns;
};

/* How a chip is being driven, in plain numbers */
struct sim_drive {
	bool enabled;
	unsigned int backplanes;
	unsigned int bias;
	unsigned int blink_mhz;
};

struct sim_family {
	/* The data sheet wants a clock even while the display is disabled. */
	bool always_clocked;
	/* Unless a VLCD supply is wired to the chip, the LCD voltage comes from VDD. */
	bool internal_vlcd;
	/* On SPI, the clock may be high when the chip is selected. */
	bool clock_may_idle_high;
	/* Take on the state after power-on; @settled is a clean, zeroed one. */
	void (*power_on)(struct sim_chip *chip, bool settled);
	void (*reset)(struct sim_chip *chip);
	void (*scramble)(struct sim_chip *chip);
	void (*poke)(struct sim_chip *chip, unsigned int index, u8 flip);
	/* Optional: decode the chip's three GPIO lines, if their protocol is not SPI */
	void (*pin_changed)(struct sim_chip *chip, enum sim_pin pin, const bool *levels);
	/* The first two say whether the chip acknowledges. */
	bool (*start)(struct sim_chip *chip, bool read);
	bool (*write)(struct sim_chip *chip, u8 byte);
	u8 (*read)(struct sim_chip *chip);
	/* Optional: one bit, for a chip whose frames need not be whole bytes */
	void (*write_bit)(struct sim_chip *chip, bool bit);
	void (*broken_off)(struct sim_chip *chip);
	/* Optional: the end of any transfer, after broken_off() if that comes */
	void (*stop)(struct sim_chip *chip);
	struct sim_drive (*drive)(const struct sim_chip *chip);
	/* One byte of the picture. See sim_nibbles(). */
	u8 (*output)(const struct sim_chip *chip, unsigned int nibble);
	int (*describe)(const struct sim_chip *chip, char *buf, size_t size);
};

struct sim_model {
	const char *name;
	const struct sim_family *family;
	unsigned int outputs;
	/* Command chips */
	unsigned int subaddress_bits;
	unsigned int blink_mhz;
	bool no_por, low_power_bit, control_byte, no_streaming;
	bool sleep_command, alone;
	/* ROHM's chips */
	bool wraps;
	/* Each SEG output has eight elements instead of four. */
	bool eight_backplanes;
	/* The glass sees VDD - VLCD. */
	bool drives_from_vdd;
	/* The fastest and the slowest clock on SPI */
	unsigned int spi_hz, spi_min_hz;
	/* Optional: the timing table of the chip's pins */
	const struct sim_timing *timing;
	/* The least time from power-on to the first transfer, and the least time without VDD */
	unsigned int power_on_us, power_off_ms;
	/* Register chips */
	unsigned int ff_bits;
	bool reg0_write_only;
};

/* One transfer: who listens, and how far it has got */
struct wire {
	struct sim_chip *chip[SIM_CHIPS];
	unsigned int chips;
	unsigned int sent;
	unsigned int fail_at;
	int err;
	u64 began;
};

/* The state of a CCB interface */
struct sim_ccb {
	/* CE is high, and @wire is the transfer. */
	bool open;
	struct wire wire;
	/* The level of CL when CE rose */
	bool idle_level;
	/* The latest eight bits, and how many of them are not yet in the transfer */
	u8 byte;
	unsigned int bits;
};

struct sim_chip {
	const struct sim_model *model;
	bool spi;
	unsigned int address, subaddress;
	/* Which of the board's lines it is wired to; else tied off */
	bool on_supplies, on_reset, on_clock;
	/* The line that it has VLCD from, or NULL if that is always on */
	const bool *vlcd;
	bool present, powered;
	ktime_t powered_at;
	/* The bus interface works; the host has had a say since power-on */
	bool awake, told;
	/* The host has tried to wake it, whether or not that arrived */
	bool called;
	/* Where in a transfer we are */
	unsigned int phase;
	unsigned int pointer;

	/* Register chips */
	u8 reg[0x18];
	bool needs_reset;

	/* All others: the RAM, and its bits that power-on has left undefined */
	u8 ram[SIM_NIBBLES], garbage[SIM_NIBBLES];
	u8 mode, blink;
	unsigned int untold;
	bool wrapped;

	/* Command chips */
	u8 bank;
	unsigned int counter;
	bool asleep;

	/* ROHM's chips; they drive the glass for a frame after the display goes off. */
	u8 display, ic, pixels;
	ktime_t driven_until;

	/* The HT1621 and HT1622 */
	u8 running, source, extras;

	/* Chips that take single bits: the word that is arriving, and its length so far */
	unsigned int shift, bits;

	/* The HT16C22: the bits of its voltage command, and whether a read needs an address */
	u8 voltage;
	bool pointer_unknown;

	/* The LC75823: its shift register, and the state of its bus */
	DECLARE_BITMAP(shifted, SIM_LC75823_BITS);
	struct sim_ccb ccb;

	/* When each kind of edge last occurred on the chip's pins */
	ktime_t edge_at[SIM_EDGES];

	/* The glass, and what has changed once and more than once since a mark */
	u8 glass[SIM_NIBBLES], once[SIM_NIBBLES], twice[SIM_NIBBLES];
	/* The glass as it was last recorded in the history */
	u8 recorded[SIM_NIBBLES];
};

/* One entry of the history: a new picture on a chip's glass */
struct sim_picture {
	s64 us;
	unsigned int chip;
	u8 glass[SIM_NIBBLES];
};

struct sim {
	struct mutex lock; /* protects all of this and the chips */
	struct device *dev;
	struct rnd_state random;
	struct sim_chip chip[SIM_CHIPS];
	unsigned int num_chips;

	bool vdd, vlcd, clock, reset, suspended;
	/* The clock's provider has stopped it; it does so in each suspend. */
	bool clock_stalled, clock_sleeps;
	bool vlcd_broken;
	/* How bright the backlight shines */
	int backlight;
	unsigned int loses;
	/* SIM_STORES_PARTS and SIM_WRAPS */
	unsigned int unstated;
	unsigned long clock_hz;
	ktime_t reset_at, vdd_off_at;

	/*
	 * Let @skip transfers pass, then fail @count, each at @byte. With @on_gpio,
	 * the same applies to writes to the GPIO lines instead of transfers.
	 */
	struct { unsigned int skip, count, byte, fired; int err; bool on_gpio; } fault;
	unsigned int slow_us;
	/* The error that a signal causes in a transfer, or 0 if signals are ignored */
	int interrupted_err;
	/* Calls that are inside an adapter; calls by user tasks since the mark */
	atomic_t in_bus, user_calls;
	/* What the adapters can do, and their error for a refusal if it is odd */
	bool can_send_empty, no_3wire;
	int refusal;
	unsigned int slowest_spi_hz;
	/* There is a GPIO expander on the I2C bus. */
	bool has_expander;

	unsigned int transfers, bytes, refused, forbidden;
	/* Clock pulses that were longer than a timing table allows */
	unsigned int long_pulses;
	/* Each kind of forbidden act so far */
	const char *offences[SIM_OFFENCES];
	u64 busy_ns;
	bool logging;
	char *log;
	unsigned int log_len;

	/* A ring buffer of the latest pictures, and the count of all pictures so far */
	bool recording;
	struct sim_picture history[SIM_HISTORY];
	unsigned int pictures;
};

extern struct sim sim;
extern const struct sim_family sim_register_family, sim_command_family;
extern const struct sim_family sim_rohm_family, sim_ht1621_family, sim_ht1622_family;
extern const struct sim_family sim_ht16c22_family, sim_lc75823_family;

/* chip.c */
const struct sim_model *sim_find_model(const char *name);
unsigned int sim_nibbles(const struct sim_chip *chip);
u8 sim_random(void);
const char *sim_hex(const u8 *bytes, unsigned int len);
__printf(1, 2) void sim_log(const char *fmt, ...);
__printf(2, 3) void sim_forbid(const struct sim_chip *chip, const char *fmt, ...);
void sim_look(struct sim_chip *chip, unsigned int nibble);
void sim_look_all(struct sim_chip *chip);
void sim_record(struct sim_chip *chip);
void sim_power(struct sim_chip *chip, bool on, bool settled);
void sim_scramble_ram(struct sim_chip *chip);
void sim_power_on_ram(struct sim_chip *chip, bool settled);
void sim_poke_ram(struct sim_chip *chip, unsigned int nibble, u8 flip);
void sim_check_ram(struct sim_chip *chip, u8 (*shown)(const struct sim_chip *chip, u8 column));
void sim_check_drive(struct sim_chip *chip, bool needs_clock);
void sim_check_clock_stop(struct sim_chip *chip);
void sim_check_vdd_start(struct sim_chip *chip);
void sim_check_vdd_stop(struct sim_chip *chip);

/* wire.c */
bool sim_fault_fires(void);
void wire_begin(struct wire *wire, bool spi, unsigned int address, unsigned int len);
bool wire_clock(struct wire *wire);
void wire_start(struct wire *wire, bool read);
void wire_call(struct wire *wire, unsigned int address, bool read);
bool wire_write(struct wire *wire, u8 byte);
void wire_offer(struct wire *wire, u8 byte);
u8 wire_read(struct wire *wire);
void wire_check_rate(const struct wire *wire, unsigned int hz);
int wire_end(struct wire *wire);

/* board.c */
void sim_boot(void);
bool sim_clock_has_consumer(void);
int sim_share_vlcd(bool on);
void sim_switch(bool *line, const char *name, bool on);
void sim_switch_locked(bool *line, const char *name, bool on);

/* sleep.c */
extern const struct dev_pm_ops sim_pm_ops;
void sim_sleep_init(void);

/* pins.c */
void sim_fill_gpio(struct gpio_chip *gpio, struct device *parent, const char *label);
int sim_pins_init(struct device *dev);
void sim_clear_pins(void);
int sim_play_levels(const char *levels);
int sim_add_jumpers(unsigned int ce, unsigned int sck, unsigned int sdio);

/* ccb.c */
void sim_ccb_pin_changed(struct sim_chip *chip, enum sim_pin pin, const bool *levels);

/* expander.c */
void sim_add_expander(void);
int sim_expander_message(bool read, u8 *buf, unsigned int len);

/* timing.c */
extern const struct sim_timing sim_ht1621_timing[], sim_ht1622_timing[];
extern const struct sim_timing sim_ht16c22_timing[], sim_lc75823_timing[];
void sim_time_edge(struct sim_chip *chip, enum sim_edge edge, ktime_t now);
int sim_play_edges(struct sim_chip *chip, const char *edges);

/* bus.c */
int sim_set_adapter(const char *kind, unsigned int limit);
void sim_fill_adapter(struct i2c_adapter *adap, struct device *parent, unsigned int bus);
void sim_fill_controller(struct spi_controller *host, unsigned int bus);
int sim_plug(const char *path);
int sim_add_client(const char *type, const char *flag, u32 value);
void sim_unplug(void);
void sim_hang(bool hang);
int sim_interrupted(void);

/* bridge.c */
int sim_bridge_init(void);
int sim_plug_bridge(const char *args);
void sim_unplug_bridges(void);

/* extras.c */
int sim_extras_init(void);
int sim_set_sensor(const char *name);

/* control.c */
void sim_control_init(void);

#endif /* _SIM_H */
