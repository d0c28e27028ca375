/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Make gpiod_set_value_cansleep() return an int, on kernels where it returns void. Those
 * kernels discard the GPIO controller's errors, so this wrapper always reports success.
 */
#ifndef _SEGLCD_COMPAT_GPIO_SET_H
#define _SEGLCD_COMPAT_GPIO_SET_H

#include <linux/gpio/consumer.h>

static inline int seglcd_gpiod_set_value_cansleep(struct gpio_desc *desc, int value)
{
	gpiod_set_value_cansleep(desc, value);

	return 0;
}

#define gpiod_set_value_cansleep	seglcd_gpiod_set_value_cansleep

#endif /* _SEGLCD_COMPAT_GPIO_SET_H */
