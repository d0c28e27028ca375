// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: an SPI device on a chip select that is free, or has no driver */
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
 * struct seglcd_spi_device - a chip on SPI
 * @device: what the caller holds
 * @spi: its device
 * @host: the parent of its controller. Its driver takes the controller and @spi
 *	away under its lock, so while we hold that, they stay.
 * @borrowed: @spi was there before
 * @before: and was set up like this
 * @bits_per_word: likewise
 */
struct seglcd_spi_device {
	struct seglcd_device device;
	struct spi_device *spi;
	struct device *host;
	bool borrowed;
	struct spi_board_info before;
	u8 bits_per_word;
};

static int seglcd_spi_read(const struct fwnode_handle *node, struct spi_board_info *info)
{
	static const char * const chips[] = SEGLCD_SPI_CHIPS;
	const char *compatible;

	if (fwnode_property_read_string(node, "compatible", &compatible) ||
	    !strchr(compatible, ',') ||
	    strscpy(info->modalias, strchr(compatible, ',') + 1, sizeof(info->modalias)) < 0 ||
	    match_string(chips, ARRAY_SIZE(chips), info->modalias) < 0)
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
 * Firmware has made a device for spidev, and only firmware could make it again.
 * So it stays, and for a while has the chip's name, by which drivers match it.
 */
static int seglcd_spi_borrow(struct seglcd_spi_device *own, struct spi_board_info *info)
{
	struct spi_device *spi = own->spi;
	int ret;

	if (spi->dev.driver)
		return -EBUSY;

	own->borrowed = true;
	strscpy(own->before.modalias, spi->modalias, sizeof(own->before.modalias));
	own->before.max_speed_hz = spi->max_speed_hz;
	own->before.mode = spi->mode;
	own->bits_per_word = spi->bits_per_word;

	/* The polarity of the chip select is the board's. */
	info->mode |= spi->mode & SPI_CS_HIGH;

	ret = seglcd_spi_configure(spi, info, 8);
	if (ret)
		seglcd_spi_configure(spi, &own->before, own->bits_per_word);

	return ret;
}

/* Needs the host's lock. Sets own->spi, with a reference, also on an error. */
static int seglcd_spi_take(struct seglcd_spi_device *own, struct spi_controller *controller,
			   const char *name, struct spi_board_info *info)
{
	struct device *dev;
	int ret;

	if (!device_is_registered(&controller->dev))
		return -ENODEV;

	dev = device_find_child_by_name(&controller->dev, name);
	if (!dev) {
		own->spi = spi_new_device(controller, info);
		if (!own->spi)
			return -EINVAL;

		get_device(&own->spi->dev);
		return 0;
	}

	own->spi = to_spi_device(dev);

	device_lock(dev);
	ret = seglcd_spi_borrow(own, info);
	device_unlock(dev);

	return ret;
}

static void seglcd_spi_give_back(struct seglcd_spi_device *own)
{
	struct spi_device *spi = own->spi;

	if (!device_is_registered(&spi->dev))
		return;

	if (!own->borrowed) {
		spi_unregister_device(spi);
		return;
	}

	device_lock(&spi->dev);
	seglcd_spi_configure(spi, &own->before, own->bits_per_word);
	device_unlock(&spi->dev);
}

static void seglcd_spi_free(struct seglcd_spi_device *own)
{
	spi_dev_put(own->spi);
	put_device(own->host);
	kfree(own);
}

static void seglcd_spi_device_remove(struct seglcd_device *device)
{
	struct seglcd_spi_device *own = container_of(device, struct seglcd_spi_device, device);

	device_lock(own->host);
	seglcd_spi_give_back(own);
	device_unlock(own->host);

	seglcd_spi_free(own);
}

/* @name has the bus and the chip select, as in spi0.1. */
struct seglcd_device *seglcd_spi_device_add(const char *name, const struct fwnode_handle *node)
{
	struct spi_controller *controller;
	struct spi_board_info info = {};
	struct seglcd_spi_device *own;
	char canonical[16];
	int ret;

	if (sscanf(name, "spi%hu.%hu", &info.bus_num, &info.chip_select) != 2)
		return ERR_PTR(-EINVAL);

	snprintf(canonical, sizeof(canonical), "spi%u.%u", info.bus_num, info.chip_select);
	if (strcmp(name, canonical) || info.chip_select > U8_MAX)
		return ERR_PTR(-EINVAL);

	if (seglcd_spi_read(node, &info)) {
		pr_err("seglcd %s: compatible is not a vendor and a supported SPI chip\n", name);
		return ERR_PTR(-EINVAL);
	}

	own = kzalloc(sizeof(*own), GFP_KERNEL);
	if (!own)
		return ERR_PTR(-ENOMEM);

	controller = seglcd_spi_get_controller(info.bus_num);
	if (IS_ERR(controller)) {
		kfree(own);
		return ERR_CAST(controller);
	}

	own->device.remove = seglcd_spi_device_remove;
	own->host = get_device(controller->dev.parent);

	device_lock(own->host);
	ret = seglcd_spi_take(own, controller, name, &info);
	device_unlock(own->host);

	spi_controller_put(controller);
	if (ret) {
		seglcd_spi_free(own);
		return ERR_PTR(ret);
	}

	return &own->device;
}
