/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fallback for kernels before 5.16, which lack <linux/map_to_14segment.h>, the font for
 * 14-segment digits. On newer kernels, the compiler finds the kernel's own header first.
 *
 * The glyphs are the same as in newer kernels, so that text looks the same on every
 * kernel.
 */
#ifndef _SEGLCD_COMPAT_MAP_TO_14SEGMENT_H
#define _SEGLCD_COMPAT_MAP_TO_14SEGMENT_H

#include <asm/byteorder.h>
#include <linux/errno.h>
#include <linux/types.h>

struct seg14_conversion_map {
	__be16 table[128];
};

/* Return the segment mask for the character @c, or -EINVAL if @c is not ASCII. */
static inline int map_to_seg14(struct seg14_conversion_map *font, int c)
{
	return c & ~0x7f ? -EINVAL : be16_to_cpu(font->table[c]);
}

#define SEG14(segments)	cpu_to_be16(segments)

/* One segment mask for each ASCII character from '!' to '~' */
#define MAP_ASCII14SEG_ALPHANUM \
	['!'] = \
	SEG14(0x0006), SEG14(0x0202), SEG14(0x12ce), SEG14(0x12ed), SEG14(0x0c24), \
	SEG14(0x2559), SEG14(0x0200), SEG14(0x2400), SEG14(0x0900), SEG14(0x3f00), \
	SEG14(0x12c0), SEG14(0x0800), SEG14(0x00c0), SEG14(0x2000), SEG14(0x0c00), \
	SEG14(0x0c3f), SEG14(0x0406), SEG14(0x00db), SEG14(0x008f), SEG14(0x00e6), \
	SEG14(0x2069), SEG14(0x00fd), SEG14(0x1401), SEG14(0x00ff), SEG14(0x00ef), \
	SEG14(0x1200), SEG14(0x0a00), SEG14(0x2440), SEG14(0x00c8), SEG14(0x0980), \
	SEG14(0x1421), SEG14(0x02bb), SEG14(0x00f7), SEG14(0x128f), SEG14(0x0039), \
	SEG14(0x120f), SEG14(0x0079), SEG14(0x0071), SEG14(0x00bd), SEG14(0x00f6), \
	SEG14(0x1209), SEG14(0x000e), SEG14(0x2470), SEG14(0x0038), SEG14(0x0536), \
	SEG14(0x2136), SEG14(0x003f), SEG14(0x00f3), SEG14(0x203f), SEG14(0x20f3), \
	SEG14(0x00ed), SEG14(0x1201), SEG14(0x003e), SEG14(0x0c30), SEG14(0x2836), \
	SEG14(0x2d00), SEG14(0x1500), SEG14(0x0c09), SEG14(0x0039), SEG14(0x2100), \
	SEG14(0x000f), SEG14(0x2800), SEG14(0x0008), SEG14(0x0100), SEG14(0x1058), \
	SEG14(0x2078), SEG14(0x00d8), SEG14(0x088e), SEG14(0x0858), SEG14(0x14c0), \
	SEG14(0x048e), SEG14(0x1070), SEG14(0x1000), SEG14(0x0a10), SEG14(0x3600), \
	SEG14(0x0030), SEG14(0x10d4), SEG14(0x1050), SEG14(0x00dc), SEG14(0x0170), \
	SEG14(0x0486), SEG14(0x0050), SEG14(0x2088), SEG14(0x0078), SEG14(0x001c), \
	SEG14(0x0810), SEG14(0x2814), SEG14(0x28c0), SEG14(0x028e), SEG14(0x0848), \
	SEG14(0x0949), SEG14(0x1200), SEG14(0x2489), SEG14(0x0cc0),

#endif /* _SEGLCD_COMPAT_MAP_TO_14SEGMENT_H */
