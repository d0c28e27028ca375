// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: parsing and formatting the values of sysfs files */
#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/mm.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "parse.h"

/* Return 0, 1 or -EINVAL. kstrtobool() only reads the first letters, so "nonsense" would be 0. */
int seglcd_parse_bool(const char *buf)
{
	static const char * const no_and_yes[] = {
		"0", "1", "n", "y", "N", "Y", "no", "yes", "off", "on", "false", "true",
	};
	int i = sysfs_match_string(no_and_yes, buf);

	return i < 0 ? i : i % 2;
}

/* Parse all of a write, or none of it. */
int seglcd_bitmap_parse(const char *buf, size_t count, unsigned long *bitmap,
			unsigned int bits, enum seglcd_bitmap_format format)
{
	size_t len = strcspn(buf, "\n");
	int ret;

	/* sysfs passes on a page at most, and gives no sign that there was more. */
	if (len >= PAGE_SIZE)
		return -EFBIG;

	/* The parsers stop at a newline, and would drop what follows. */
	if (len + 1 < count)
		return -EINVAL;

	if (format == SEGLCD_MASK)
		ret = bitmap_parse(buf, len, bitmap, bits);
	else
		ret = bitmap_parselist(buf, bitmap, bits);

	return ret ? -EINVAL : 0;
}

ssize_t seglcd_bitmap_show(char *buf, const unsigned long *bitmap, unsigned int bits,
			   enum seglcd_bitmap_format format)
{
	int len = sysfs_emit(buf, format == SEGLCD_MASK ? "%*pb\n" : "%*pbl\n", bits, bitmap);

	return buf[len - 1] == '\n' ? len : -EFBIG;
}
