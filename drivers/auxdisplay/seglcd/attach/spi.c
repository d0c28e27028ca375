// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: setting up the SPI device for a display that is described through configfs
 *
 * configfs.c calls seglcd_spi_device_add() when user space has described a display and asks for
 * an "spi" device. If the chip select is unused, this file creates a device on it. If the chip
 * select already has a device with no driver bound, this file takes over that device, and
 * restores its settings when the display is removed.
 */
#include <linux/array_size.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/sprintf.h>
#include <linux/string.h>

#include "attach.h"
#include "chips/common/device-names.h"

/**
 * struct seglcd_spi_device - an SPI device that was created or taken over
 * @handle: the part of this structure that is returned to the caller
 * @spi: the SPI device
 * @controller_parent: the parent device of the SPI controller. Holding its device lock keeps
 *	its driver from unbinding, which would unregister the controller and @spi.
 * @taken_over: true if @spi already existed
 * @saved: the original name, speed and mode of a device that was taken over
 * @saved_bits_per_word: the original word size of a device that was taken over
 */
struct seglcd_spi_device {
	struct seglcd_dev_handle handle;
	struct spi_device *spi;
	struct device *controller_parent;
	bool taken_over;
	struct spi_board_info saved;
	u8 saved_bits_per_word;
};

/*
 * Fill in the name, speed and mode in @info from the description's root node, @node. The
 * name is the part of "compatible" after the comma, and must be a chip that seglcd
 * supports.
 */
static int seglcd_spi_read_info(const struct fwnode_handle *node, struct spi_board_info *info)
{
	static const char * const chips[] = SEGLCD_SPI_CHIPS;
	const char *compatible, *comma;

	if (fwnode_property_read_string(node, "compatible", &compatible))
		return -EINVAL;

	comma = strchr(compatible, ',');
	if (!comma || strscpy(info->modalias, comma + 1, sizeof(info->modalias)) < 0)
		return -EINVAL;

	if (match_string(chips, ARRAY_SIZE(chips), info->modalias) < 0)
		return -EINVAL;

	fwnode_property_read_u32(node, "spi-max-frequency", &info->max_speed_hz);

	if (fwnode_property_present(node, "spi-3wire"))
		info->mode |= SPI_3WIRE;
	if (fwnode_property_present(node, "spi-cpha"))
		info->mode |= SPI_CPHA;
	if (fwnode_property_present(node, "spi-cpol"))
		info->mode |= SPI_CPOL;

	return 0;
}

static int seglcd_spi_configure(struct spi_device *spi, const struct spi_board_info *info,
				u8 bits_per_word)
{
	strscpy(spi->modalias, info->modalias, sizeof(spi->modalias));
	spi->max_speed_hz = info->max_speed_hz;
	spi->mode = info->mode;
	spi->bits_per_word = bits_per_word;

	return spi_setup(spi);
}

/*
 * Save the settings of an existing device, and replace them with @info.
 *
 * The device tree typically declares the existing device for spidev. If this module deleted
 * the device, it could not recreate it later. So keep the device, and temporarily change
 * its modalias to the chip's name, which makes the chip's driver match it.
 */
static int seglcd_spi_take_over(struct seglcd_spi_device *spi_dev, struct spi_board_info *info)
{
	struct spi_device *spi = spi_dev->spi;
	int ret;

	if (spi->dev.driver)
		return -EBUSY;

	spi_dev->taken_over = true;
	strscpy(spi_dev->saved.modalias, spi->modalias, sizeof(spi_dev->saved.modalias));
	spi_dev->saved.max_speed_hz = spi->max_speed_hz;
	spi_dev->saved.mode = spi->mode;
	spi_dev->saved_bits_per_word = spi->bits_per_word;

	/* Keep the polarity of the chip select, which depends on the board's wiring. */
	info->mode |= spi->mode & SPI_CS_HIGH;

	ret = seglcd_spi_configure(spi, info, 8);
	if (ret)
		seglcd_spi_configure(spi, &spi_dev->saved, spi_dev->saved_bits_per_word);

	return ret;
}

