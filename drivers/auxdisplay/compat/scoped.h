/* SPDX-License-Identifier: GPL-2.0-only */
/* The iterators that put a firmware node by themselves, where the kernel lacks them */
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

#ifndef device_for_each_child_node_scoped
#define device_for_each_child_node_scoped(dev, child) \
	seglcd_for_each_scoped(device_get_next_child_node, dev, child)
#endif

#ifndef fwnode_for_each_available_child_node_scoped
#define fwnode_for_each_available_child_node_scoped(fwnode, child) \
	seglcd_for_each_scoped(fwnode_get_next_available_child_node, fwnode, child)
#endif

#endif /* _SEGLCD_COMPAT_SCOPED_H */
