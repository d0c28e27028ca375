// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: reading the wiring of the glass from firmware
 *
 * Applying an overlay can reverse the order of nodes, so nothing here may
 * depend on it.
 */
#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core/core.h"
#include "panel.h"
#include "reader.h"
#include "text/layout/layout.h"
#include "text/layout/stream.h"
#include "text/text.h"

#define SEGLCD_MAX_LINES	32
#define SEGLCD_MAX_LEDS		512

/* A mark that lights a stroke can turn one figure into another. */
static void seglcd_check_marks(struct seglcd_reader *rd,
			       const struct fwnode_handle *node, const u16 *element)
{
	unsigned int mark, i;

	for (mark = SEGLCD_POINT; mark < SEGLCD_PARTS; mark++) {
		for (i = 0; i < SEGLCD_MAX_STROKES && element[i] != element[mark]; i++)
			;
		if (i < SEGLCD_MAX_STROKES && element[mark] != SEGLCD_NO_ELEMENT)
			dev_warn(rd->dev, "%pfw: %s <%u %u> is also a stroke\n", node,
				 mark == SEGLCD_POINT ? "point" : "colon",
				 element[mark] % SEGLCD_BACKPLANES,
				 element[mark] / SEGLCD_BACKPLANES);
	}
}

static int seglcd_read_digit(struct seglcd_reader *rd,
			     const struct fwnode_handle *node,
			     struct seglcd_row *row, unsigned long *taken)
{
	struct seglcd_digit *digit;
	int i, ret, strokes;
	u16 *element;
	u32 pos;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &pos))
		return seglcd_fw_error(rd->dev, node, "reg is missing or not one cell");

	if (pos >= row->num_digits)
		return seglcd_fw_error(rd->dev, node,
				       "reg <%u> leaves a gap: the line has %u digits",
				       pos, row->num_digits);

	if (__test_and_set_bit(pos, taken))
		return seglcd_fw_error(rd->dev, node, "reg <%u> is used twice", pos);

	strokes = seglcd_count_pairs(rd, node, "segments");
	if (strokes < 0)
		return strokes;

	if (strokes != 7 && strokes != 14 && strokes != 16)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, not 7, 14 or 16", strokes);

	if (row->strokes && strokes != row->strokes)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, but another digit of the line has %u",
				       strokes, row->strokes);
	row->strokes = strokes;

	digit = &row->digits[pos];
	element = digit->element;
	memset16(element, SEGLCD_NO_ELEMENT, SEGLCD_PARTS);

	ret = seglcd_read_pairs(rd, node, "segments", element, strokes, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "point", element + SEGLCD_POINT, 1, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "colon", element + SEGLCD_COLON, 2, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	if (element[SEGLCD_COLON] == SEGLCD_NO_ELEMENT)
		swap(element[SEGLCD_COLON], element[SEGLCD_COLON_LOWER]);

	seglcd_check_marks(rd, node, element);

	digit->complete = true;
	for (i = 0; i < strokes; i++)
		digit->complete &= element[i] != SEGLCD_NO_ELEMENT;

	return 0;
}

/* Keep the lines in the order of the N in digits-N. */
static int seglcd_insert_line(struct seglcd_reader *rd,
			      const struct fwnode_handle *node,
			      struct seglcd_line *line)
{
	struct seglcd_line *next;

	list_for_each_entry(next, &rd->glass->lines, node)
		if (next->number >= line->number)
			break;

	list_add_tail(&line->node, &next->node);

	if (!list_entry_is_head(next, &rd->glass->lines, node) &&
	    next->number == line->number)
		return seglcd_fw_error(rd->dev, node, "there is a line %u already",
				       line->number);

	return 0;
}

static int seglcd_read_signs(struct seglcd_reader *rd,
			     const struct fwnode_handle *node, struct seglcd_row *row)
{
	int ret = seglcd_read_pairs(rd, node, "minus", &row->minus, 1, SEGLCD_FOR_SIGN);

	if (ret)
		return ret;

	/* The plus may claim the minus's element as its bar. */
	if (row->minus != SEGLCD_NO_ELEMENT)
		rd->owner[row->minus] = NULL;

	ret = seglcd_read_pairs(rd, node, "plus", row->plus, 2, SEGLCD_FOR_SIGN);
	if (ret || row->minus == SEGLCD_NO_ELEMENT)
		return ret;

	rd->owner[row->minus] = node;

	if (row->plus[0] == row->minus && row->plus[1] == SEGLCD_NO_ELEMENT)
		return seglcd_fw_error(rd->dev, node, "plus <%u %u> is just the minus",
				       row->minus % SEGLCD_BACKPLANES,
				       row->minus / SEGLCD_BACKPLANES);

	return 0;
}

