// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD panel: read a line's text options and symbols from the device tree
 *
 * A line is a row of digits on the LCD panel. seglcd_panel_read() calls
 * seglcd_read_text() for each line if CONFIG_SEGLCD_TEXT is set.
 *
 * A symbol is a word or unit that is printed beside the line, such as "kWh". Each
 * symbol is a child node of the line:
 *
 *	symbol-0 { text = "%", "%RH"; segments = <3 23>; };
 *
 * "text" lists the spellings that light the symbol when they occur in the line's
 * text. "segments" lists the symbol's elements (areas that can be lit) as
 * <COM SEG> pairs.
 *
 * "seglcd check" repeats the error messages word for word. If you change one,
 * also change it in scripts/seglcdlib/model/glass_rules.py.
 */
#include <linux/cleanup.h>
#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "reader.h"
#include "text.h"

#define SEGLCD_MAX_SYMBOL_ELEMENTS	64U

const char * const seglcd_aligns[] = { "left", "right", NULL };

const char * const seglcd_overflows[] = {
	[SEGLCD_SCROLL] = "scroll",
	[SEGLCD_ONCE] = "once",
	[SEGLCD_ROUND] = "round",
	NULL
};

/*
 * Check the spelling @text, and copy it to @list[@index] without its spaces. Fail
 * if an earlier entry of @list has the same spelling.
 */
static int seglcd_read_spelling(struct seglcd_reader *rd, const struct fwnode_handle *node,
				const char *text, struct seglcd_symbol *list, unsigned int index)
{
	struct seglcd_symbol *symbol = &list[index];
	const char *c;
	unsigned int i;

	for (c = text; *c; c++) {
		if (!isascii(*c) || !isprint(*c))
			return seglcd_fw_error(rd->dev, node,
					       "text has byte %#x, which is not printable ASCII",
					       (u8)*c);
		if (c - text == SEGLCD_MAX_SPELLING)
			return seglcd_fw_error(rd->dev, node, "text has more than %u bytes",
					       SEGLCD_MAX_SPELLING);
		if (*c != ' ')
			symbol->text[symbol->len++] = *c;
	}

	if (!symbol->len)
		return seglcd_fw_error(rd->dev, node, "text is empty");

	for (i = 0; i < index; i++)
		if (!memcmp(list[i].text, symbol->text, sizeof(symbol->text)))
			return seglcd_fw_error(rd->dev, node,
					       "text \"%s\" is on this line twice", text);

	return 0;
}

/*
 * Read one symbol's node, and append an entry to @list for each of its spellings.
 * @count is the number of entries in use, and is updated.
 */
static int seglcd_read_symbol(struct seglcd_reader *rd, const struct fwnode_handle *node,
			      struct seglcd_symbol *list, unsigned int *count)
{
	int i, ret, pairs, spellings = fwnode_property_string_array_count(node, "text");
	u16 *elements;

	pairs = seglcd_count_pairs(rd, node, "segments");
	if (pairs < 0)
		return pairs;
	if (!pairs)
		return seglcd_fw_error(rd->dev, node, "segments is missing");

	/* Limit the allocation. seglcd_read_pairs() rejects a property that has more pairs. */
	pairs = min_t(unsigned int, pairs, SEGLCD_MAX_SYMBOL_ELEMENTS);
	elements = devm_kcalloc(rd->dev, pairs, sizeof(*elements), GFP_KERNEL);
	if (!elements)
		return -ENOMEM;

	ret = seglcd_read_pairs(rd, node, "segments", elements, pairs, SEGLCD_FOR_SYMBOL);
	if (ret)
		return ret;

	const char **texts __free(kfree) = kcalloc(spellings, sizeof(*texts), GFP_KERNEL);
	if (!texts)
		return -ENOMEM;

	ret = fwnode_property_read_string_array(node, "text", texts, spellings);
	if (ret < 0)
		return ret;

	for (i = 0; i < spellings; i++, (*count)++) {
		/* All spellings of the symbol get the index of its first spelling as their ID. */
		list[*count].id = *count - i;
		list[*count].elements = elements;
		list[*count].num_elements = pairs;

		ret = seglcd_read_spelling(rd, node, texts[i], list, *count);
		if (ret)
			return ret;
	}

	return 0;
}

/* Return the total number of spellings of the symbols of @line, or a negative error. */
static int seglcd_count_spellings(struct seglcd_reader *rd, const struct fwnode_handle *line)
{
	int ret, total = 0;

	fwnode_for_each_available_child_node_scoped(line, child) {
		if (!seglcd_is_symbol_node(child))
			continue;

		ret = fwnode_property_string_array_count(child, "text");
		if (ret <= 0)
			ret = seglcd_fw_error(rd->dev, child, "text is missing or not a string");
		else if (total + ret > SEGLCD_MAX_SYMBOLS)
			ret = seglcd_fw_error(rd->dev, child,
					      "the line's symbols have more than %u spellings",
					      SEGLCD_MAX_SYMBOLS);
		if (ret < 0)
			return ret;

		total += ret;
	}

	return total;
}

/* Allocate the list in @symbols, and fill it from the symbol nodes below @line. */
static int seglcd_read_symbols(struct seglcd_reader *rd, const struct fwnode_handle *line,
			       struct seglcd_symbols *symbols)
{
	struct seglcd_symbol *list;
	int ret;

	ret = seglcd_count_spellings(rd, line);
	if (ret <= 0)
		return ret;

	list = devm_kcalloc(rd->dev, ret, sizeof(*list), GFP_KERNEL);
	if (!list)
		return -ENOMEM;

	symbols->list = list;

	fwnode_for_each_available_child_node_scoped(line, child) {
		if (!seglcd_is_symbol_node(child))
			continue;

		ret = seglcd_read_symbol(rd, child, list, &symbols->count);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Read the text options and symbols of @line into @line->text. Call this after all
 * digits, signs and LEDs have been read, so that the symbols' elements can be
 * checked against the elements that those nodes own.
 */
int seglcd_read_text(struct seglcd_reader *rd, struct seglcd_panel_line *line)
{
	const struct fwnode_handle *node = line->fwnode;
	static const char name[] = "default-text";
	struct seglcd_panel_text *text;
	int ret;

	text = devm_kzalloc(rd->dev, sizeof(*text), GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	line->text = text;

	if (fwnode_property_present(node, name) &&
	    (fwnode_property_read_string(node, name, &text->default_text) ||
	     strlen(text->default_text) > SEGLCD_MAX_TEXT))
		return seglcd_fw_error(rd->dev, node,
				       "%s has %d bytes and is not a string of at most %u characters",
				       name, max(fwnode_property_count_u8(node, name), 0),
				       SEGLCD_MAX_TEXT);

	ret = seglcd_read_choice(rd->dev, node, "align", seglcd_aligns, &text->align_right);
	if (ret)
		return ret;

	ret = seglcd_read_choice(rd->dev, node, "overflow", seglcd_overflows, &text->overflow);
	if (ret)
		return ret;

	return seglcd_read_symbols(rd, node, &text->symbols);
}
