/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A replacement for the kernel's drivers/auxdisplay/line-display.h, for kernels that lack
 * that header or its module. It only has the definitions that the driver's linedisp-text.h
 * needs.
 */
#ifndef _SEGLCD_COMPAT_LINE_DISPLAY_H
#define _SEGLCD_COMPAT_LINE_DISPLAY_H

#include <linux/device.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>

enum linedisp_map_type {
	LINEDISP_MAP_SEG7,
	LINEDISP_MAP_SEG14,
};

struct linedisp {
	struct device dev;
	unsigned int num_chars;
};

#endif /* _SEGLCD_COMPAT_LINE_DISPLAY_H */
