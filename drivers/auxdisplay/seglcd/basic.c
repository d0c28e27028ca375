// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: the basic front end
 *
 * Each line of digits is an ordinary line-display device. Line-display keeps
 * the message, scrolls it and provides the font, and this file draws the result.
 */
#include <linux/bitmap.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

#include "core/core.h"
#include "line-display.h"

/**
 * struct seglcd_basic_line - a line of digits
 * @linedisp: its line-display device
 * @lcd: its display
 * @wiring: its digits
 * @layer: its part of the display's frame
 * @hide_banner: the boot loader's picture is kept, and no message has been written
 * @seen_banner: @banner is valid
 * @banner: the message that line-display starts with; only compared
 */
struct seglcd_basic_line {
	struct linedisp linedisp;
	struct seglcd *lcd;
	const struct seglcd_panel_line *wiring;
	struct seglcd_layer layer;
	bool hide_banner;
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

/* Return the segments that draw a character. One that the font lacks is blank. */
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
 * Line-display starts by scrolling the kernel's version. With default-state =
 * "keep", that banner must not replace the boot loader's picture.
 */
static bool seglcd_basic_is_hidden(struct seglcd_basic_line *line)
{
	if (!line->seen_banner) {
		line->banner = line->linedisp.message;
		line->seen_banner = true;
	}

	if (line->linedisp.message != line->banner)
		line->hide_banner = false;

	return line->hide_banner;
}

/* Line-display also calls this from its timer, so the transfer is left to a work item. */
static void seglcd_basic_update(struct linedisp *linedisp)
{
	struct seglcd_basic_line *line = to_basic_line(linedisp);
	const struct seglcd_panel_line *wiring = line->wiring;
	DECLARE_BITMAP(lit, SEGLCD_MAX_ELEMENTS) = {};
	const char *next = linedisp->buf;
	unsigned int i;
	u16 glyph;

	if (seglcd_basic_is_hidden(line))
		return;

	for (i = 0; i < wiring->num_digits; i++) {
		if (!wiring->digits[i].complete)
			continue;

		glyph = seglcd_basic_glyph(linedisp->map, wiring->segments, *next++);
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
 * Register a line-display device with one character for each complete digit. A
 * partial digit stays dark, because it would show most numerals as other ones.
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

	line->layer.lit = devm_kcalloc(lcd->dev, lcd->words, sizeof(long), GFP_KERNEL);
	if (!line->layer.lit)
		return -ENOMEM;

	line->lcd = lcd;
	line->wiring = wiring;
	line->hide_banner = lcd->keep;
	seglcd_layer_add(lcd, &line->layer);

	ret = linedisp_register(&line->linedisp, lcd->dev, num_chars, &seglcd_basic_ops);
	if (ret) {
		seglcd_layer_remove(lcd, &line->layer);
		return ret;
	}

	return devm_add_action_or_reset(lcd->dev, seglcd_basic_unregister, line);
}
