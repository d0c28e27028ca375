// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: turning the text of a display description into software nodes
 *
 * configfs.c passes in the text that user space has written. parser.c splits the text into
 * a flat list of entries, one for each node or property, in the order of the text. This
 * file builds and registers a tree of software nodes from that list. The driver can then
 * read the description with the same fwnode functions that it uses for a device tree.
 */
#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "attach.h"
#include "parser.h"

/**
 * struct seglcd_nodes - a tree of software nodes, and the memory that the nodes point to
 * @text: a copy of the description, which the parser has split into NUL-terminated words
 * @parser: the parser's result, which includes the values of the properties
 * @properties: the properties of all nodes. Each node's list ends with an empty entry.
 * @nodes: the root node, followed by the other nodes. A parent comes before its children.
 * @num_registered: number of @nodes that have been registered
 */
struct seglcd_nodes {
	char *text;
	struct seglcd_parser parser;
	struct property_entry *properties;
	struct software_node *nodes;
	unsigned int num_registered;
};

/* Allocate the parser's arrays, and parse a copy of @text. */
static int seglcd_nodes_parse(struct seglcd_nodes *tree, const char *name, const char *text,
			      size_t len)
{
	struct seglcd_parser *parser = &tree->parser;
	size_t max_words = seglcd_max_words(len);
	const char *error;

	if (!len || memchr(text, '\0', len)) {
		pr_err("seglcd %s: the description is empty, or is not text (it has a NUL byte)\n",
		       name);
		return -EINVAL;
	}

	tree->text = kvzalloc(len + 1, GFP_KERNEL);
	parser->entries = kvcalloc(min_t(size_t, max_words, SEGLCD_MAX_ENTRIES),
				   sizeof(*parser->entries), GFP_KERNEL);
	parser->cells = kvcalloc(max_words, sizeof(*parser->cells), GFP_KERNEL);
	parser->strings = kvcalloc(max_words, sizeof(*parser->strings), GFP_KERNEL);
	if (!tree->text || !parser->entries || !parser->cells || !parser->strings)
		return -ENOMEM;

	memcpy(tree->text, text, len);

	error = seglcd_parse_description(parser, tree->text);
	if (error) {
		pr_err("seglcd %s: line %u: %s\n", name, parser->line, error);
		return -EINVAL;
	}

	return 0;
}

/* Convert a parsed property. A property with no values becomes a boolean property. */
static struct property_entry seglcd_nodes_property(const struct seglcd_parser *parser,
						   const struct seglcd_entry *entry)
{
	if (!entry->count)
		return PROPERTY_ENTRY_BOOL(entry->name);

	if (entry->type == SEGLCD_CELLS)
		return PROPERTY_ENTRY_U32_ARRAY_LEN(entry->name, parser->cells + entry->first,
						    entry->count);

	return PROPERTY_ENTRY_STRING_ARRAY_LEN(entry->name, parser->strings + entry->first,
					       entry->count);
}

/*
 * Fill in tree->nodes and tree->properties from the parser's entries.
 *
 * Entry i uses slot i of tree->properties. If the entry is a node, its slot stays empty and
 * ends the previous node's property list. This works because the parser requires a node's
 * properties to come before its children. The two arrays each have one extra slot: for the
 * root node, which has no entry, and for the end of the last property list.
 */
static int seglcd_nodes_build(struct seglcd_nodes *tree)
{
	const struct seglcd_parser *parser = &tree->parser;
	struct property_entry *property;
	struct software_node *node;
	unsigned int i;

	tree->nodes = kvcalloc(parser->num_nodes + 1, sizeof(*node), GFP_KERNEL);
	tree->properties = kvcalloc(parser->num_entries + 1, sizeof(*property), GFP_KERNEL);
	if (!tree->nodes || !tree->properties)
		return -ENOMEM;

	node = tree->nodes;
	property = tree->properties;
	node->properties = property;

	for (i = 0; i < parser->num_entries; i++, property++) {
		const struct seglcd_entry *entry = &parser->entries[i];

		if (entry->type != SEGLCD_NODE) {
			*property = seglcd_nodes_property(parser, entry);
			continue;
		}

		node++;
		node->name = entry->name;
		node->parent = &tree->nodes[entry->parent];
		node->properties = property + 1;
	}

	return 0;
}

/* Parse @text, and build and register the nodes. The caller cleans up after a failure. */
static int seglcd_nodes_register(struct seglcd_nodes *tree, const char *name, const char *text,
				 size_t len)
{
	int ret;

	ret = seglcd_nodes_parse(tree, name, text, len);
	if (ret)
		return ret;

	ret = seglcd_nodes_build(tree);
	if (ret)
		return ret;

	for (; tree->num_registered <= tree->parser.num_nodes; tree->num_registered++) {
		ret = software_node_register(&tree->nodes[tree->num_registered]);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Return a registered tree of software nodes for the @len bytes of @text, or an ERR_PTR().
 * @name is the name of the display's device, and is only used in error messages.
 */
struct seglcd_nodes *seglcd_nodes_create(const char *name, const char *text, size_t len)
{
	struct seglcd_nodes *tree;
	int ret;

	tree = kzalloc(sizeof(*tree), GFP_KERNEL);
	if (!tree)
		return ERR_PTR(-ENOMEM);

	ret = seglcd_nodes_register(tree, name, text, len);
	if (ret) {
		seglcd_nodes_destroy(tree);
		return ERR_PTR(ret);
	}

	return tree;
}

const struct fwnode_handle *seglcd_nodes_root(const struct seglcd_nodes *tree)
{
	return software_node_fwnode(tree->nodes);
}

/* Unregister the nodes, children first, and free the tree. The tree may be incomplete. */
void seglcd_nodes_destroy(struct seglcd_nodes *tree)
{
	while (tree->num_registered)
		software_node_unregister(&tree->nodes[--tree->num_registered]);

	kvfree(tree->nodes);
	kvfree(tree->properties);
	kvfree(tree->parser.strings);
	kvfree(tree->parser.cells);
	kvfree(tree->parser.entries);
	kvfree(tree->text);
	kfree(tree);
}
