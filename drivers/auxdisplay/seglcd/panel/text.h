/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD panel: the properties of a line that only the text engine uses */
#ifndef _SEGLCD_PANEL_TEXT_H
#define _SEGLCD_PANEL_TEXT_H

#include <linux/types.h>

/* Bytes in a line's text */
#define SEGLCD_MAX_TEXT		4095
/* Spellings of symbols on one line, and bytes in one spelling */
#define SEGLCD_MAX_SYMBOLS	256
#define SEGLCD_MAX_SPELLING	32

enum seglcd_overflow {
	SEGLCD_SCROLL,
	SEGLCD_ONCE,
	SEGLCD_ROUND,
};

/**
 * struct seglcd_symbol - one spelling of a word that is printed on the glass, such as "kWh"
 * @text: in ASCII, without spaces or a final NUL
 * @len: length of @text, at least 1
 * @id: the index of the symbol's first spelling
 * @num_elements: length of @elements
 * @elements: the elements that it lights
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

/**
 * struct seglcd_panel_text - how a line shows text
 * @default_text: what it shows from probe on, or NULL
 * @align_right: an index into seglcd_aligns[]
 * @overflow: an enum seglcd_overflow
 * @symbols: the words beside its digits
 */
struct seglcd_panel_text {
	const char *default_text;
	unsigned int align_right;
	unsigned int overflow;
	struct seglcd_symbols symbols;
};

/* The values of the properties and sysfs files "align" and "overflow"; each ends with NULL. */
extern const char * const seglcd_aligns[];
extern const char * const seglcd_overflows[];

#endif /* _SEGLCD_PANEL_TEXT_H */
