/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fallback for kernels before 6.7, which lack <linux/array_size.h> and have its contents
 * in <linux/kernel.h>. On newer kernels, the compiler finds the kernel's own header first.
 */
#include <linux/kernel.h>
