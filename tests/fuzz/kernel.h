/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * User-space substitutes for the kernel helpers that the driver's parsers use
 *
 * tests/harness/native.py makes the compiler include this file first, and replaces the
 * kernel's headers with empty files. The parsers and the text layout then compile
 * unchanged for the fuzzer and the host tests. Each substitute implements only what
 * those callers need.
 */
#ifndef _SEGLCD_FUZZ_KERNEL_H
#define _SEGLCD_FUZZ_KERNEL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <linux/types.h>

#define u8		__u8
#define u16		__u16
#define u32		__u32
#define u64		__u64
#define U32_MAX		UINT32_MAX
#define MICRO		1000000UL
#define BITS_PER_LONG	(8 * sizeof(long))
#define BIT(n)		(1UL << (n))
#define GENMASK(h, l)	((2UL << (h)) - BIT(l))
#define noinline
#define fallthrough	__attribute__((__fallthrough__))

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define UINT_MAX	(~0U)
#define BITS_TO_LONGS(n) (((n) + BITS_PER_LONG - 1) / BITS_PER_LONG)
#define __ffs		__builtin_ctzl
#define __fls(word)	(BITS_PER_LONG - 1 - __builtin_clzl(word))
#define min(a, b)	((a) < (b) ? (a) : (b))

#define swap(a, b)	do { typeof(a) tmp = (a); (a) = (b); (b) = tmp; } while (0)

#define for_each_set_bit(bit, map, size) \
	for ((bit) = 0; (bit) < (size); (bit)++) if (test_bit(bit, map))
#define for_each_clear_bit(bit, map, size) \
	for ((bit) = 0; (bit) < (size); (bit)++) if (!test_bit(bit, map))

struct list_head {
	struct list_head *next, *prev;
};

static inline bool isdigit(int c)
{
	return c >= '0' && c <= '9';
}

static inline bool test_bit(unsigned int bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] >> bit % BITS_PER_LONG & 1;
}

static inline void __set_bit(unsigned int bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] |= BIT(bit % BITS_PER_LONG);
}

static inline void __assign_bit(unsigned int bit, unsigned long *map, bool value)
{
	map[bit / BITS_PER_LONG] &= ~BIT(bit % BITS_PER_LONG);
	if (value)
		__set_bit(bit, map);
}

/* Return 0 on success. Unlike the kernel's version, return 1 on failure. */
static inline int kstrtou32(const char *text, unsigned int base, u32 *value)
{
	char *end;
	u64 number = strtoull(text, &end, base);

	*value = number;

	return !isdigit(*text) || *end || number > U32_MAX;
}

static inline int match_string(const char * const *array, size_t n, const char *string)
{
	while (n--)
		if (!strcmp(array[n], string))
			return n;

	return -1;
}

#define UNESCAPE_HEX	0

/* Replace each escape of the form \xHH with the byte that it stands for. */
static inline void string_unescape_inplace(char *text, unsigned int flags)
{
	char *out = text;
	int len;

	for (; *text; text += len) {
		if (sscanf(text, "\\x%2hhx%n", (u8 *)out++, &len) == 1)
			continue;
		out[-1] = *text;
		len = 1;
	}
	*out = '\0';
}

#endif /* _SEGLCD_FUZZ_KERNEL_H */
