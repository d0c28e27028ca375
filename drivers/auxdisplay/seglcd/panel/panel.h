/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD panel: data structures that describe how the glass is wired
 *
 * seglcd_panel_read() fills in these structures from the device tree during
 * probe. The rest of the driver uses them to find the elements to light.
 *
 * The glass is the LCD panel. An element is one area of the glass that can be
 * lit. It lies where a backplane (COM) crosses a SEG output of the controller
 * chip, and its number is elements_per_output * SEG + COM. A frame buffer is a
 * bitmap with one bit for each element. A line is a row of digits.
 *
 * The text engine is the optional part of the driver (CONFIG_SEGLCD_TEXT) that
 * aligns, scrolls and rounds text.
 */
#ifndef _SEGLCD_PANEL_H
#define _SEGLCD_PANEL_H

#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/types.h>

struct device;
struct fwnode_handle;
struct seglcd_panel_text;

/* Elements in the largest cascade: 8 chips, each with 80 SEG outputs and 4 backplanes */
#define SEGLCD_MAX_ELEMENTS	2560
/* Stored in place of an element number when the glass lacks that element */
#define SEGLCD_NO_ELEMENT	0xffff
/* Maximum number of digits in one line */
#define SEGLCD_MAX_DIGITS	256

/*
 * Indexes of the parts of a digit. Indexes 0 to 15 are the segments, in the
 * order of the "segments" property, which is also the bit order of a glyph in
 * the font. The decimal point and the colon follow. SEGLCD_COLON_LOWER is used
 * only if the colon's two dots are separate elements.
 */
#define SEGLCD_MAX_SEGMENTS	16
#define SEGLCD_POINT		16
#define SEGLCD_COLON		17
#define SEGLCD_COLON_LOWER	18
#define SEGLCD_PARTS		19

/* The number of diagonals and uprights (h to m) in a 14-segment or 16-segment digit */
#define SEGLCD_INNER_SEGMENTS	6

/**
 * struct seglcd_digit - one digit position
 * @element: the element of each part, or SEGLCD_NO_ELEMENT
 * @complete: true if the digit has all the outer and middle segments, which suffice for
 *	the numerals. A voltmeter's leading "1" is not complete.
 */
struct seglcd_digit {
	u16 element[SEGLCD_PARTS];
	bool complete;
};

/**
 * struct seglcd_panel_line - a line of digits
 * @node: entry in the panel's list of lines
 * @fwnode: the line's firmware node
 * @number: N if the node is named "digits-N", or 0 if it is named "digits"
 * @label: the line's name, from the "label" property or else from the node name
 * @digits: the digits, from left to right
 * @num_digits: length of @digits
 * @segments: number of segments in each digit: 7, 14 or 16
 * @minus: element of the minus sign that precedes the first digit, or SEGLCD_NO_ELEMENT
 * @plus: elements of the plus sign; unused entries are SEGLCD_NO_ELEMENT
 * @point: element of the decimal point before the first digit, or SEGLCD_NO_ELEMENT
 * @half_step: element that is printed as ".5" after the last digit, or SEGLCD_NO_ELEMENT
 * @text: the properties that only the text engine uses; NULL if the text engine is not built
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
	u16 point;
	u16 half_step;
	struct seglcd_panel_text *text;
};

/**
 * struct seglcd_panel_led - elements that are exposed as one LED class device
 * @node: entry in the panel's list of LEDs
 * @fwnode: the LED's firmware node
 * @max_brightness: the highest brightness; by default 1 if @linked, and otherwise @count
 * @brightness: the initial brightness
 * @needle: false for a bar graph, which lights all elements up to the current level;
 *	true for a needle, which lights only the element at that level
 * @linked: the elements form one icon, and light together; never set with @needle
 * @count: length of @elements; 1 for a simple icon
 * @elements: the elements, from the lowest level to the highest
 */
