/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD panel: the device-tree properties that only the text engine uses
 *
 * The text engine is the optional part of the driver (CONFIG_SEGLCD_TEXT) that
 * fits text to a line, which is a row of digits on the glass (the LCD panel).
 *
 * A symbol is a word or unit that is printed on the glass beside a line, such as
 * "kWh". The text engine lights the symbol when the line's text contains one of
 * the symbol's spellings. For example, one symbol may have the spellings "%" and
 * "%RH".
 */
#ifndef _SEGLCD_PANEL_TEXT_H
#define _SEGLCD_PANEL_TEXT_H

#include <linux/types.h>

/* Maximum length of a line's text, in bytes */
#define SEGLCD_MAX_TEXT		4095
/* Maximum number of spellings of all the symbols of one line together */
#define SEGLCD_MAX_SYMBOLS	256
/* Maximum length of one spelling, in bytes */
#define SEGLCD_MAX_SPELLING	32

/**
 * enum seglcd_overflow - what happens to text that is too long for its line
 * @SEGLCD_SCROLL: the text scrolls repeatedly
 * @SEGLCD_ONCE: the text scrolls once
 * @SEGLCD_ROUND: a number is rounded to fit, and any other text scrolls
 */
enum seglcd_overflow {
	SEGLCD_SCROLL,
	SEGLCD_ONCE,
	SEGLCD_ROUND,
};

/**
 * struct seglcd_symbol - one spelling of a symbol
 * @text: the spelling in ASCII, with spaces removed; not NUL-terminated
 * @len: length of @text, at least 1
 * @id: identifies the symbol; the index of its first spelling in &seglcd_symbols.list
 * @num_elements: length of @elements
 * @elements: numbers of the elements (areas of the glass) that make up the symbol
 */
struct seglcd_symbol {
	char text[SEGLCD_MAX_SPELLING];
	unsigned int len;
	unsigned int id;
	unsigned int num_elements;
	const u16 *elements;
};

/* The symbols of a line. @list has @count entries, one for each spelling. */
struct seglcd_symbols {
	const struct seglcd_symbol *list;
	unsigned int count;
};

/**
 * struct seglcd_panel_text - how a line shows text
 * @default_text: the text that the line shows until the first write, or NULL
 * @align_right: 0 to align text left, 1 to align it right; an index into seglcd_aligns[]
 * @overflow: an enum seglcd_overflow; an index into seglcd_overflows[]
 * @symbols: the line's symbols
 */
struct seglcd_panel_text {
	const char *default_text;
	unsigned int align_right;
	unsigned int overflow;
	struct seglcd_symbols symbols;
};

/* NULL-terminated lists of the values of "align" and "overflow", in the device tree and sysfs */
extern const char * const seglcd_aligns[];
extern const char * const seglcd_overflows[];

#endif /* _SEGLCD_PANEL_TEXT_H */
