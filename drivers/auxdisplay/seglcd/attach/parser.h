/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * seglcd-attach: the parser for display descriptions
 *
 * A description is a text form of a display's device-tree node, which user space writes to
 * configfs. Documentation/ABI/testing/configfs-seglcd defines the format. The parser turns
 * the text into a flat list of entries, one for each node or property.
 */
#ifndef _SEGLCD_PARSER_H
#define _SEGLCD_PARSER_H

#include <linux/types.h>

/* The longest description, in bytes */
#define SEGLCD_MAX_DESCRIPTION	(128 * 1024)
#define SEGLCD_MAX_ENTRIES	8192
#define SEGLCD_MAX_NODES	2048
/* Levels of nodes below the root: for example, a row of digits, and each digit in the row */
#define SEGLCD_MAX_DEPTH	2
/* The longest name of a node or property, in bytes */
#define SEGLCD_MAX_NAME		63

enum seglcd_entry_type {
	SEGLCD_NODE,
	SEGLCD_CELLS,	/* a property with 32-bit numbers (device-tree cells) */
	SEGLCD_STRINGS,	/* a property with strings */
	SEGLCD_FLAG,	/* a boolean property, which has no values */
};

/**
 * struct seglcd_entry - a node or a property
 * @name: the name of the node or property
 * @type: whether this is a node, or else the type of the property
 * @parent: number of the node that contains this entry. The root is node 0, and the other
 *	nodes are numbered from 1 in the order of the text.
 * @first: index of a property's first value in the parser's cells or strings array
 * @count: number of values; 0 for a node or a flag
 */
struct seglcd_entry {
	const char *name;
	enum seglcd_entry_type type;
	unsigned int parent;
	unsigned int first;
	unsigned int count;
};

/**
 * struct seglcd_parser - the parser's state and result
 * @entries: the nodes and properties, in the order of the text
 * @cells: the values of all SEGLCD_CELLS properties
 * @strings: the values of all SEGLCD_STRINGS properties
 * @num_entries: number of used elements in @entries
 * @num_cells: number of used elements in @cells
 * @num_strings: number of used elements in @strings
 * @num_nodes: number of nodes, not counting the root
 * @line: number of the line being parsed, counting from 1
 * @depth: number of nodes whose "{" has been read but whose "}" has not
 * @open: for each depth up to @depth, the number of the node being parsed at that depth
 *
 * The caller allocates the three arrays, each with seglcd_max_words() elements. @entries
 * never needs more than SEGLCD_MAX_ENTRIES elements.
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

/* Return the most words that @len bytes can hold: one-byte words, with one byte between them. */
static inline size_t seglcd_max_words(size_t len)
{
	return len / 2 + 1;
}

const char *seglcd_parse_description(struct seglcd_parser *parser, char *text);

#endif /* _SEGLCD_PARSER_H */
