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
 * @wiring: the elements of each digit
 * @layer: the elements that this line lights, which the core merges into the frame
 * @keep_boot_picture: draw nothing until user space writes a message
 * @seen_banner: @banner is valid
 * @banner: address of the initial message; may be freed, so never dereferenced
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

/* Return the segment mask for @c, or 0 if the font lacks it. 16 segments use the font for 14. */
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
 * "keep", that banner must not replace the boot loader's picture. So watch for
 * the first written message: line-display allocates it before freeing the
 * banner, so its address differs. An empty banner is NULL, and never scrolls.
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

/* This may run in a timer and must not sleep, so a work item writes to the chip. */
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
 * partial digit stays dark: on a voltmeter's leading "1", a 7 would read as 1.
 * A line without any complete digit gets no device.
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
	line->keep_boot_picture = lcd->keep;
	seglcd_layer_add(lcd, &line->layer);

	ret = linedisp_register(&line->linedisp, lcd->dev, num_chars, &seglcd_basic_ops);
	if (ret) {
		seglcd_layer_remove(lcd, &line->layer);
		return ret;
	}

	return devm_add_action_or_reset(lcd->dev, seglcd_basic_unregister, line);
}