/* A line's alignment, overflow mode and default text */
static int seglcd_read_text_options(struct seglcd_reader *rd,
				    const struct fwnode_handle *node, struct seglcd_line *line)
{
	static const char name[] = "default-text";
	int ret;

	if (fwnode_property_present(node, name) &&
	    (fwnode_property_read_string(node, name, &line->default_text) ||
	     strlen(line->default_text) > SEGLCD_MAX_TEXT))
		return seglcd_fw_error(rd->dev, node,
				       "%s has %d bytes, and is no string of up to %u", name,
				       max(fwnode_property_count_u8(node, name), 0),
				       SEGLCD_MAX_TEXT);

	ret = seglcd_read_choice(rd->dev, node, "align", seglcd_aligns,
				 &line->text.align_right);
	if (ret)
		return ret;

	return seglcd_read_choice(rd->dev, node, "overflow", seglcd_overflows,
				  &line->text.overflow);
}

static int seglcd_read_line(struct seglcd_reader *rd,
			    const struct fwnode_handle *node, u32 number)
{
	DECLARE_BITMAP(taken, SEGLCD_MAX_DIGITS) = {};
	struct seglcd_line *line;
	unsigned int digits = 0;
	int ret;

	if (++rd->num_lines > SEGLCD_MAX_LINES)
		return seglcd_fw_error(rd->dev, node, "more than %u lines",
				       SEGLCD_MAX_LINES);

	fwnode_for_each_available_child_node_scoped(node, child)
		digits += !seglcd_is_symbol_node(child);
	if (!digits || digits > SEGLCD_MAX_DIGITS)
		return seglcd_fw_error(rd->dev, node, "%u digits, not 1 to %u",
				       digits, SEGLCD_MAX_DIGITS);

	line = devm_seglcd_line_alloc(rd->lcd, digits);
	if (!line)
		return -ENOMEM;

	line->fwnode = node;
	line->number = number;
	if (fwnode_property_read_string(node, "label", &line->label))
		line->label = fwnode_get_name(node);

	ret = seglcd_insert_line(rd, node, line);
	if (ret)
		return ret;

	ret = seglcd_read_signs(rd, node, &line->row);
	if (ret)
		return ret;

	ret = seglcd_read_text_options(rd, node, line);
	if (ret)
		return ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		if (seglcd_is_symbol_node(child))
			continue;

		ret = seglcd_read_digit(rd, child, &line->row, taken);
		if (ret)
			return ret;
	}

	return 0;
}

static int seglcd_read_led(struct seglcd_reader *rd, struct fwnode_handle *node)
{
	int ret, pairs = seglcd_count_pairs(rd, node, "reg");
	unsigned int room;
	u16 *elements;

	if (pairs < 0)
		return pairs;
	if (!pairs)
		return seglcd_fw_error(rd->dev, node, "reg is missing");

	if (++rd->num_leds > SEGLCD_MAX_LEDS)
		return seglcd_fw_error(rd->dev, node, "more than %u LEDs",
				       SEGLCD_MAX_LEDS);

	room = min_t(unsigned int, pairs, rd->lcd->num_elements);
	elements = devm_kcalloc(rd->dev, room, sizeof(*elements), GFP_KERNEL);
	if (!elements)
		return -ENOMEM;

	ret = seglcd_read_pairs(rd, node, "reg", elements, room, SEGLCD_FOR_LED);
	if (ret)
		return ret;

	return seglcd_led_add(rd->lcd, &rd->glass->leds, node, elements, pairs);
}

static int seglcd_read_leds(struct seglcd_reader *rd,
			    const struct fwnode_handle *node)
{
	int ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		ret = seglcd_read_led(rd, child);
		if (ret)
			return ret;
	}

	return 0;
}

static int seglcd_read_child(struct seglcd_reader *rd,
			     const struct fwnode_handle *node)
{
	const char *name = fwnode_get_name(node);
	size_t prefix = str_has_prefix(name, "digits-");
	u32 number = 0;

	if (!strcmp(name, "leds"))
		return seglcd_read_leds(rd, node);

	if (!strcmp(name, "digits") ||
	    (prefix && !kstrtou32(name + prefix, 10, &number)))
		return seglcd_read_line(rd, node, number);

	/* A misspelt name would leave part of the glass dark without a word. */
	if (strstarts(name, "digit") || strstarts(name, "led"))
		return seglcd_fw_error(rd->dev, node,
				       "the name is not digits, digits-N or leds");

	return 0;
}

static int seglcd_read_children(struct seglcd_reader *rd)
{
	struct seglcd_line *line;
	int ret;

	fwnode_for_each_available_child_node_scoped(rd->lcd->fwnode, child) {
		ret = seglcd_read_child(rd, child);
		if (ret)
			return ret;
	}

	list_for_each_entry(line, &rd->glass->lines, node) {
		ret = seglcd_read_symbols(rd, line->fwnode, &line->row.symbols);
		if (ret)
			return ret;
	}

	return 0;
}

int seglcd_glass_read(struct seglcd *lcd, struct seglcd_glass *glass)
{
	struct seglcd_reader rd = { .lcd = lcd, .dev = lcd->dev, .glass = glass };
	int ret;

	INIT_LIST_HEAD(&glass->lines);
	INIT_LIST_HEAD(&glass->leds);

	rd.owner = kcalloc(lcd->num_elements, sizeof(*rd.owner), GFP_KERNEL);
	if (!rd.owner)
		return -ENOMEM;

	ret = seglcd_read_children(&rd);
	kfree(rd.owner);

	return ret;
}
