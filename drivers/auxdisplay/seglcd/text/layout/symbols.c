// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: words that are printed on the glass, and that text lights
 *
 * If all that stands before a number, or all that stands after one, is made of
 * symbols, they are lit and take no digit: "$12" and "21.5 °C".
 */
#include <linux/bitmap.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"

/* What stands beside a number is text if it spells more bytes than this. */
#define SEGLCD_MAX_AFFIX	64

#define SEGLCD_NO_SYMBOL	SEGLCD_MAX_SYMBOLS

static bool seglcd_is_space(u8 c)
{
	return c == ' ' || c == SEGLCD_UNLIT;
}

/* Spell a character in ASCII, in up to three bytes. Return how many. */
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

	if (seglcd_is_raised(c))
		*out = '0' + (c - SEGLCD_RAISED) % 10;
	else
		*out = c == SEGLCD_PLUS ? '+' : c;

	return 1;
}

/* The longest symbol at @pos after which the rest is symbols too, as @choice says. */
static unsigned int seglcd_symbol_at(const struct seglcd_symbols *symbols, const char *spelt,
				     unsigned int len, unsigned int pos, const u16 *choice)
{
	unsigned int i, longest = 0, best = SEGLCD_NO_SYMBOL;

	for (i = 0; i < symbols->count; i++) {
		const struct seglcd_symbol *symbol = &symbols->list[i];
		unsigned int end = pos + symbol->len;

		if (*symbol->text != spelt[pos] || symbol->len <= longest || end > len ||
		    (end < len && choice[end] == SEGLCD_NO_SYMBOL) ||
		    memcmp(symbol->text, spelt + pos, symbol->len))
			continue;

		longest = symbol->len;
		best = i;
	}

	return best;
}

/*
 * Are some characters wholly made of symbols, with none used twice or @taken
 * already? Then make @lit those and the ones taken.
 */
static bool seglcd_symbols_match(const struct seglcd_symbols *symbols, const u8 *chars,
				 unsigned int count, const unsigned long *taken, unsigned long *lit)
{
	unsigned long used[SEGLCD_SYMBOL_WORDS];
	char spelt[SEGLCD_MAX_AFFIX + 3];
	u16 choice[SEGLCD_MAX_AFFIX];
	unsigned int pos, len = 0;

	for (pos = 0; pos < count && len <= SEGLCD_MAX_AFFIX; pos++)
		len += seglcd_spell_char(chars[pos], spelt + len);
	if (!len || len > SEGLCD_MAX_AFFIX)
		return false;

	/* Backwards, as a symbol is only of use if the rest can be spelt too. */
	for (pos = len; pos--;)
		choice[pos] = seglcd_symbol_at(symbols, spelt, len, pos, choice);
	if (choice[0] == SEGLCD_NO_SYMBOL)
		return false;

	/* The glass has each symbol once, so "mm" would read as "m". */
	memcpy(used, taken, sizeof(used));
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
 * seglcd_symbols_find() - take the symbols off both ends of a text
 * @symbols: the line's
 * @chars: the text's characters
 * @len: how many
 * @lit: a clear bitmap; the bit of each symbol that is found is set
 *
 * Symbols may hold digits, as "m3" and "CO2" do, so each end of each number is
 * tried, with the longest stretch of symbols first.
 *
 * Return: the characters that are left for the digits.
 */
struct seglcd_span seglcd_symbols_find(const struct seglcd_symbols *symbols, const u8 *chars,
				       unsigned int len, unsigned long *lit)
{
	struct seglcd_span left = { 0, len }, number = {};
	unsigned long after[SEGLCD_SYMBOL_WORDS];
	unsigned int near, seen, end;

	for (near = len, seen = 0; near && seen <= SEGLCD_MAX_AFFIX; near--)
		seen += !seglcd_is_space(chars[near - 1]);

	while (left.end == len && seglcd_number_next(chars, len, &number)) {
		end = number.end;
		if (end < near || end == len)
			continue;

		/* A number may end in its point, as in "12.kg". */
		if (seglcd_symbols_match(symbols, chars + end, len - end, lit, lit))
			left.end = end;
		else if (seglcd_is_point(chars[end++]) && !seglcd_splits_number(chars, len, end) &&
			 seglcd_symbols_match(symbols, chars + end, len - end, lit, lit))
			left.end = end;
	}

	for (near = 0, seen = 0; near < left.end && seen <= SEGLCD_MAX_AFFIX; near++)
		seen += !seglcd_is_space(chars[near]);

	memcpy(after, lit, sizeof(after));
	number.end = 0;
	while (seglcd_number_next(chars, left.end, &number) && number.first <= near)
		if (seglcd_symbols_match(symbols, chars, number.first, after, lit))
			left.first = number.first;

	return left;
}

/* Set the elements of the symbols in @lit in a frame. */
void seglcd_symbols_draw(const struct seglcd_symbols *symbols, const unsigned long *lit,
			 unsigned long *frame)
{
	unsigned int i, j;

	for_each_set_bit(i, lit, symbols->count)
		for (j = 0; j < symbols->list[i].num_elements; j++)
			__set_bit(symbols->list[i].elements[j], frame);
}
