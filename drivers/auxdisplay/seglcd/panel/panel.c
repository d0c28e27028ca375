// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD panel: read the wiring of the glass (the LCD panel) from the device tree
 *
 * Probe calls seglcd_panel_read() with the controller's node, which has these
 * children:
 *
 *	digits, or digits-N	line 0, or line N; a line is a row of digits
 *		digit@P		the digit at position P: its segments, point and colon
 *		symbol-*	a printed word such as "kWh"; see text.c
 *	leds
 *		led@COM,SEG	an icon, bar graph or needle, exposed as an LED
 *
 * The properties of these nodes list elements. An element is one area that can be lit,
 * given as a <COM SEG> pair: a backplane and an output of the chip. It is stored as the
 * number SEG * elements_per_output + COM. A digit may list <0xff 0xff> for a part that it
 * lacks, which is stored as SEGLCD_NO_ELEMENT.
 *
 * seglcd_read_pairs() records each element's node in rd->owner[]. It rejects an element
 * that is listed twice, except within one digit, or by symbols and at most one LED. The
 * result must not depend on the order of nodes, which an overlay can reverse.
 *
 * "seglcd check" repeats the error messages word for word. If you change one,
 * also change it in scripts/seglcdlib/model/glass_rules.py.
 */
#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/kconfig.h>
#include <linux/kstrtox.h>
#include <linux/limits.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/overflow.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "reader.h"

#define SEGLCD_MAX_LINES	32
#define SEGLCD_MAX_LEDS		512

/*
 * Warn if a digit's decimal point or colon shares an element with a segment, which could
 * turn one numeral into another. @elements holds the segments, then the point and colon.
 */
static void seglcd_warn_shared_punctuation(struct seglcd_reader *rd,
					   const struct fwnode_handle *node, const u16 *elements)
{
	unsigned int part, i;

	for (part = SEGLCD_POINT; part < SEGLCD_PARTS; part++) {
		for (i = 0; i < SEGLCD_MAX_SEGMENTS && elements[i] != elements[part]; i++)
			;
		if (i < SEGLCD_MAX_SEGMENTS && elements[part] != SEGLCD_NO_ELEMENT)
			dev_warn(rd->dev, "%pfw: %s <%u %u> is also a segment of the digit\n", node,
				 part == SEGLCD_POINT ? "point" : "colon",
				 elements[part] % rd->panel->elements_per_output,
				 elements[part] / rd->panel->elements_per_output);
	}
}

/*
 * Read a digit@P node into @line, at the position given by its "reg" property.
 * @used_positions is a bitmap of the line's positions that have already been read.
 */
static int seglcd_read_digit(struct seglcd_reader *rd, const struct fwnode_handle *node,
			     struct seglcd_panel_line *line, unsigned long *used_positions)
{
	struct seglcd_digit *digit;
	int i, ret, num_segments;
	u16 *elements;
	u32 pos;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &pos))
		return seglcd_fw_error(rd->dev, node, "reg is missing or not one cell");

	/* num_digits counts the digit nodes, so a higher position leaves a lower one unused. */
	if (pos >= line->num_digits)
		return seglcd_fw_error(rd->dev, node,
				       "reg <%u> leaves a gap: the line has %u digits, counted from 0",
				       pos, line->num_digits);

	if (__test_and_set_bit(pos, used_positions))
		return seglcd_fw_error(rd->dev, node, "reg <%u> is used twice", pos);

	num_segments = seglcd_count_pairs(rd, node, "segments");
	if (num_segments < 0)
		return num_segments;

	if (num_segments != 7 && num_segments != 14 && num_segments != 16)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, not 7, 14 or 16", num_segments);

	/* line->segments is the count per digit, or 0 until the first digit has been read. */
	if (line->segments && num_segments != line->segments)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, but another digit of the line has %u",
				       num_segments, line->segments);
	line->segments = num_segments;

	digit = &line->digits[pos];
	elements = digit->element;
	memset16(elements, SEGLCD_NO_ELEMENT, SEGLCD_PARTS);

	ret = seglcd_read_pairs(rd, node, "segments", elements, num_segments, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "point", elements + SEGLCD_POINT, 1, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "colon", elements + SEGLCD_COLON, 2, SEGLCD_FOR_DIGIT);
	if (ret)
		return ret;

	/* If the colon's first dot is absent, move the second dot into the first dot's slot. */
	if (elements[SEGLCD_COLON] == SEGLCD_NO_ELEMENT)
		swap(elements[SEGLCD_COLON], elements[SEGLCD_COLON_LOWER]);

	seglcd_warn_shared_punctuation(rd, node, elements);

	/* The diagonals and uprights, which are listed last, do not count here. */
	digit->complete = true;
	for (i = 0; i < (num_segments == 7 ? 7 : num_segments - SEGLCD_INNER_SEGMENTS); i++)
		digit->complete &= elements[i] != SEGLCD_NO_ELEMENT;

	return 0;
}

