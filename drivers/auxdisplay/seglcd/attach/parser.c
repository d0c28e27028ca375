// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: the parser for display descriptions
 *
 * A description is a text form of a display's device-tree node, which user space writes to
 * configfs. Each line of the text is one of these:
 *
 *     NAME {            opens a child node
 *     }                 closes the node
 *     NAME VALUE...     a property, with any number of values
 *     # text            a comment
 *
 * Documentation/ABI/testing/configfs-seglcd has the full rules. The parser produces a flat list
 * with one entry for each node or property, which nodes.c turns into software nodes.
 *
 * This file allocates no memory and logs nothing. Each function that returns a const char *
 * returns NULL on success, or an error message.
 */
#include <linux/array_size.h>
#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/string_helpers.h>

#include "parser.h"

#define SEGLCD_BLANKS	" \t\r"
#define SEGLCD_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

/*
 * The accepted properties, by type: 32-bit numbers (cells), strings, and flags with no value.
 *
 * The types are fixed for safety, because software nodes do not check the type when a property
 * is read. If cells were read as a string, the kernel would use them as a pointer. If a string
 * were read as cells, the result would reveal a kernel address. Unlisted properties are
 * rejected, because the LED core and LED triggers could read them with any type.
 */
static const char * const seglcd_cell_properties[] = {
	"backplanes", "bias-divisor", "ce-gpios", "cl-gpios", "colon", "color", "contrast",
	"cs-gpios", "data-gpios", "default-brightness", "di-gpios", "frame-rate-hz",
	"function-enumerator", "half-step", "max-brightness", "minus", "plus", "point", "reg",
	"segments", "spi-max-frequency", "subaddresses", "wr-gpios",
};

static const char * const seglcd_string_properties[] = {
	"align", "compatible", "default-state", "default-text", "default-trigger", "function",
	"gpio-controller-label", "label", "overflow", "text", "vlcd-pin",
};

static const char * const seglcd_flag_properties[] = {
	"boost", "clock-output", "frame-inversion", "linked", "needle", "panic-indicator",
	"retain-state-shutdown", "retain-state-suspended", "spi-3wire", "spi-cpha", "spi-cpol",
};

/* Set the type of a property from its name, ignoring any vendor prefix such as "linux,". */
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
		return "unknown property; see Documentation/ABI/testing/configfs-seglcd";

	return NULL;
}

/* Return the next word of *@line and advance past it, or return NULL at the end of the line. */
static char *seglcd_next_word(char **line)
{
	char *word;

	do {
		word = strsep(line, SEGLCD_BLANKS);
	} while (word && !*word);

	return word;
}

/*
 * Check that @name is valid, and is not yet used in the current node. Each software node
 * becomes a directory in sysfs, so the name must also be safe as a directory name.
 */
static const char *seglcd_check_name(const struct seglcd_parser *parser, const char *name)
{
	const struct seglcd_entry *entry;
	size_t len = strlen(name);

	if (len > SEGLCD_MAX_NAME || *name == '.' ||
	    strspn(name, SEGLCD_LETTERS "0123456789,._+@-") != len)
		return "invalid name; use at most 63 letters, digits or ,._+@- and no leading dot";

	for (entry = parser->entries; entry < parser->entries + parser->num_entries; entry++)
		if (entry->parent == parser->open[parser->depth] && !strcmp(entry->name, name))
			return "the name is used twice in the same node";

	return NULL;
}

/* Enter a new child node. @rest is the remainder of the line after the "{". */
static const char *seglcd_open_node(struct seglcd_parser *parser, char *rest)
{
	if (seglcd_next_word(&rest))
		return "unexpected text after {; start a new line";
	if (parser->depth == SEGLCD_MAX_DEPTH)
		return "nodes are nested too deeply; the limit is 2 levels";
	if (parser->num_nodes == SEGLCD_MAX_NODES)
		return "too many nodes; the limit is 2048";

	parser->open[++parser->depth] = ++parser->num_nodes;

	return NULL;
}

/*
 * Parse the values of the property @entry. @word is the first value, or NULL if the
 * property has no values. @rest is the remainder of the line.
 */
static const char *seglcd_parse_values(struct seglcd_parser *parser, struct seglcd_entry *entry,
				       char *word, char *rest)
{
	const char *error;

	/* If a node was opened after the property's own node, it is a child of that node. */
	if (entry->parent != parser->num_nodes)
		return "a property follows a child node; put properties first";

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
			return "a value is not a number from 0 to 4294967295, in decimal";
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
		return "too many properties and nodes; the limit is 8192 in total";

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

/*
 * Parse the NUL-terminated @text into @parser. After an error, parser->line is the number
 * of the line with the error.
 *
 * The caller must allocate the entries, cells and strings arrays, and zero the other
 * members of @parser. The parser modifies @text, and the resulting names and strings point
 * into it.
 */
const char *seglcd_parse_description(struct seglcd_parser *parser, char *text)
{
	const char *error = NULL;

	while (text && !error) {
		parser->line++;
		error = seglcd_parse_line(parser, strsep(&text, "\n"));
	}

	if (!error && parser->depth)
		return "a } is missing at the end of the description";

	return error;
}
