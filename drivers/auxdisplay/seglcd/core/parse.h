/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: parsing and formatting the values of sysfs files */
#ifndef _SEGLCD_PARSE_H
#define _SEGLCD_PARSE_H

#include <linux/types.h>

enum seglcd_bitmap_format {
	SEGLCD_LIST,	/* a list of bit numbers and ranges, such as "0-3,17" */
	SEGLCD_MASK,	/* a hexadecimal mask, such as "0002000f" */
};

/* parse.c */
int seglcd_parse_bool(const char *buf);
int seglcd_bitmap_parse(const char *buf, size_t count, unsigned long *bitmap,
			unsigned int bits, enum seglcd_bitmap_format format);
ssize_t seglcd_bitmap_show(char *buf, const unsigned long *bitmap, unsigned int bits,
			   enum seglcd_bitmap_format format);

/* rate.c */
int seglcd_parse_hz(const char *text, u64 *uhz);

#endif /* _SEGLCD_PARSE_H */
