// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: the text that describes a display at run time
 *
 * A line is "NAME {", "}", a property's name with its values, or a comment that
 * starts with #. Documentation/ABI/testing/configfs-seglcd has the rest. These
 * functions are pure. Each returns NULL, or what is wrong.
 */
#include <linux/array_size.h>
#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/string_helpers.h>

#include "parser.h"

#define SEGLCD_BLANKS	" \t\r"
#define SEGLCD_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/*
 * Software nodes do not check types. Cells that are read as a string are taken
 * for a pointer, and a string that is read as cells reveals its kernel address.
 * The LED core and its triggers read these nodes too, so only the properties
 * below are accepted, each with a fixed type. A vendor prefix is disregarded.
 */
static const char * const seglcd_cell_properties[] = {
	"backplanes", "bias-divisor", "colon", "color", "cs-gpios", "data-gpios",
	"default-brightness", "frame-rate-hz", "function-enumerator", "max-brightness",
	"minus", "plus", "point", "reg", "segments", "spi-max-frequency", "subaddresses",
	"wr-gpios",
};

static const char * const seglcd_string_properties[] = {
	"align", "compatible", "default-state", "default-text", "default-trigger", "function",
	"gpio-controller-label", "label", "overflow", "text",
};

static const char * const seglcd_flag_properties[] = {
	"boost", "clock-output", "frame-inversion", "needle", "panic-indicator",
	"retain-state-shutdown", "retain-state-suspended", "spi-3wire", "spi-cpha", "spi-cpol",
};

static const char *seglcd_set_property_type(struct seglcd_entry *entry)
{
	const char *comma = strrchr(entry->name, ',');
	const char *name = comma ? comma + 1 : entry->name;

	if (match_string(seglcd_cell_properties, ARRAY_SIZE(seglcd_cell_properties), name) >= 0)
		entry->type = SEGLCD_CELLS;
	else if (match_string(seglcd_string_properties, ARRAY_SIZE(seglcd_string_properties),
			      name) >= 0)
		entry->type = SEGLCD_STRINGS;
	else if (match_string(seglcd_flag_properties, ARRAY_SIZE(seglcd_flag_properties),
			      name) >= 0)
		entry->type = SEGLCD_FLAG;
	else
		return "unknown property; Documentation/ABI/testing/configfs-seglcd lists them";

	return NULL;
}

static char *seglcd_next_word(char **line)
{
	char *word;

	do {
		word = strsep(line, SEGLCD_BLANKS);
	} while (word && !*word);

	return word;
}

/* A node becomes a folder in sysfs, so its name must be fit for one. */
static const char *seglcd_check_name(const struct seglcd_parser *parser, const char *name)
{
	const struct seglcd_entry *entry;
	size_t len = strlen(name);

	if (len > SEGLCD_MAX_NAME || *name == '.' ||
	    strspn(name, SEGLCD_LETTERS "0123456789,._+@-") != len)
		return "that is not a name";

	for (entry = parser->entries; entry < parser->entries + parser->num_entries; entry++)
		if (entry->parent == parser->open[parser->depth] && !strcmp(entry->name, name))
			return "the name is used twice";

	return NULL;
}

static const char *seglcd_open_node(struct seglcd_parser *parser, char *rest)
{
	if (seglcd_next_word(&rest))
		return "something follows the {";
	if (parser->depth == SEGLCD_MAX_DEPTH)
		return "the nodes are too deep";
	if (parser->num_nodes == SEGLCD_MAX_NODES)
		return "there are too many nodes";

	parser->open[++parser->depth] = ++parser->num_nodes;

	return NULL;
}

static const char *seglcd_parse_values(struct seglcd_parser *parser, struct seglcd_entry *entry,
				       char *word, char *rest)
{
	const char *error;

	if (entry->parent != parser->num_nodes)
		return "a property follows a node";

	error = seglcd_set_property_type(entry);
	if (error)
		return error;
	if (entry->type == SEGLCD_FLAG && word)
		return "a flag takes no value; to turn it off, leave it out";

	entry->first = entry->type == SEGLCD_CELLS ? parser->num_cells : parser->num_strings;

	for (; word; word = seglcd_next_word(&rest), entry->count++) {
		if (entry->type == SEGLCD_STRINGS) {
			string_unescape_inplace(word, UNESCAPE_HEX);
			parser->strings[parser->num_strings++] = word;
		} else if (kstrtou32(word, 10, &parser->cells[parser->num_cells++])) {
			return "a value is not a number of 32 bits";
		}
	}

	return NULL;
}

static const char *seglcd_parse_line(struct seglcd_parser *parser, char *line)
{
	char *name = seglcd_next_word(&line);
	char *word = seglcd_next_word(&line);
	struct seglcd_entry *entry;
	const char *error;

	if (!name || *name == '#')
		return NULL;

	if (!strcmp(name, "}") && !word && parser->depth) {
		parser->depth--;
		return NULL;
	}

	if (parser->num_entries == SEGLCD_MAX_ENTRIES)
		return "there are too many properties";

	error = seglcd_check_name(parser, name);
	if (error)
		return error;

	entry = &parser->entries[parser->num_entries++];
	*entry = (struct seglcd_entry) {
		.name = name,
		.type = SEGLCD_NODE,
		.parent = parser->open[parser->depth],
	};

	if (word && !strcmp(word, "{"))
		return seglcd_open_node(parser, line);

	return seglcd_parse_values(parser, entry, word, line);
}

/* Apart from its three arrays, @parser starts zeroed. Names and strings stay in @text. */
const char *seglcd_parse(struct seglcd_parser *parser, char *text)
{
	const char *error = NULL;

	while (text && !error) {
		parser->line++;
		error = seglcd_parse_line(parser, strsep(&text, "\n"));
	}

	if (!error && parser->depth)
		return "a } is missing";

	return error;
}
