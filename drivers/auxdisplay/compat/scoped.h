/* SPDX-License-Identifier: GPL-2.0-only */
/* The iterator that puts a firmware node by itself, where the kernel lacks it */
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
