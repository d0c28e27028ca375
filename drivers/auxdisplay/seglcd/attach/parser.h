/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: the text that describes a display at run time */
#ifndef _SEGLCD_PARSER_H
#define _SEGLCD_PARSER_H

#include <linux/types.h>

#define SEGLCD_MAX_DESCRIPTION	(128 * 1024)
#define SEGLCD_MAX_ENTRIES	8192
#define SEGLCD_MAX_NODES	2048
/* Levels below the controller: a line, and its digits */
#define SEGLCD_MAX_DEPTH	2
#define SEGLCD_MAX_NAME		63

enum seglcd_entry_type {
	SEGLCD_NODE,
	SEGLCD_CELLS,
	SEGLCD_STRINGS,
	SEGLCD_FLAG,
};

/**
 * struct seglcd_entry - a node or a property
 * @name: its name
 * @type: which it is
 * @parent: the node that it is in. They are counted as they come, the root as 0.
 * @first: where a property's values begin, among all cells or all strings
 * @count: how many it has; a flag has none
 */
struct seglcd_entry {
	const char *name;
	enum seglcd_entry_type type;
	unsigned int parent;
	unsigned int first;
	unsigned int count;
};

/**
 * struct seglcd_parser - a text, taken apart
 * @entries: room for SEGLCD_MAX_ENTRIES, or for each word of the text
 * @cells: room for each word
 * @strings: likewise
 * @num_entries: how many are filled
 * @num_cells: likewise
 * @num_strings: likewise
 * @num_nodes: nodes below the root
 * @line: the line being read, from 1
 * @depth: how many nodes below the root are open
 * @open: the number of the open node at each depth
 */
struct seglcd_parser {
	struct seglcd_entry *entries;
	u32 *cells;
	const char **strings;
	unsigned int num_entries;
	unsigned int num_cells;
	unsigned int num_strings;
	unsigned int num_nodes;
	unsigned int line;
	unsigned int depth;
	unsigned int open[SEGLCD_MAX_DEPTH + 1];
};

/* The most words that so many bytes can hold */
static inline size_t seglcd_max_words(size_t len)
{
	return len / 2 + 1;
}

const char *seglcd_parse(struct seglcd_parser *parser, char *text);

#endif /* _SEGLCD_PARSER_H */
