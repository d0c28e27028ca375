// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: matching a text against the symbols on the LCD panel
 *
 * A symbol is a unit or word that is printed beside a line of digits, such as "$" or
 * "kWh". layout.c calls seglcd_symbols_find() to light the symbols that a text names,
 * so that those characters need no digits.
 *
 * An "affix" is all of the text before a number, or all of the text after a number. An
 * affix lights symbols only if the whole affix consists of symbols. For example, on a
 * panel with the symbols "$", "k" and "W", the text "$12 kW" lights all three and
 * leaves "12" for the digits. The text "12 kWh" lights no symbol, because "h" is not a
 * symbol.
 *
 * The device tree spells symbols in ASCII, such as "degC", so an affix is converted to
 * that spelling first. If a symbol has several spellings, their entries share an id.
 */
#include <linux/bitmap.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

/* An affix whose spelling is longer than this many bytes never matches symbols. */
#define SEGLCD_MAX_AFFIX	64

#define SEGLCD_NO_SYMBOL	SEGLCD_MAX_SYMBOLS

static bool seglcd_is_space(u8 c)
{
	return c == ' ' || c == SEGLCD_UNLIT_COLON;
}

/* Write the ASCII spelling of @c to @out, and return its length, from 0 (a space) to 3. */
static unsigned int seglcd_spell_char(u8 c, char *out)
{
	static const char words[][4] = {
		[SEGLCD_DEGREE] = "deg",
		[SEGLCD_OHM] = "Ohm",
		[SEGLCD_EURO] = "EUR",
		[SEGLCD_POUND] = "GBP",
	};

	if (seglcd_is_space(c))
		return 0;

	if (c <= SEGLCD_POUND && *words[c]) {
		memcpy(out, words[c], 3);
		return 3;
	}

	if (seglcd_is_small_numeral(c))
		*out = '0' + (c - SEGLCD_SMALL_0) % 10;
	else
		*out = c == SEGLCD_PLUS ? '+' : c;

	return 1;
}

/*
 * Return the index of the longest symbol that matches @spelling at @pos and leaves a
 * remainder that also consists of symbols, or return SEGLCD_NO_SYMBOL. For each
 * position n after @pos, @choice[n] must already hold the result of this function.
 */
static unsigned int seglcd_longest_symbol_at(const struct seglcd_symbols *symbols,
					     const char *spelling, unsigned int len,
					     unsigned int pos, const u16 *choice)
{
	unsigned int i, longest = 0, best = SEGLCD_NO_SYMBOL;

	for (i = 0; i < symbols->count; i++) {
		const struct seglcd_symbol *symbol = &symbols->list[i];
		unsigned int end = pos + symbol->len;

		if (*symbol->text != spelling[pos] || symbol->len <= longest || end > len ||
		    (end < len && choice[end] == SEGLCD_NO_SYMBOL) ||
		    memcmp(symbol->text, spelling + pos, symbol->len))
			continue;

		longest = symbol->len;
		best = i;
	}

	return best;
}

/*
 * Return whether the affix in @chars consists entirely of symbols. The match fails if
 * it needs a symbol twice, or needs a symbol that is in the bitmap @already_lit. On
 * success, set the bitmap @lit to @already_lit plus the matched symbols. Both arguments
 * may point to the same bitmap.
 */
static bool seglcd_symbols_match(const struct seglcd_symbols *symbols, const u8 *chars,
				 unsigned int count, const unsigned long *already_lit,
				 unsigned long *lit)
{
	unsigned long used[SEGLCD_SYMBOL_WORDS];
	char spelling[SEGLCD_MAX_AFFIX + 3];
	u16 choice[SEGLCD_MAX_AFFIX];
	unsigned int pos, len = 0;

	for (pos = 0; pos < count && len <= SEGLCD_MAX_AFFIX; pos++)
		len += seglcd_spell_char(chars[pos], spelling + len);
	if (!len || len > SEGLCD_MAX_AFFIX)
		return false;

	/*
	 * Work backwards, because the longest symbol is not always the right choice.
	 * With the symbols "km", "k" and "mh", the affix "kmh" must start with "k",
	 * since "km" would leave an "h" that matches nothing.
	 */
	for (pos = len; pos--;)
		choice[pos] = seglcd_longest_symbol_at(symbols, spelling, len, pos, choice);
	if (choice[0] == SEGLCD_NO_SYMBOL)
		return false;

	/* Reject a repeated symbol. It can only light once, so "mm" would look like "m". */
	memcpy(used, already_lit, sizeof(used));
	for (pos = 0; pos < len; pos += symbols->list[choice[pos]].len) {
		unsigned int id = symbols->list[choice[pos]].id;

		if (test_bit(id, used))
			return false;
		__set_bit(id, used);
	}
	memcpy(lit, used, sizeof(used));

	return true;
}

/**
 * seglcd_symbols_find() - find the symbols at both ends of a text
 * @symbols: the symbols of the line
 * @chars: the characters of the text
 * @len: length of @chars
 * @lit: a zeroed bitmap, in which this function sets the id of each symbol found
 *
 * A symbol may contain numerals, as "m3" and "CO2" do. So it is not obvious which
 * number in the text is the value to show. This function tries the affixes of every
 * number, and picks the longest suffix and the longest prefix that match.
 *
 * Return: the range of @chars that remains to be shown on the digits.
 */
struct seglcd_span seglcd_symbols_find(const struct seglcd_symbols *symbols, const u8 *chars,
				       unsigned int len, unsigned long *lit)
{
	struct seglcd_span body = { 0, len }, number = {};
	unsigned long suffix_symbols[SEGLCD_SYMBOL_WORDS];
	unsigned int limit, non_spaces, end;

	/* A suffix that starts before this limit is too long to match. */
	for (limit = len, non_spaces = 0; limit && non_spaces <= SEGLCD_MAX_AFFIX; limit--)
		non_spaces += !seglcd_is_space(chars[limit - 1]);

	/* Look for a suffix. The first match is the longest. */
	while (body.end == len && seglcd_number_next(chars, len, &number)) {
		end = number.end;
		if (end < limit || end == len)
			continue;

		if (seglcd_symbols_match(symbols, chars + end, len - end, lit, lit)) {
			body.end = end;
			break;
		}

		/* The number may end with its decimal point, as in "12.kg". */
		if (seglcd_is_point(chars[end]) && !seglcd_splits_number(chars, len, end + 1) &&
		    seglcd_symbols_match(symbols, chars + end + 1, len - end - 1, lit, lit))
			body.end = end + 1;
	}

	/* A prefix that ends after this limit is too long to match. */
	for (limit = 0, non_spaces = 0; limit < body.end && non_spaces <= SEGLCD_MAX_AFFIX; limit++)
		non_spaces += !seglcd_is_space(chars[limit]);

	/* Look for a prefix. The last match is the longest, and replaces earlier matches. */
	memcpy(suffix_symbols, lit, sizeof(suffix_symbols));
	number.end = 0;
	while (seglcd_number_next(chars, body.end, &number) && number.first <= limit)
		if (seglcd_symbols_match(symbols, chars, number.first, suffix_symbols, lit))
			body.first = number.first;

	return body;
}

/* Set the bits in @frame_buffer of all elements that the symbols in the bitmap @lit light. */
void seglcd_symbols_draw(const struct seglcd_symbols *symbols, const unsigned long *lit,
			 unsigned long *frame_buffer)
{
	unsigned int i, j;

	for_each_set_bit(i, lit, symbols->count)
		for (j = 0; j < symbols->list[i].num_elements; j++)
			__set_bit(symbols->list[i].elements[j], frame_buffer);
}
