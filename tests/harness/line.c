// SPDX-License-Identifier: GPL-2.0-only
/* One line of the driver's pure text pipeline, for native.py to call */
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <stdlib.h>

#include "text/layout/layout.h"
#include "text/layout/stream.h"

struct line {
	struct seglcd_digit digits[SEGLCD_MAX_DIGITS];
	unsigned long places[SEGLCD_PLACE_SETS * SEGLCD_PLACE_WORDS(SEGLCD_MAX_DIGITS)];
	struct seglcd_symbol symbols[SEGLCD_MAX_SYMBOLS];
	struct seglcd_row row;
	struct seglcd_text text;
	u32 cells[SEGLCD_MAX_DIGITS];
	u8 scratch[SEGLCD_SCRATCH(SEGLCD_MAX_DIGITS)];
	u8 chars[SEGLCD_MAX_CHARS(SEGLCD_MAX_TEXT)];
};

/* @parts has SEGLCD_PARTS elements for each digit, and @signs the minus and the plus. */
struct line *line_new(unsigned int digits, unsigned int strokes, const u16 *parts,
		      const u16 *signs)
{
	struct line *line = calloc(1, sizeof(*line));
	struct seg14_conversion_map seg14 = { { MAP_ASCII14SEG_ALPHANUM } };
	struct seg7_conversion_map seg7 = { { MAP_ASCII7SEG_ALPHANUM } };
	unsigned int i, j;

	line->row = (struct seglcd_row) {
		.digits = line->digits, .num_digits = digits, .segments = strokes,
		.minus = signs[0], .plus = { signs[1], signs[2] }, .places = line->places,
	};
	line->text = (struct seglcd_text) {
		.row = &line->row, .chars = line->chars, .cells = line->cells,
		.scratch = line->scratch,
	};

	for (i = 0; i < digits; i++, parts += SEGLCD_PARTS) {
		memcpy(line->digits[i].element, parts, sizeof(line->digits[i].element));
		line->digits[i].complete = true;
		for (j = 0; j < strokes; j++)
			line->digits[i].complete &= parts[j] != SEGLCD_NO_ELEMENT;
	}

	seglcd_font_fix_seg7(&seg7);
	if (strokes == 7)
		seglcd_font_from_seg7(line->row.glyphs, &seg7);
	else
		seglcd_font_from_seg14(line->row.glyphs, &seg14, strokes == 16);
	seglcd_row_update_places(&line->row);

	return line;
}

/* @spelling counts those of the symbol that have been added before. */
void line_add_symbol(struct line *line, const char *text, unsigned int spelling,
		     const u16 *elements, unsigned int count)
{
	struct seglcd_symbol *symbol = &line->symbols[line->row.symbols.count++];

	line->row.symbols.list = line->symbols;
	symbol->id = symbol - line->symbols - spelling;
	symbol->len = strlen(text);
	memcpy(symbol->text, text, symbol->len);
	symbol->elements = memcpy(calloc(count, sizeof(u16)), elements, count * sizeof(u16));
	symbol->num_elements = count;
}

void line_write(struct line *line, const char *bytes, unsigned int count)
{
	seglcd_text_set(&line->text, line->chars, bytes, count);
}

void line_step(struct line *line)
{
	seglcd_text_step(&line->text);
}

/* Draw into a blank frame. Return whether the text is one that scrolls. */
int line_draw(struct line *line, int right, int overflow, int moves, unsigned long *frame)
{
	line->text.align_right = right;
	line->text.overflow = overflow;
	seglcd_text_place(&line->text);
	if (line->text.scrolls)
		seglcd_text_window(&line->text, moves);
	seglcd_text_draw(&line->text, frame);

	return line->text.scrolls;
}
