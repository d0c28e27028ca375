// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD workaround: bus drivers that abandon a transfer when a signal arrives
 *
 * Some bus drivers, such as hid-cp2112, wait interruptibly. If the calling task gets a
 * signal, the transfer fails although the chip is fine. The error varies between drivers:
 * some return -ERESTARTSYS, and i2c-virtio returns a short count. So this file treats any
 * failure with a signal pending as an interruption.
 *
 * Blocking signals is not enough, because SIGKILL and the freezer also end an
 * interruptible wait. Kernel workers receive no signals at all, so this file uses a worker
 * as follows:
 *
 * - If no signal is pending, the calling task does the transfer itself, which saves two
 *   context switches. If a signal interrupts that transfer, a worker repeats it.
 * - If a signal is already pending, a worker does the transfer from the start.
 *
 * This file can be removed once no bus driver waits interruptibly.
 */
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/sched/signal.h>
#include <linux/workqueue.h>

#include "quirks.h"

/*
 * Delay before an interrupted transfer is repeated. A USB-to-I2C bridge carries on with an
 * abandoned transfer, and its late reply could be mistaken for the reply to the next
 * transfer. The longest transfer through a USB HID bridge, about 60 bytes, takes 6 ms at
 * 100 kHz.
 */
#define SEGLCD_REPEAT_DELAY_US	10000

/* A function call for a worker to make, and the result of that call */
struct seglcd_call {
	struct work_struct work;
	int (*func)(void *data);
	void *data;
	int ret;
};

static void seglcd_call_work(struct work_struct *work)
{
	struct seglcd_call *call = container_of(work, struct seglcd_call, work);

	call->ret = call->func(call->data);
}

static int seglcd_call_in_worker(int (*func)(void *data), void *data)
{
	struct seglcd_call call = { .func = func, .data = data };

	INIT_WORK_ONSTACK(&call.work, seglcd_call_work);
	queue_work(system_long_wq, &call.work);
	flush_work(&call.work);
	destroy_work_on_stack(&call.work);

	return call.ret;
}

/**
 * seglcd_call_uninterruptible() - access a bus so that no signal can make it fail
 * @func: accesses the bus, and returns a negative error unless the whole access succeeded
 * @data: the argument for @func
 *
 * @func is called at most twice, possibly from a worker. It must be safe to repeat after a
 * partial transfer, and must not depend on the calling task.
 *
 * Context: May sleep.
 * Return: the result of the last call of @func.
 */
int seglcd_call_uninterruptible(int (*func)(void *data), void *data)
{
	int ret;

	if (!signal_pending(current)) {
		ret = func(data);
		if (ret >= 0 || !signal_pending(current))
			return ret;

		fsleep(SEGLCD_REPEAT_DELAY_US);
	}

	return seglcd_call_in_worker(func, data);
}
EXPORT_SYMBOL_NS_GPL(seglcd_call_uninterruptible, "SEGLCD");
