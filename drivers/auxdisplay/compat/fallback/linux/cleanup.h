/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Fallback for kernels that lack <linux/cleanup.h>. On newer kernels, the compiler finds
 * the kernel's own header first.
 *
 * Only the forms that the driver uses are supported: guard(mutex), scoped_guard(mutex,
 * ...) and __free(kfree). Each declares a variable with the compiler's cleanup attribute,
 * which calls seglcd_cleanup_mutex() or seglcd_cleanup_kfree() when the variable goes out
 * of scope.
 */
#ifndef _SEGLCD_COMPAT_CLEANUP_H
#define _SEGLCD_COMPAT_CLEANUP_H

#include <linux/compiler.h>
#include <linux/mutex.h>
#include <linux/slab.h>

static inline struct mutex *seglcd_acquire_mutex(struct mutex *lock)
{
	mutex_lock(lock);

	return lock;
}

static inline void seglcd_cleanup_mutex(struct mutex **lock)
{
	mutex_unlock(*lock);
}

static inline void seglcd_cleanup_kfree(void *pointer)
{
	kfree(*(void **)pointer);
}

#define __free(type)	__attribute__((__cleanup__(seglcd_cleanup_##type)))

/* guard(mutex)(&lock) expands to "struct mutex *held = seglcd_acquire_mutex(&lock)". */
#define guard(type) \
	struct mutex *__UNIQUE_ID(held) __maybe_unused __free(mutex) = seglcd_acquire_##type

/* The loop body runs exactly once, and the mutex is unlocked when the loop ends. */
#define scoped_guard(type, lock) \
	for (struct mutex *held __free(type) = seglcd_acquire_mutex(lock), *done = NULL; \
	     !done; done = (void *)1)

#endif /* _SEGLCD_COMPAT_CLEANUP_H */
