// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: workaround for finding an SPI controller by its bus number
 *
 * To create an SPI device at run time, spi.c needs the device's controller. The SPI core
 * exports neither a lookup function nor the device class of the controllers. However, every
 * newly allocated controller points to that class. So this file allocates a dummy controller,
 * never registers it, and searches its class.
 *
 * This file can be removed when every supported kernel lets user space create SPI devices
 * through a controller's new_device file in sysfs, as the newest kernels do.
 */
#include <linux/device.h>
#include <linux/err.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/sprintf.h>

#include "attach.h"

/*
 * Return the controller of SPI bus @bus_num, or an ERR_PTR(). The caller must drop the
 * reference with spi_controller_put().
 */
struct spi_controller *seglcd_spi_get_controller(unsigned int bus_num)
{
	struct spi_controller *dummy;
	struct device *dev;
	char name[16];

	dummy = __spi_alloc_controller(&platform_bus, 0, false);
	if (!dummy)
		return ERR_PTR(-ENOMEM);

	snprintf(name, sizeof(name), "spi%u", bus_num);
	dev = class_find_device_by_name(dummy->dev.class, name);
	spi_controller_put(dummy);

	return dev ? container_of(dev, struct spi_controller, dev) : ERR_PTR(-ENODEV);
}
