/* SPDX-License-Identifier: GPL-2.0-only */
/* Found only on kernels before 6.7, which have these in kernel.h. */
#include <linux/kernel.h>
