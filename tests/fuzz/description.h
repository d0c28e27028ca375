/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fuzz check for the parser of panel descriptions, attach/parser.c
 *
 * A panel description is the text that a user writes to configfs to describe an LCD
 * panel. The parser turns it into entries, each of which is a device-tree node or
 * property. fuzz.c calls check_description() with arbitrary input. Each function
 * returns NULL on success, or a message that says which rule was violated.
 */
#ifndef _SEGLCD_FUZZ_DESCRIPTION_H
#define _SEGLCD_FUZZ_DESCRIPTION_H

#include <stdlib.h>

#include "attach/parser.h"

/* Check the entries of a description that the parser has accepted. */
static const char *check_entries(const struct seglcd_parser *parser)
{
	/* node is the number of the latest node. Nodes count from 1, and 0 is the root. */
	unsigned int i, j, node = 0, depth[SEGLCD_MAX_NODES + 1] = {};

	for (i = 0; i < parser->num_entries; i++) {
		const struct seglcd_entry *entry = &parser->entries[i];

		if (!*entry->name || *entry->name == '.' || strchr(entry->name, '/'))
			return "a name is not a valid file name";

		for (j = 0; j < i; j++)
			if (parser->entries[j].parent == entry->parent &&
			    !strcmp(parser->entries[j].name, entry->name))
				return "a name occurs twice in one node";

		if (entry->parent > node || (entry->type != SEGLCD_NODE && entry->parent != node))
			return "an entry is in the wrong node";
		if (entry->type == SEGLCD_NODE)
			depth[++node] = depth[entry->parent] + 1;
		if (depth[node] > SEGLCD_MAX_DEPTH)
			return "a node is too deep";

		if (entry->first + entry->count >
		    (entry->type == SEGLCD_CELLS ? parser->num_cells : parser->num_strings))
			return "a value is outside its array";
		if (entry->type == SEGLCD_CELLS && !strcmp(entry->name, "label"))
			return "a string property was parsed as numbers";
		if (entry->type == SEGLCD_FLAG && entry->count)
			return "a flag has a value";
	}

	return node == parser->num_nodes ? NULL : "the nodes are miscounted";
}

/*
 * Parse @data and check the result. The arrays have exactly the sizes that the kernel
 * module allocates, so that AddressSanitizer catches any overrun.
 */
static const char *check_description(const u8 *data, size_t size)
{
	size_t words = seglcd_max_words(size);
	char *text = strndup((const char *)data, size);
	struct seglcd_parser parser = {
		.entries = calloc(words, sizeof(*parser.entries)),
		.cells = calloc(words, sizeof(*parser.cells)),
		.strings = calloc(words, sizeof(*parser.strings)),
	};
	const char *failure = seglcd_parse_description(&parser, text) ? NULL :
			      check_entries(&parser);

	free(parser.strings);
	free(parser.cells);
	free(parser.entries);
	free(text);

	return failure;
}

#endif /* _SEGLCD_FUZZ_DESCRIPTION_H */
