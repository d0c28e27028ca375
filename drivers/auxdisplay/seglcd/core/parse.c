// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: what the sysfs files share */
#include <linux/bitmap.h>
#include <linux/errno.h>
#include <linux/kstrtox.h>
#include <linux/mm.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "parse.h"

/* kstrtobool() goes by the first letters: alone, it takes "01" and "nonsense" for 0. */
int seglcd_parse_bool(const char *buf, bool *value)
{
	static const char * const whole_words[] = {
		"0", "1", "n", "y", "N", "Y", "no", "yes", "off", "on", "false", "true",
	};

	if (sysfs_match_string(whole_words, buf) < 0)
		return -EINVAL;

	return kstrtobool(buf, value);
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
