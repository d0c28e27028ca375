/* SPDX-License-Identifier: GPL-2.0-only */
/* What must hold of a description's parser for any input */
#ifndef _SEGLCD_FUZZ_DESCRIPTION_H
#define _SEGLCD_FUZZ_DESCRIPTION_H

#include <stdlib.h>

#include "attach/parser.h"

static const char *check_entries(const struct seglcd_parser *parser)
{
	unsigned int i, j, node = 0, depth[SEGLCD_MAX_NODES + 1] = {};

	for (i = 0; i < parser->num_entries; i++) {
		const struct seglcd_entry *entry = &parser->entries[i];

		if (!*entry->name || *entry->name == '.' || strchr(entry->name, '/'))
			return "a name is not fit for a folder";

		for (j = 0; j < i; j++)
			if (parser->entries[j].parent == entry->parent &&
			    !strcmp(parser->entries[j].name, entry->name))
				return "a name is there twice";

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
			return "a string is given as cells";
		if (entry->type == SEGLCD_FLAG && entry->count)
			return "a flag has a value";
	}

	return node == parser->num_nodes ? NULL : "the nodes are miscounted";
}

/* The arrays are as small as the module makes them, so that the sanitizer sees an overrun. */
static const char *check_description(const u8 *data, size_t size)
{
	size_t words = seglcd_max_words(size);
	char *text = strndup((const char *)data, size);
	struct seglcd_parser parser = {
		.entries = calloc(words, sizeof(*parser.entries)),
		.cells = calloc(words, sizeof(*parser.cells)),
		.strings = calloc(words, sizeof(*parser.strings)),
	};
	const char *broken = seglcd_parse(&parser, text) ? NULL : check_entries(&parser);

	free(parser.strings);
	free(parser.cells);
	free(parser.entries);
	free(text);

	return broken;
}

#endif /* _SEGLCD_FUZZ_DESCRIPTION_H */
