// SPDX-License-Identifier: GPL-2.0-only
/*
 * A wrapper that lets Python tests call the driver's text layout
 *
 * native.py compiles this file for the host, together with the driver's text/layout/,
 * and calls these functions through ctypes. A struct line is one line of digits with
 * its text. An element is one area of the LCD panel that can be lit, and is identified
 * by its number.
 */
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <stdlib.h>

#include "text/layout/layout.h"
#include "text/layout/stream.h"

struct line {
	struct seglcd_digit digits[SEGLCD_MAX_DIGITS];
	unsigned long masks[SEGLCD_NUM_MASKS * SEGLCD_MASK_WORDS(SEGLCD_MAX_DIGITS)];
	struct seglcd_symbol symbols[SEGLCD_MAX_SYMBOLS];
	struct seglcd_line_caps caps;
	struct seglcd_text text;
	u32 patterns[SEGLCD_MAX_DIGITS];
	u8 scratch[SEGLCD_SCRATCH_SIZE(SEGLCD_MAX_DIGITS)];
	u8 chars[SEGLCD_MAX_CHARS(SEGLCD_MAX_TEXT)];
};

/*
 * Create a line of @digits digits that have @segments segments each, with the default
 * font. @parts holds SEGLCD_PARTS elements for each digit, in the order of struct
 * seglcd_digit. @signs holds the element of the minus sign, the two elements of the
 * plus sign, and then those of the leading decimal point and the half step.
 */
struct line *line_new(unsigned int digits, unsigned int segments, const u16 *parts,
		      const u16 *signs)
{
	struct line *line = calloc(1, sizeof(*line));
	struct seg14_conversion_map seg14 = { { MAP_ASCII14SEG_ALPHANUM } };
	struct seg7_conversion_map seg7 = { { MAP_ASCII7SEG_ALPHANUM } };
	unsigned int i, j;

	line->caps = (struct seglcd_line_caps) {
		.digits = line->digits, .num_digits = digits, .segments = segments,
		.minus = signs[0], .plus = { signs[1], signs[2] }, .masks = line->masks,
		.point = signs[3], .half_step = signs[4],
	};
	line->text = (struct seglcd_text) {
		.caps = &line->caps, .chars = line->chars, .patterns = line->patterns,
		.scratch = line->scratch,
	};

	for (i = 0; i < digits; i++, parts += SEGLCD_PARTS) {
		memcpy(line->digits[i].element, parts, sizeof(line->digits[i].element));
		line->digits[i].complete = true;
		for (j = 0; j < (segments == 7 ? 7 : segments - SEGLCD_INNER_SEGMENTS); j++)
			line->digits[i].complete &= parts[j] != SEGLCD_NO_ELEMENT;
	}

	seglcd_font_fix_seg7(&seg7);
	if (segments == 7)
		seglcd_font_from_seg7(line->caps.glyphs, &seg7);
	else
		seglcd_font_from_seg14(line->caps.glyphs, &seg14, segments == 16);
	seglcd_caps_update(&line->caps);

	return line;
}

/*
 * Add @text as one spelling of a symbol, which is a unit or word printed on the panel.
 * The symbol lights @count elements. Add all spellings of a symbol one after another,
 * with @spelling_index counting from 0.
 */
void line_add_symbol(struct line *line, const char *text, unsigned int spelling_index,
		     const u16 *elements, unsigned int count)
{
	struct seglcd_symbol *symbol = &line->symbols[line->caps.symbols.count++];

	line->caps.symbols.list = line->symbols;
	symbol->id = symbol - line->symbols - spelling_index;
	symbol->len = strlen(text);
	memcpy(symbol->text, text, symbol->len);
	symbol->elements = memcpy(calloc(count, sizeof(u16)), elements, count * sizeof(u16));
	symbol->num_elements = count;
}

/* Load a 14-segment font in the format of the sysfs file map_seg14. */
void line_set_font(struct line *line, struct seg14_conversion_map *map)
{
	seglcd_font_from_seg14(line->caps.glyphs, map, line->caps.segments == 16);
	seglcd_caps_update(&line->caps);
}

void line_write(struct line *line, const char *bytes, unsigned int count)
{
	seglcd_text_set(&line->text, line->chars, bytes, count);
}

void line_step(struct line *line)
{
	seglcd_text_step(&line->text);
}

/*
 * Lay out the text, and set the bits of its elements in @frame_buffer, which must be
 * zeroed. Return whether the text is too long to fit, and so has to scroll.
 */
int line_draw(struct line *line, int align_right, int overflow, int can_scroll,
	      unsigned long *frame_buffer)
{
	line->text.align_right = align_right;
	line->text.overflow = overflow;
	seglcd_text_lay_out(&line->text);
	if (line->text.scrolls)
		seglcd_text_fill_window(&line->text, can_scroll);
	seglcd_text_draw(&line->text, frame_buffer);

	return line->text.scrolls;
}
