/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lets a driver written for the newest kernel build on older ones. Builds
 * outside a kernel tree include this ahead of every file.
 */
#ifndef _SEGLCD_COMPAT_H
#define _SEGLCD_COMPAT_H

#include <linux/version.h>

#define SEGLCD_BEFORE(major, minor) (KERNEL_VERSION(major, minor, 0) > LINUX_VERSION_CODE)

#if SEGLCD_BEFORE(6, 1)
#error "seglcd needs Linux 6.1 or later"
#endif

#if !IS_ENABLED(CONFIG_LEDS_CLASS)
#error "seglcd needs a kernel with CONFIG_LEDS_CLASS"
#endif

#include <linux/export.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/timer.h>

#if SEGLCD_BEFORE(6, 3)
/*
 * The I2C probe() without an ID was called probe_new(). Headers that come
 * later, such as SPI's, get the same new name for their member as its users.
 */
#define probe probe_new
#endif

#if SEGLCD_BEFORE(6, 5)
/* Kernel style now declares a variable with a cleanup where it is set. */
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"
#endif

#if SEGLCD_BEFORE(6, 13)
/* Namespaces were not strings. */
#undef MODULE_IMPORT_NS
#define MODULE_IMPORT_NS(ns)		MODULE_INFO(import_ns, ns)
#undef EXPORT_SYMBOL_NS_GPL
#if SEGLCD_BEFORE(6, 5)
#define EXPORT_SYMBOL_NS_GPL(sym, ns)	__EXPORT_SYMBOL(sym, "_gpl", ns)
#else
#define EXPORT_SYMBOL_NS_GPL(sym, ns)	__EXPORT_SYMBOL(sym, "GPL", ns)
#endif
#endif

/* Named so from 6.16. */
#ifndef timer_container_of
#define timer_container_of		from_timer
#endif

#endif /* _SEGLCD_COMPAT_H */
