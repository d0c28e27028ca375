/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fallback for kernels before 5.14, which lack <linux/kstrtox.h> and have its contents in
 * <linux/kernel.h>. On newer kernels, the compiler finds the kernel's own header first.
 */
#include <linux/kernel.h>
