// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD core: parsing and formatting the values of sysfs files */
#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/mm.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "parse.h"

/*
 * Parse a boolean. Return 0, 1 or -EINVAL. kstrtobool() is too lenient: it only reads the
 * first letters, so it would accept "nonsense" as 0.
 */
int seglcd_parse_bool(const char *buf)
{
	/* Words for false have even indexes, and words for true have odd indexes. */
	static const char * const words[] = {
		"0", "1", "n", "y", "N", "Y", "no", "yes", "off", "on", "false", "true",
	};
	int i = sysfs_match_string(words, buf);

	return i < 0 ? i : i % 2;
}

/*
 * Parse the @count bytes that were written to a sysfs file into a bitmap of @bits bits.
 * Return 0, -EINVAL or -EFBIG. Reject any input that could only be parsed in part.
 */
int seglcd_bitmap_parse(const char *buf, size_t count, unsigned long *bitmap,
			unsigned int bits, enum seglcd_bitmap_format format)
{
	size_t len = strcspn(buf, "\n");
	int ret;

	/* sysfs silently truncates a write to one page, so a full page may be incomplete. */
	if (len >= PAGE_SIZE)
		return -EFBIG;

	/* The kernel's bitmap parsers stop at a newline, and would ignore any text after it. */
	if (len + 1 < count)
		return -EINVAL;

	if (format == SEGLCD_MASK)
		ret = bitmap_parse(buf, len, bitmap, bits);
	else
		ret = bitmap_parselist(buf, bitmap, bits);

	return ret ? -EINVAL : 0;
}

/*
 * Format a bitmap for a sysfs read. Return the length, or -EFBIG if the text does not fit
 * in one page. Truncated text is recognised by its missing final newline.
 */
ssize_t seglcd_bitmap_show(char *buf, const unsigned long *bitmap, unsigned int bits,
			   enum seglcd_bitmap_format format)
{
	int len = sysfs_emit(buf, format == SEGLCD_MASK ? "%*pb\n" : "%*pbl\n", bits, bitmap);

	return buf[len - 1] == '\n' ? len : -EFBIG;
}