/* Insert @line into the panel's sorted list, then fail the probe if its number is a duplicate. */
static int seglcd_insert_line(struct seglcd_reader *rd, const struct fwnode_handle *fwnode,
			      struct seglcd_panel_line *line)
{
	struct seglcd_panel_line *next;

	list_for_each_entry(next, &rd->panel->lines, node)
		if (next->number >= line->number)
			break;

	list_add_tail(&line->node, &next->node);

	if (!list_entry_is_head(next, &rd->panel->lines, node) &&
	    next->number == line->number)
		return seglcd_fw_error(rd->dev, fwnode, "line %u already exists", line->number);

	return 0;
}

/* Read the optional "minus" and "plus" properties of a line. */
static int seglcd_read_signs(struct seglcd_reader *rd,
			     const struct fwnode_handle *node, struct seglcd_panel_line *line)
{
	int ret;

	line->minus = SEGLCD_NO_ELEMENT;
	line->plus[0] = SEGLCD_NO_ELEMENT;
	line->plus[1] = SEGLCD_NO_ELEMENT;

	ret = seglcd_read_pairs(rd, node, "minus", &line->minus, 1, SEGLCD_FOR_SIGN);
	if (ret)
		return ret;

	/*
	 * The plus sign may use the minus sign as its horizontal bar. Release the
	 * minus sign's element while "plus" is read, so that this is not a conflict.
	 */
	if (line->minus != SEGLCD_NO_ELEMENT)
		rd->owner[line->minus] = NULL;

	ret = seglcd_read_pairs(rd, node, "plus", line->plus, 2, SEGLCD_FOR_SIGN);
	if (ret || line->minus == SEGLCD_NO_ELEMENT)
		return ret;

	rd->owner[line->minus] = node;

	if (line->plus[0] == line->minus && line->plus[1] == SEGLCD_NO_ELEMENT)
		return seglcd_fw_error(rd->dev, node,
				       "plus <%u %u> is just the minus sign; add the vertical bar",
				       line->minus % rd->panel->elements_per_output,
				       line->minus / rd->panel->elements_per_output);

	return 0;
}

/* Read a line's own elements and its digits. @number is the N in the node name "digits-N". */
static int seglcd_read_line(struct seglcd_reader *rd, const struct fwnode_handle *node, u32 number)
{
	DECLARE_BITMAP(used_positions, SEGLCD_MAX_DIGITS) = {};
	struct seglcd_panel_line *line;
	unsigned int digits = 0;
	int ret;

	if (++rd->num_lines > SEGLCD_MAX_LINES)
		return seglcd_fw_error(rd->dev, node, "more than %u lines", SEGLCD_MAX_LINES);

	fwnode_for_each_available_child_node_scoped(node, child)
		digits += !seglcd_is_symbol_node(child);
	if (!digits || digits > SEGLCD_MAX_DIGITS)
		return seglcd_fw_error(rd->dev, node, "%u digits, not 1 to %u",
				       digits, SEGLCD_MAX_DIGITS);

	line = devm_kzalloc(rd->dev, sizeof(*line), GFP_KERNEL);
	if (!line)
		return -ENOMEM;

	line->digits = devm_kcalloc(rd->dev, digits, sizeof(*line->digits), GFP_KERNEL);
	if (!line->digits)
		return -ENOMEM;

	line->num_digits = digits;
	line->fwnode = node;
	line->number = number;
	line->point = SEGLCD_NO_ELEMENT;
	line->half_step = SEGLCD_NO_ELEMENT;
	if (fwnode_property_read_string(node, "label", &line->label))
		line->label = fwnode_get_name(node);

	ret = seglcd_insert_line(rd, node, line);
	if (ret)
		return ret;

	ret = seglcd_read_signs(rd, node, line);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "point", &line->point, 1, SEGLCD_FOR_SIGN);
	if (ret)
		return ret;

	ret = seglcd_read_pairs(rd, node, "half-step", &line->half_step, 1, SEGLCD_FOR_SIGN);
	if (ret)
		return ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		if (seglcd_is_symbol_node(child))
			continue;

		ret = seglcd_read_digit(rd, child, line, used_positions);
		if (ret)
			return ret;
	}

	return 0;
}

/* Read the maximum and the initial brightness of @led from the standard LED properties. */
static int seglcd_read_brightness(struct seglcd_reader *rd, struct seglcd_panel_led *led)
{
	const struct fwnode_handle *node = led->fwnode;
	const char *state = "off";
	u32 level = U32_MAX;

	led->max_brightness = led->linked ? 1 : led->count;
	fwnode_property_read_u32(node, "max-brightness", &led->max_brightness);
	if (!led->max_brightness)
		return seglcd_fw_error(rd->dev, node, "max-brightness <0> lights nothing");

	fwnode_property_read_string(node, "default-state", &state);
	if (strcmp(state, "on") && strcmp(state, "off") && strcmp(state, "keep"))
		return seglcd_fw_error(rd->dev, node,
				       "default-state \"%s\" is not on, off or keep", state);

	fwnode_property_read_u32(node, "default-brightness", &level);
	/* "keep" acts as "off", because the driver never asks the chip what is lit. */
	led->brightness = strcmp(state, "on") ? 0 : min(level, led->max_brightness);

	return 0;
}

