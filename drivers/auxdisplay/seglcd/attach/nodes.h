/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: software nodes from a description */
#ifndef _SEGLCD_NODES_H
#define _SEGLCD_NODES_H

#include <linux/types.h>

struct fwnode_handle;
struct seglcd_nodes;

struct seglcd_nodes *seglcd_nodes_create(const char *name, const char *text, size_t len);
const struct fwnode_handle *seglcd_nodes_root(const struct seglcd_nodes *tree);
void seglcd_nodes_destroy(struct seglcd_nodes *tree);

#endif /* _SEGLCD_NODES_H */