struct seglcd_panel_led {
	struct list_head node;
	struct fwnode_handle *fwnode;
	u32 max_brightness;
	u32 brightness;
	bool needle;
	bool linked;
	unsigned int count;
	u16 elements[];
};

/**
 * struct seglcd_panel - the wiring of a glass
 * @outputs: number of SEG outputs of the controller
 * @elements_per_output: the highest number of backplanes that the controller supports
 * @backplanes: number of backplanes in use
 * @lines: list of struct seglcd_panel_line, sorted by line number
 * @leds: list of struct seglcd_panel_led
 * @wired: bitmap of all the elements that the device tree mentions
 *
 * The caller of seglcd_panel_read() sets the first three members.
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

/* Log a probe error about firmware node @node, prefixed with its path. Evaluates to -EINVAL. */
#define seglcd_fw_error(dev, node, fmt, ...) \
	dev_err_probe(dev, -EINVAL, "%pfw: " fmt "\n", node, ##__VA_ARGS__)

/*
 * Light parts of @digit in the frame buffer @frame. Bit N of @parts selects the
 * part with index N, and BIT(SEGLCD_COLON) selects both dots of the colon.
 * Parts that the digit lacks are skipped.
 */
static inline void seglcd_digit_draw(const struct seglcd_digit *digit, u32 parts,
				     unsigned long *frame)
{
	if (parts & BIT(SEGLCD_COLON))
		parts |= BIT(SEGLCD_COLON_LOWER);

	for (; parts; parts &= parts - 1)
		if (digit->element[__ffs(parts)] != SEGLCD_NO_ELEMENT)
			__set_bit(digit->element[__ffs(parts)], frame);
}

/*
 * Convert a 14-segment glyph to a 16-segment glyph. A 16-segment digit splits
 * the top segment (a) and the bottom segment (d) in two, so those two bits are
 * duplicated and the bits above them move up:
 *
 *	bit            0  1  2  3  4  5  6  7 ...
 *	14 segments    a  b  c  d  e  f  g1 g2 ...
 *	16 segments    a1 a2 b  c  d1 d2 e  f ...
 */
static inline u16 seglcd_seg14_to_seg16(u16 glyph)
{
	return (glyph & GENMASK(13, 3)) << 2 | (glyph & GENMASK(3, 0)) << 1 | (glyph & BIT(0));
}

/*
 * Return the segments that really light when @digit is given @glyph, the bitmask of a
 * character. Missing segments are left out, and tied segments (segments that share an
 * element) are added.
 */
static inline u16 seglcd_segments_lit(const struct seglcd_digit *digit, unsigned long glyph)
{
	unsigned int i, j;
	u16 lit = 0;

	for_each_set_bit(i, &glyph, SEGLCD_MAX_SEGMENTS)
		for (j = 0; j < SEGLCD_MAX_SEGMENTS && digit->element[i] != SEGLCD_NO_ELEMENT; j++)
			if (digit->element[j] == digit->element[i])
				lit |= BIT(j);

	return lit;
}

/*
 * Return the bits of the two halves of the middle bar, which many panels tie together.
 * They are bits 6 and 7 on a 14-segment digit, and bits 8 and 9 on a 16-segment digit.
 * The middle bar of a 7-segment digit has no halves.
 */
static inline u16 seglcd_middle_bar(unsigned int segments)
{
	return segments == 7 ? 0 : GENMASK(segments - 7, segments - 8);
}

/*
 * Return the "plain" glyph of the numeral @n for a digit of 14 or 16 @segments. This is
 * the numeral's 7-segment shape, which needs no diagonal or upright.
 */
static inline u16 seglcd_plain_numeral(unsigned int segments, unsigned int n)
{
	static const u8 seg14[] = { 0x3f, 0x06, 0xdb, 0xcf, 0xe6, 0xed, 0xfd, 0x07, 0xff, 0xef };

	return segments == 16 ? seglcd_seg14_to_seg16(seg14[n]) : seg14[n];
}

#endif /* _SEGLCD_PANEL_H */
