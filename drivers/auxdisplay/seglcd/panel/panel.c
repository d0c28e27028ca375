// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD panel: reading the wiring of the glass from firmware
 *
 * Applying an overlay can reverse the order of nodes, so nothing here may
 * depend on it.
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

/* Warn if a decimal point or colon shares a segment, which can turn one numeral into another. */
static void seglcd_check_marks(struct seglcd_reader *rd,
			       const struct fwnode_handle *node, const u16 *element)
{
	unsigned int mark, i;

	for (mark = SEGLCD_POINT; mark < SEGLCD_PARTS; mark++) {
		for (i = 0; i < SEGLCD_MAX_SEGMENTS && element[i] != element[mark]; i++)
			;
		if (i < SEGLCD_MAX_SEGMENTS && element[mark] != SEGLCD_NO_ELEMENT)
			dev_warn(rd->dev, "%pfw: %s <%u %u> is also a stroke\n", node,
				 mark == SEGLCD_POINT ? "point" : "colon",
				 element[mark] % rd->panel->elements_per_output,
				 element[mark] / rd->panel->elements_per_output);
	}
}

static int seglcd_read_digit(struct seglcd_reader *rd,
			     const struct fwnode_handle *node,
			     struct seglcd_panel_line *line, unsigned long *taken)
{
	struct seglcd_digit *digit;
	int i, ret, segments;
	u16 *element;
	u32 pos;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &pos))
		return seglcd_fw_error(rd->dev, node, "reg is missing or not one cell");

	if (pos >= line->num_digits)
		return seglcd_fw_error(rd->dev, node,
				       "reg <%u> leaves a gap: the line has %u digits",
				       pos, line->num_digits);

	if (__test_and_set_bit(pos, taken))
		return seglcd_fw_error(rd->dev, node, "reg <%u> is used twice", pos);

	segments = seglcd_count_pairs(rd, node, "segments");
	if (segments < 0)
		return segments;

	if (segments != 7 && segments != 14 && segments != 16)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, not 7, 14 or 16", segments);

	if (line->segments && segments != line->segments)
		return seglcd_fw_error(rd->dev, node,
				       "segments has %d pairs, but another digit of the line has %u",
				       segments, line->segments);
	line->segments = segments;

	digit = &line->digits[pos];
	element = digit->element;
	memset16(element, SEGLCD_NO_ELEMENT, SEGLCD_PARTS);

	ret = seglcd_read_pairs(rd, node, "segments", element, segments, SEGLCD_FOR_DIGIT);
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
	for (i = 0; i < segments; i++)
		digit->complete &= element[i] != SEGLCD_NO_ELEMENT;

	return 0;
}

/* Keep the lines in the order of the N in digits-N. */
static int seglcd_insert_line(struct seglcd_reader *rd,
			      const struct fwnode_handle *node,
			      struct seglcd_panel_line *line)
{
	struct seglcd_panel_line *next;

	list_for_each_entry(next, &rd->panel->lines, node)
		if (next->number >= line->number)
			break;

	list_add_tail(&line->node, &next->node);

	if (!list_entry_is_head(next, &rd->panel->lines, node) &&
	    next->number == line->number)
		return seglcd_fw_error(rd->dev, node, "there is a line %u already",
				       line->number);

	return 0;
}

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

	/* The plus may claim the minus's element as its bar. */
	if (line->minus != SEGLCD_NO_ELEMENT)
		rd->owner[line->minus] = NULL;

	ret = seglcd_read_pairs(rd, node, "plus", line->plus, 2, SEGLCD_FOR_SIGN);
	if (ret || line->minus == SEGLCD_NO_ELEMENT)
		return ret;

	rd->owner[line->minus] = node;

	if (line->plus[0] == line->minus && line->plus[1] == SEGLCD_NO_ELEMENT)
		return seglcd_fw_error(rd->dev, node, "plus <%u %u> is just the minus",
				       line->minus % rd->panel->elements_per_output,
				       line->minus / rd->panel->elements_per_output);

	return 0;
}

static int seglcd_read_line(struct seglcd_reader *rd,
			    const struct fwnode_handle *node, u32 number)
{
	DECLARE_BITMAP(taken, SEGLCD_MAX_DIGITS) = {};
	struct seglcd_panel_line *line;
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

	line = devm_kzalloc(rd->dev, sizeof(*line), GFP_KERNEL);
	if (!line)
		return -ENOMEM;

	line->digits = devm_kcalloc(rd->dev, digits, sizeof(*line->digits), GFP_KERNEL);
	if (!line->digits)
		return -ENOMEM;

	line->num_digits = digits;
	line->fwnode = node;
	line->number = number;
	if (fwnode_property_read_string(node, "label", &line->label))
		line->label = fwnode_get_name(node);

	ret = seglcd_insert_line(rd, node, line);
	if (ret)
		return ret;

	ret = seglcd_read_signs(rd, node, line);
	if (ret)
		return ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
		if (seglcd_is_symbol_node(child))
			continue;

		ret = seglcd_read_digit(rd, child, line, taken);
		if (ret)
			return ret;
	}

	return 0;
}

static int seglcd_read_brightness(struct seglcd_reader *rd, struct seglcd_panel_led *led)
{
	const struct fwnode_handle *node = led->fwnode;
	const char *state = "off";
	u32 level = U32_MAX;

	led->max_brightness = led->count;
	fwnode_property_read_u32(node, "max-brightness", &led->max_brightness);
	if (!led->max_brightness)
		return seglcd_fw_error(rd->dev, node, "max-brightness <0> lights nothing");

	/* No chip is read to find out what is lit, so "keep" means off. */
	fwnode_property_read_string(node, "default-state", &state);
	if (strcmp(state, "on") && strcmp(state, "off") && strcmp(state, "keep"))
		return seglcd_fw_error(rd->dev, node,
				       "default-state \"%s\" is not on, off or keep", state);

	fwnode_property_read_u32(node, "default-brightness", &level);
	led->brightness = strcmp(state, "on") ? 0 : min(level, led->max_brightness);

	return 0;
}

static int seglcd_read_led(struct seglcd_reader *rd, struct fwnode_handle *node)
{
	int ret, pairs = seglcd_count_pairs(rd, node, "reg");
	struct seglcd_panel_led *led;
	unsigned int room;

	if (pairs < 0)
		return pairs;
	if (!pairs)
		return seglcd_fw_error(rd->dev, node, "reg is missing");

	if (++rd->num_leds > SEGLCD_MAX_LEDS)
		return seglcd_fw_error(rd->dev, node, "more than %u LEDs",
				       SEGLCD_MAX_LEDS);

	room = min_t(unsigned int, pairs, rd->panel->outputs * rd->panel->elements_per_output);
	led = devm_kzalloc(rd->dev, struct_size(led, elements, room), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	ret = seglcd_read_pairs(rd, node, "reg", led->elements, room, SEGLCD_FOR_LED);
	if (ret)
		return ret;

	led->fwnode = node;
	led->count = pairs;
	led->needle = fwnode_property_read_bool(node, "needle");
	list_add_tail(&led->node, &rd->panel->leds);

	return seglcd_read_brightness(rd, led);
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

static int seglcd_read_children(struct seglcd_reader *rd, const struct fwnode_handle *node)
{
	struct seglcd_panel_line *line;
	int ret;

	fwnode_for_each_available_child_node_scoped(node, child) {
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
 * @panel: the controller's limits, and the result
 * @dev: the controller's device. The result lasts until it is unbound.
 * @node: the node whose children describe the glass
 *
 * Return: 0, or a negative error. A mistake in the description is logged.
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
