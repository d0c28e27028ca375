/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Define fwnode_for_each_available_child_node_scoped() for kernels that lack it. The macro
 * loops over a node's available children, and drops the reference to the current child
 * automatically if the loop is left early.
 */
#ifndef _SEGLCD_COMPAT_SCOPED_H
#define _SEGLCD_COMPAT_SCOPED_H

#include <linux/property.h>

static inline void seglcd_drop_fwnode(struct fwnode_handle **node)
{
	fwnode_handle_put(*node);
}

#define seglcd_for_each_scoped(next, parent, child) \
	for (struct fwnode_handle *child __attribute__((__cleanup__(seglcd_drop_fwnode))) = \
	     next(parent, NULL); child; child = next(parent, child))

#ifndef fwnode_for_each_available_child_node_scoped
#define fwnode_for_each_available_child_node_scoped(fwnode, child) \
	seglcd_for_each_scoped(fwnode_get_next_available_child_node, fwnode, child)
#endif

#endif /* _SEGLCD_COMPAT_SCOPED_H */
