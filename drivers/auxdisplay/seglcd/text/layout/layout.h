/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: standing still, rounding and scrolling */
#ifndef _SEGLCD_LAYOUT_H
#define _SEGLCD_LAYOUT_H

#include <linux/bitops.h>
#include <linux/types.h>

#include "cells.h"
#include "row.h"
#include "symbols.h"

enum seglcd_overflow {
	SEGLCD_SCROLL,
	SEGLCD_ONCE,
	SEGLCD_ROUND,
};

/* Enough for any reading that could fit, while it is being put together */
#define SEGLCD_SCRATCH(digits)	(SEGLCD_CHARS_IN_CELL * (digits) + 4)

/**
 * struct seglcd_text - a text on a row
 * @row: the digits
 * @chars: the characters
 * @len: how many
 * @body: those that are no symbols, and go on the digits
 * @symbols: a bit for each of the row's symbols that the others spell
 * @start: the characters that scroll, and how far they have
 * @align_right: pad on the left
 * @overflow: an enum seglcd_overflow
 * @scrolls: it cannot stand still
 * @spelt_out: it scrolls whole, and lights none of @symbols
 * @negative: it is a negative reading that scrolls without its sign
 * @sign: the character that is on the row's sign, or 0
 * @cells: what each digit shows
 * @scratch: SEGLCD_SCRATCH() bytes
 */
struct seglcd_text {
	const struct seglcd_row *row;
	const u8 *chars;
	unsigned int len;
	struct seglcd_span body;
	unsigned long symbols[SEGLCD_SYMBOL_WORDS];
	struct seglcd_cursor start;
	u8 align_right;
	u8 overflow;
	bool scrolls;
	bool spelt_out;
	bool negative;
	u8 sign;
	u32 *cells;
	u8 *scratch;
};

/* Has a text that scrolls just once gone out of sight? */
static inline bool seglcd_text_has_passed(const struct seglcd_text *text)
{
	return text->overflow == SEGLCD_ONCE && text->start.pos == text->start.len;
}

static inline void seglcd_text_rewind(struct seglcd_text *text)
{
	text->start.pos = 0;
	text->start.stray = false;
}

bool seglcd_text_set(struct seglcd_text *text, u8 *chars, const char *bytes, unsigned int count);
bool seglcd_text_has_figure(const struct seglcd_text *text);
void seglcd_text_dashes(struct seglcd_text *text);
void seglcd_text_place(struct seglcd_text *text);
void seglcd_text_step(struct seglcd_text *text);
void seglcd_text_window(struct seglcd_text *text, bool moves);
void seglcd_text_draw(const struct seglcd_text *text, unsigned long *frame);

#endif /* _SEGLCD_LAYOUT_H */