/* Read one child of the "leds" node, and add it to the panel's list of LEDs. */
static int seglcd_read_led(struct seglcd_reader *rd, struct fwnode_handle *node)
{
	int ret, pairs = seglcd_count_pairs(rd, node, "reg");
	struct seglcd_panel_led *led;
	unsigned int max_pairs;

	if (pairs < 0)
		return pairs;
	if (!pairs)
		return seglcd_fw_error(rd->dev, node, "reg is missing");

	if (++rd->num_leds > SEGLCD_MAX_LEDS)
		return seglcd_fw_error(rd->dev, node, "more than %u LEDs", SEGLCD_MAX_LEDS);

	/* Allocate no more elements than the chip has. seglcd_read_pairs() rejects any more. */
	max_pairs = min_t(unsigned int, pairs, rd->panel->outputs * rd->panel->elements_per_output);
	led = devm_kzalloc(rd->dev, struct_size(led, elements, max_pairs), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	ret = seglcd_read_pairs(rd, node, "reg", led->elements, max_pairs, SEGLCD_FOR_LED);
	if (ret)
		return ret;

	led->fwnode = node;
	led->count = pairs;
	led->needle = fwnode_property_read_bool(node, "needle");
	led->linked = fwnode_property_read_bool(node, "linked");
	if (led->linked && led->needle)
		return seglcd_fw_error(rd->dev, node, "linked and needle cannot be used together");

	list_add_tail(&led->node, &rd->panel->leds);

	return seglcd_read_brightness(rd, led);
}

static int seglcd_read_leds(struct seglcd_reader *rd, const struct fwnode_handle *node)
{
	int ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		ret = seglcd_read_led(rd, child);
		if (ret)
			return ret;
	}

	return 0;
}

/* Read one child of the controller's node. Children with unrelated names are ignored. */
static int seglcd_read_child(struct seglcd_reader *rd, const struct fwnode_handle *node)
{
	const char *name = fwnode_get_name(node);
	size_t prefix_len = str_has_prefix(name, "digits-");
	u32 number = 0;

	if (!strcmp(name, "leds"))
		return seglcd_read_leds(rd, node);

	if (!strcmp(name, "digits") ||
	    (prefix_len && !kstrtou32(name + prefix_len, 10, &number)))
		return seglcd_read_line(rd, node, number);

	/* Reject a likely typo. Ignoring the node would silently leave part of the glass blank. */
	if (strstarts(name, "digit") || strstarts(name, "led"))
		return seglcd_fw_error(rd->dev, node,
				       "the name is not \"digits\", \"digits-N\" or \"leds\"");

	return 0;
}

/*
 * Read digits, signs and LEDs first, and then each line's text options and symbols. A
 * symbol and an LED may share an element, but seglcd_read_pairs() only accepts that if the
 * LED was read first.
 */
static int seglcd_read_children(struct seglcd_reader *rd, const struct fwnode_handle *parent)
{
	struct seglcd_panel_line *line;
	int ret;

	fwnode_for_each_available_child_node_scoped(parent, child) {
		ret = seglcd_read_child(rd, child);
		if (ret)
			return ret;
	}

	if (!IS_ENABLED(CONFIG_SEGLCD_TEXT))
		return 0;

	list_for_each_entry(line, &rd->panel->lines, node) {
		ret = seglcd_read_text(rd, line);
		if (ret)
			return ret;
	}

	return 0;
}

/**
 * seglcd_panel_read() - read and check the description of a glass
 * @panel: receives the result. The caller first sets outputs, elements_per_output (the
 *	most backplanes that the chip supports) and backplanes (the number in use).
 * @dev: the controller's device. The result is freed when @dev is unbound.
 * @node: the node whose children describe the glass
 *
 * The first mistake in the description is logged, and ends the reading.
 *
 * Return: 0 on success, or a negative error code.
 */
int seglcd_panel_read(struct seglcd_panel *panel, struct device *dev,
		      const struct fwnode_handle *node)
{
	unsigned int elements = panel->outputs * panel->elements_per_output;
	struct seglcd_reader rd = { .panel = panel, .dev = dev };
	int ret;

	INIT_LIST_HEAD(&panel->lines);
	INIT_LIST_HEAD(&panel->leds);

	panel->wired = devm_kcalloc(dev, BITS_TO_LONGS(elements), sizeof(long), GFP_KERNEL);
	if (!panel->wired)
		return -ENOMEM;

	rd.owner = kcalloc(elements, sizeof(*rd.owner), GFP_KERNEL);
	if (!rd.owner)
		return -ENOMEM;

	ret = seglcd_read_children(&rd, node);
	kfree(rd.owner);

	return ret;
}
