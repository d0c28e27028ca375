/* SPDX-License-Identifier: GPL-2.0-only */
/* Found only on kernels that lack guard(): 6.2 to 6.4, and early ones of 6.1. */
#error "seglcd needs Linux 6.5 or later, or a current 6.1; please update the kernel"
