/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: reading a line's symbols from firmware */
#ifndef _SEGLCD_GLASS_SYMBOLS_H
#define _SEGLCD_GLASS_SYMBOLS_H

#include <linux/types.h>

struct fwnode_handle;
struct seglcd_reader;
struct seglcd_symbols;

bool seglcd_is_symbol_node(const struct fwnode_handle *node);
int seglcd_read_symbols(struct seglcd_reader *rd, const struct fwnode_handle *line,
			struct seglcd_symbols *symbols);

#endif /* _SEGLCD_GLASS_SYMBOLS_H */
