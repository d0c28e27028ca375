// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: the basic front end, which shows text when CONFIG_SEGLCD_TEXT is off
 *
 * This file registers each line (row of digits) of the LCD as an ordinary device of the
 * kernel's line-display library, line-display.c. That library stores the message, scrolls
 * it and provides the font. This file converts the visible characters into a bitmap of
 * elements (the areas of the LCD that can be lit), and passes the bitmap to the seglcd
 * core.
 *
 * A digit is "complete" if it has all its outer and middle segments. The leading "1" of a
 * voltmeter is an example of an incomplete digit.
 */
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

#include "core/core.h"
#include "line-display.h"

/**
 * struct seglcd_basic_line - a line of digits
 * @linedisp: the line-display device
 * @lcd: the display that the line belongs to
 * @wiring: which element each segment of each digit is connected to
 * @layer: the elements that this line lights. The core combines the layers of all lines.
 * @keep_boot_picture: draw nothing until user space writes a message, so that the boot
 *	loader's picture stays visible (default-state = "keep")
 * @seen_banner: @banner has been set
 * @banner: address of line-display's initial message. The memory may have been freed, so
 *	the pointer is only compared, never dereferenced.
 */
struct seglcd_basic_line {
	struct linedisp linedisp;
	struct seglcd *lcd;
	const struct seglcd_panel_line *wiring;
	struct seglcd_layer layer;
	bool keep_boot_picture;
	bool seen_banner;
	const char *banner;
};

static struct seglcd_basic_line *to_basic_line(struct linedisp *linedisp)
{
	return container_of(linedisp, struct seglcd_basic_line, linedisp);
}

static int seglcd_basic_get_map_type(struct linedisp *linedisp)
{
	if (to_basic_line(linedisp)->wiring->segments == 7)
		return LINEDISP_MAP_SEG7;

	return LINEDISP_MAP_SEG14;
}

/*
 * Return the mask of segments that shows the character @c, or 0 if the font lacks @c.
 * @segments is the number of segments in a digit. 16-segment digits use the 14-segment
 * font.
 */
static u16 seglcd_basic_glyph(struct linedisp_map *map, unsigned int segments, u8 c)
{
	int glyph;

	if (segments == 7)
		glyph = map_to_seg7(&map->map.seg7, c);
	else
		glyph = map_to_seg14(&map->map.seg14, c);
	if (glyph < 0)
		return 0;

	return segments == 16 ? seglcd_seg14_to_seg16(glyph) : glyph & GENMASK(segments - 1, 0);
}

/*
 * Adapt @glyph, the font's shape for @c, to a digit with missing or tied segments. Draw a
 * numeral that would be distorted in its 7-segment shape. Leave out a character that
 * needs a missing segment, because a "B" without its uprights would look like a 3.
 */
static u16 seglcd_basic_adapt(const struct seglcd_digit *digit, unsigned int segments, u8 c,
			      u16 glyph)
{
	u16 plain, lit = seglcd_segments_lit(digit, glyph);

	if (isdigit(c) && (lit ^ glyph) & ~seglcd_middle_bar(segments)) {
		plain = seglcd_plain_numeral(segments, c - '0');
		if (seglcd_segments_lit(digit, plain) == plain)
			return plain;
	}

	return glyph & ~lit ? 0 : glyph;
}

/*
 * Clear keep_boot_picture once user space has written a message.
 *
 * Line-display starts by scrolling a banner with the kernel's version, which must not
 * replace the boot loader's picture. Line-display does not say why it calls the update
 * operation, so this function compares addresses:
 *
 * - The first call is for the banner. Remember the banner's address.
 * - A message from user space has a different address, because line-display allocates the
 *   message before it frees the banner.
 * - If the banner is empty, its address is NULL and it never scrolls. Any further call
 *   must then be for a message from user space.
 */
static void seglcd_basic_track_banner(struct seglcd_basic_line *line)
{
	if (!line->seen_banner) {
		line->banner = line->linedisp.message;
		line->seen_banner = true;
	} else if (!line->banner || line->linedisp.message != line->banner) {
		line->keep_boot_picture = false;
	}
}

/*
 * Draw the characters in linedisp->buf. Line-display may call this from a timer, where
 * sleeping is not allowed, so a work item sends the result to the chip.
 */
static void seglcd_basic_update(struct linedisp *linedisp)
{
	struct seglcd_basic_line *line = to_basic_line(linedisp);
	const struct seglcd_panel_line *wiring = line->wiring;
	DECLARE_BITMAP(lit, SEGLCD_MAX_ELEMENTS) = {};
	const char *next = linedisp->buf;
	unsigned int i;
	u16 glyph;

	seglcd_basic_track_banner(line);
	if (line->keep_boot_picture)
		return;

	for (i = 0; i < wiring->num_digits; i++) {
		if (!wiring->digits[i].complete)
			continue;

		glyph = seglcd_basic_glyph(linedisp->map, wiring->segments, *next);
		if (wiring->segments != 7)
			glyph = seglcd_basic_adapt(&wiring->digits[i], wiring->segments, *next,
						   glyph);
		next++;
		seglcd_digit_draw(&wiring->digits[i], glyph, lit);
	}

	seglcd_layer_paint(line->lcd, &line->layer, lit);
	seglcd_schedule_update(line->lcd);
}

static const struct linedisp_ops seglcd_basic_ops = {
	.get_map_type = seglcd_basic_get_map_type,
	.update = seglcd_basic_update,
};

static void seglcd_basic_unregister(void *data)
{
	struct seglcd_basic_line *line = data;

	linedisp_unregister(&line->linedisp);
	seglcd_layer_remove(line->lcd, &line->layer);
}

/*
 * Register a line-display device with one character for each complete digit. A line
 * without any complete digit gets no device.
 *
 * Incomplete digits stay blank, because they could show a wrong value. For example, a 7 on
 * a voltmeter's leading "1" would look like a 1.
 */
int seglcd_line_register(struct seglcd *lcd, const struct seglcd_panel_line *wiring)
{
	struct seglcd_basic_line *line;
	unsigned int i, num_chars = 0;
	int ret;

	for (i = 0; i < wiring->num_digits; i++)
		num_chars += wiring->digits[i].complete;
	if (!num_chars)
		return 0;

	line = devm_kzalloc(lcd->dev, sizeof(*line), GFP_KERNEL);
	if (!line)
		return -ENOMEM;

	line->layer.lit = devm_kcalloc(lcd->dev, lcd->num_words, sizeof(long), GFP_KERNEL);
	if (!line->layer.lit)
		return -ENOMEM;

	line->lcd = lcd;
	line->wiring = wiring;
	line->keep_boot_picture = lcd->keep_boot_picture;
	seglcd_layer_add(lcd, &line->layer);

	ret = linedisp_register(&line->linedisp, lcd->dev, num_chars, &seglcd_basic_ops);
	if (ret) {
		seglcd_layer_remove(lcd, &line->layer);
		return ret;
	}

	return devm_add_action_or_reset(lcd->dev, seglcd_basic_unregister, line);
}
