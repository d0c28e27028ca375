// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA8551 family of segment LCD controllers: the I2C driver
 *
 * This file sets up a regmap, and passes it to the bus-independent code in core.c.
 */
#include <linux/device.h>
#include <linux/err.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/regmap.h>

#include "pca8551.h"
#include "seglcd.h"

static const struct regmap_config pca8551_i2c_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = PCA8551_REGISTERS - 1,
	/* The seglcd core holds its own lock around every register access. */
	.disable_locking = true,
};

static int pca8551_i2c_probe(struct i2c_client *client)
{
	struct pca8551_bus bus = { .can_read = true };
	struct device *dev = &client->dev;

	bus.regmap = devm_regmap_init_i2c(client, &pca8551_i2c_regmap);
	if (IS_ERR(bus.regmap))
		return dev_err_probe(dev, PTR_ERR(bus.regmap),
				     "cannot set up register access on this I2C adapter\n");

	/*
	 * Each write starts with two bytes: the I2C address and the register address. core.c
	 * merges nearby writes to save this overhead. 0 turns merging off, for an adapter that
	 * can only write one register at a time.
	 */
	bus.overhead_bytes = regmap_can_raw_write(bus.regmap) ? 2 : 0;

	return pca8551_probe(dev, i2c_get_match_data(client), &bus);
}

static void pca8551_i2c_shutdown(struct i2c_client *client)
{
	seglcd_shutdown(&client->dev);
}

static const struct of_device_id pca8551_i2c_of_match[] = {
	{ .compatible = "nxp,pca8551", .data = &pca8551_chip },
	{ .compatible = "nxp,pca8553", .data = &pca8553_chip },
	{ .compatible = "nxp,pca8561", .data = &pca8561_chip },
	{ .compatible = "nxp,pcf8551", .data = &pcf8551_chip },
	{ .compatible = "nxp,pcf8553", .data = &pcf8553_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, pca8551_i2c_of_match);

static const struct i2c_device_id pca8551_i2c_ids[] = {
	{ .name = "pca8551", .driver_data = (kernel_ulong_t)&pca8551_chip },
	{ .name = "pca8553", .driver_data = (kernel_ulong_t)&pca8553_chip },
	{ .name = "pca8561", .driver_data = (kernel_ulong_t)&pca8561_chip },
	{ .name = "pcf8551", .driver_data = (kernel_ulong_t)&pcf8551_chip },
	{ .name = "pcf8553", .driver_data = (kernel_ulong_t)&pcf8553_chip },
	{ }
};
MODULE_DEVICE_TABLE(i2c, pca8551_i2c_ids);

static struct i2c_driver pca8551_i2c_driver = {
	.driver = {
		.name = "pca8551",
		.of_match_table = pca8551_i2c_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = pca8551_i2c_probe,
	.shutdown = pca8551_i2c_shutdown,
	.id_table = pca8551_i2c_ids,
};
module_i2c_driver(pca8551_i2c_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("NXP PCA8551 family of segment LCD controllers, on I2C");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
