// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD: finding an SPI controller by its bus number
 *
 * The SPI core exports neither such a call nor the class of its controllers, but
 * a controller that is never registered shows that class. This could go once all
 * kernels give their controllers a new_device file, as the newest do.
 */
#include <linux/device.h>
#include <linux/err.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/sprintf.h>

#include "attach.h"

/* The caller puts it with spi_controller_put(). */
struct spi_controller *seglcd_spi_get_controller(unsigned int bus_num)
{
	struct spi_controller *sample;
	struct device *dev;
	char name[16];

	sample = __spi_alloc_controller(&platform_bus, 0, false);
	if (!sample)
		return ERR_PTR(-ENOMEM);

	snprintf(name, sizeof(name), "spi%u", bus_num);
	dev = class_find_device_by_name(sample->dev.class, name);
	spi_controller_put(sample);

	return dev ? container_of(dev, struct spi_controller, dev) : ERR_PTR(-ENODEV);
}