/*
 * Create the SPI device @name on @controller, or take it over if it exists. The caller must
 * hold the device lock of the controller's parent. Even after an error, spi_dev->spi may be
 * set and hold a reference, which seglcd_spi_free() drops.
 */
static int seglcd_spi_acquire(struct seglcd_spi_device *spi_dev, struct spi_controller *controller,
			      const char *name, struct spi_board_info *info)
{
	struct device *dev;
	int ret;

	if (!device_is_registered(&controller->dev))
		return -ENODEV;

	dev = device_find_child_by_name(&controller->dev, name);
	if (!dev) {
		spi_dev->spi = spi_new_device(controller, info);
		if (!spi_dev->spi)
			return -EINVAL;

		get_device(&spi_dev->spi->dev);
		return 0;
	}

	spi_dev->spi = to_spi_device(dev);

	device_lock(dev);
	ret = seglcd_spi_take_over(spi_dev, info);
	device_unlock(dev);

	return ret;
}

/*
 * Undo seglcd_spi_acquire(), unless the device has already been removed along with its
 * controller. The caller must hold the device lock of the controller's parent.
 */
static void seglcd_spi_release(struct seglcd_spi_device *spi_dev)
{
	struct spi_device *spi = spi_dev->spi;

	if (!device_is_registered(&spi->dev))
		return;

	if (!spi_dev->taken_over) {
		spi_unregister_device(spi);
		return;
	}

	device_lock(&spi->dev);
	seglcd_spi_configure(spi, &spi_dev->saved, spi_dev->saved_bits_per_word);
	device_unlock(&spi->dev);
}

static void seglcd_spi_free(struct seglcd_spi_device *spi_dev)
{
	spi_dev_put(spi_dev->spi);
	put_device(spi_dev->controller_parent);
	kfree(spi_dev);
}

static void seglcd_spi_device_remove(struct seglcd_dev_handle *handle)
{
	struct seglcd_spi_device *spi_dev = container_of(handle, struct seglcd_spi_device, handle);

	device_lock(spi_dev->controller_parent);
	seglcd_spi_release(spi_dev);
	device_unlock(spi_dev->controller_parent);

	seglcd_spi_free(spi_dev);
}

/*
 * Set up the SPI device @name from the description's root node, @node. @name gives the bus
 * number and the chip select: for example, spi0.1 is chip select 1 on bus 0.
 */
struct seglcd_dev_handle *seglcd_spi_device_add(const char *name, const struct fwnode_handle *node)
{
	struct spi_controller *controller;
	struct spi_board_info info = {};
	struct seglcd_spi_device *spi_dev;
	char expected_name[16];
	int ret;

	if (sscanf(name, "spi%hu.%hu", &info.bus_num, &info.chip_select) != 2)
		return ERR_PTR(-EINVAL);

	/* Accept only the exact spelling that the SPI core uses. For example, reject "spi00.1". */
	snprintf(expected_name, sizeof(expected_name), "spi%u.%u", info.bus_num, info.chip_select);
	if (strcmp(name, expected_name) || info.chip_select > U8_MAX)
		return ERR_PTR(-EINVAL);

	if (seglcd_spi_read_info(node, &info)) {
		pr_err("seglcd %s: compatible must name a supported SPI chip, as \"vendor,chip\"\n",
		       name);
		return ERR_PTR(-EINVAL);
	}

	spi_dev = kzalloc(sizeof(*spi_dev), GFP_KERNEL);
	if (!spi_dev)
		return ERR_PTR(-ENOMEM);

	controller = seglcd_spi_get_controller(info.bus_num);
	if (IS_ERR(controller)) {
		kfree(spi_dev);
		return ERR_CAST(controller);
	}

	spi_dev->handle.remove = seglcd_spi_device_remove;
	spi_dev->controller_parent = get_device(controller->dev.parent);

	device_lock(spi_dev->controller_parent);
	ret = seglcd_spi_acquire(spi_dev, controller, name, &info);
	device_unlock(spi_dev->controller_parent);

	spi_controller_put(controller);
	if (ret) {
		seglcd_spi_free(spi_dev);
		return ERR_PTR(ret);
	}

	return &spi_dev->handle;
}
