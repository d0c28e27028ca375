/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD panel: the wiring of the glass, as plain data
 *
 * The glass is the LCD panel. An element is one area of it that can be lit,
 * where a backplane (COM) crosses a SEG output of the chip. Its number is
 * elements_per_output * SEG + COM. A frame is a bitmap of elements.
 */
#ifndef _SEGLCD_PANEL_H
#define _SEGLCD_PANEL_H

#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/types.h>

struct device;
struct fwnode_handle;
struct seglcd_panel_text;

#define SEGLCD_MAX_ELEMENTS	2560
#define SEGLCD_NO_ELEMENT	0xffff
#define SEGLCD_MAX_DIGITS	256

/* The parts of a digit: its segments in the font's order, the decimal point, and the colon */
#define SEGLCD_MAX_SEGMENTS	16
#define SEGLCD_POINT		16
#define SEGLCD_COLON		17
#define SEGLCD_COLON_LOWER	18
#define SEGLCD_PARTS		19

/**
 * struct seglcd_digit - one digit position
 * @element: the element of each part, or SEGLCD_NO_ELEMENT
 * @complete: it has all its segments, unlike the leading "1" of a voltmeter
 */
struct seglcd_digit {
	u16 element[SEGLCD_PARTS];
	bool complete;
};

/**
 * struct seglcd_panel_line - a line of digits
 * @node: entry in the panel's list of lines
 * @fwnode: its firmware node
 * @number: the N in that node's name, digits-N
 * @label: its name
 * @digits: from left to right
 * @num_digits: length of @digits
 * @segments: segments in each digit: 7, 14 or 16
 * @minus: the minus sign before the first digit, or SEGLCD_NO_ELEMENT
 * @plus: the plus sign, which has up to two elements
 * @text: the properties that only the text engine uses; NULL without it
 */
struct seglcd_panel_line {
	struct list_head node;
	const struct fwnode_handle *fwnode;
	u32 number;
	const char *label;
	struct seglcd_digit *digits;
	unsigned int num_digits;
	unsigned int segments;
	u16 minus;
	u16 plus[2];
	struct seglcd_panel_text *text;
};

/**
 * struct seglcd_panel_led - an icon, a bar or a needle
 * @node: entry in the panel's list of LEDs
 * @fwnode: its firmware node
 * @max_brightness: its highest brightness
 * @brightness: its brightness at probe
 * @needle: light only the last of the elements that a bar would light
 * @count: length of @elements
 * @elements: from the low end to the high end
 */
struct seglcd_panel_led {
	struct list_head node;
	struct fwnode_handle *fwnode;
	u32 max_brightness;
	u32 brightness;
	bool needle;
	unsigned int count;
	u16 elements[];
};

/**
 * struct seglcd_panel - a glass. The caller of seglcd_panel_read() sets the first three members.
 * @outputs: SEG outputs of the controller
 * @elements_per_output: the most backplanes that the controller has room for
 * @backplanes: backplanes in use
 * @lines: a struct seglcd_panel_line for each line, ordered by number
 * @leds: a struct seglcd_panel_led for each LED
 * @wired: a frame of all the elements that the description names
 */
struct seglcd_panel {
	unsigned int outputs;
	unsigned int elements_per_output;
	unsigned int backplanes;
	struct list_head lines;
	struct list_head leds;
	unsigned long *wired;
};

int seglcd_panel_read(struct seglcd_panel *panel, struct device *dev,
		      const struct fwnode_handle *node);
int seglcd_read_choice(struct device *dev, const struct fwnode_handle *node,
		       const char *name, const char * const *words, unsigned int *choice);

/* Fail probe with one line: the node, then the property and its value. */
#define seglcd_fw_error(dev, node, fmt, ...) \
	dev_err_probe(dev, -EINVAL, "%pfw: " fmt "\n", node, ##__VA_ARGS__)

/* Light @parts of a digit in @frame. @parts has a bit for each; missing parts are skipped. */
static inline void seglcd_digit_draw(const struct seglcd_digit *digit, u32 parts,
				     unsigned long *frame)
{
	if (parts & BIT(SEGLCD_COLON))
		parts |= BIT(SEGLCD_COLON_LOWER);

	for (; parts; parts &= parts - 1)
		if (digit->element[__ffs(parts)] != SEGLCD_NO_ELEMENT)
			__set_bit(digit->element[__ffs(parts)], frame);
}

/* Convert a 14-segment glyph for a 16-segment digit, whose a and d each have two halves. */
static inline u16 seglcd_seg14_to_seg16(u16 glyph)
{
	return (glyph & GENMASK(13, 3)) << 2 | (glyph & GENMASK(3, 0)) << 1 | (glyph & BIT(0));
}

#endif /* _SEGLCD_PANEL_H */
