// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: software nodes from a description */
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
 * struct seglcd_nodes - a tree of software nodes, and all that it points to
 * @text: the description, cut into words
 * @parser: the values
 * @properties: those of each node in turn, with an empty one after each node's
 * @nodes: each after its parent
 * @registered: how many of them are
 */
struct seglcd_nodes {
	char *text;
	struct seglcd_parser parser;
	struct property_entry *properties;
	struct software_node *nodes;
	unsigned int registered;
};

static int seglcd_nodes_parse(struct seglcd_nodes *tree, const char *name, const char *text,
			      size_t len)
{
	struct seglcd_parser *parser = &tree->parser;
	size_t words = seglcd_max_words(len);
	const char *error;

	if (!len || memchr(text, '\0', len)) {
		pr_err("seglcd %s: the description is missing, or is not text\n", name);
		return -EINVAL;
	}

	tree->text = kvzalloc(len + 1, GFP_KERNEL);
	parser->entries = kvcalloc(min_t(size_t, words, SEGLCD_MAX_ENTRIES),
				   sizeof(*parser->entries), GFP_KERNEL);
	parser->cells = kvcalloc(words, sizeof(*parser->cells), GFP_KERNEL);
	parser->strings = kvcalloc(words, sizeof(*parser->strings), GFP_KERNEL);
	if (!tree->text || !parser->entries || !parser->cells || !parser->strings)
		return -ENOMEM;

	memcpy(tree->text, text, len);

	error = seglcd_parse(parser, tree->text);
	if (error) {
		pr_err("seglcd %s: line %u: %s\n", name, parser->line, error);
		return -EINVAL;
	}

	return 0;
}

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

	for (; tree->registered <= tree->parser.num_nodes; tree->registered++) {
		ret = software_node_register(&tree->nodes[tree->registered]);
		if (ret)
			return ret;
	}

	return 0;
}

/* A fault in @text is logged under @name. */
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

void seglcd_nodes_destroy(struct seglcd_nodes *tree)
{
	while (tree->registered)
		software_node_unregister(&tree->nodes[--tree->registered]);

	kvfree(tree->nodes);
	kvfree(tree->properties);
	kvfree(tree->parser.strings);
	kvfree(tree->parser.cells);
	kvfree(tree->parser.entries);
	kvfree(tree->text);
	kfree(tree);
}
