/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: words that are printed on the glass, and that text lights */
#ifndef _SEGLCD_SYMBOLS_H
#define _SEGLCD_SYMBOLS_H

#include <linux/bitops.h>
#include <linux/types.h>

#include "chars.h"

/* Spellings on one line, and bytes in one */
#define SEGLCD_MAX_SYMBOLS	256
#define SEGLCD_MAX_SPELLING	32
#define SEGLCD_SYMBOL_WORDS	BITS_TO_LONGS(SEGLCD_MAX_SYMBOLS)

/**
 * struct seglcd_symbol - one spelling of a symbol
 * @text: in ASCII, without spaces or a final NUL
 * @len: its length, at least 1
 * @id: the index of the symbol's first spelling
 * @num_elements: how many elements it lights
 * @elements: those
 */
struct seglcd_symbol {
	char text[SEGLCD_MAX_SPELLING];
	unsigned int len;
	unsigned int id;
	unsigned int num_elements;
	const u16 *elements;
};

/* A line's symbols */
struct seglcd_symbols {
	const struct seglcd_symbol *list;
	unsigned int count;
};

struct seglcd_span seglcd_symbols_find(const struct seglcd_symbols *symbols, const u8 *chars,
				       unsigned int len, unsigned long *lit);
void seglcd_symbols_draw(const struct seglcd_symbols *symbols, const unsigned long *lit,
			 unsigned long *frame);

#endif /* _SEGLCD_SYMBOLS_H */
