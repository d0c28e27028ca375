// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD panel: reading a line's text options and symbols, for the text engine */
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

/* Fill in the text of list[@index], which must differ from those before it. */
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

/* Add an entry to @list for each spelling of one symbol. */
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
		list[*count].id = *count - i;
		list[*count].elements = elements;
		list[*count].num_elements = pairs;

		ret = seglcd_read_spelling(rd, node, texts[i], list, *count);
		if (ret)
			return ret;
	}

	return 0;
}

/* The number of spellings of all the symbols of a line */
static int seglcd_count_spellings(struct seglcd_reader *rd, const struct fwnode_handle *line)
{
	int ret, total = 0;

	fwnode_for_each_available_child_node_scoped(line, child) {
		if (!seglcd_is_symbol_node(child))
			continue;

		ret = fwnode_property_string_array_count(child, "text");
		if (ret <= 0)
			ret = seglcd_fw_error(rd->dev, child, "text is missing or no string");
		else if (total + ret > SEGLCD_MAX_SYMBOLS)
			ret = seglcd_fw_error(rd->dev, child,
					      "text makes more than %u symbol texts on the line",
					      SEGLCD_MAX_SYMBOLS);
		if (ret < 0)
			return ret;

		total += ret;
	}

	return total;
}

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

/* Fill in line->text. All digits, signs and LEDs must have claimed their elements first. */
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
				       "%s has %d bytes, and is no string of up to %u", name,
				       max(fwnode_property_count_u8(node, name), 0),
				       SEGLCD_MAX_TEXT);

	ret = seglcd_read_choice(rd->dev, node, "align", seglcd_aligns, &text->align_right);
	if (ret)
		return ret;

	ret = seglcd_read_choice(rd->dev, node, "overflow", seglcd_overflows, &text->overflow);
	if (ret)
		return ret;

	return seglcd_read_symbols(rd, node, &text->symbols);
}
