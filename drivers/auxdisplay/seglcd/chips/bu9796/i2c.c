// SPDX-License-Identifier: GPL-2.0-only
/*
 * ROHM BU9796A family of segment LCD controllers: the I2C driver
 *
 * The bus-independent code is in core.c. For each part, "columns" is the number of SEG outputs.
 * "wraps" means that data written past the last column of the display RAM goes to column 0.
 */
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "bu9796.h"
#include "chips/common/common.h"
#include "chips/common/i2c.h"
#include "seglcd.h"

static const struct bu9796_chip bu9792a_chip = {
	.columns = 36,
};

static const struct bu9796_chip bu9796a_chip = {
	.columns = 20,
	.wraps = true,
};

static int bu9796_i2c_probe(struct i2c_client *client)
{
	struct seglcd_bus bus;
	int ret;

	ret = seglcd_i2c_init(&bus, client);
	if (ret)
		return ret;

	return bu9796_probe(&bus, i2c_get_match_data(client));
}

static void bu9796_i2c_shutdown(struct i2c_client *client)
{
	seglcd_shutdown(&client->dev);
}

static const struct of_device_id bu9796_i2c_of_match[] = {
	{ .compatible = "gnsemic,gnv1792s", .data = &bu9792a_chip },
	{ .compatible = "icore,aip31620e", .data = &bu9792a_chip },
	{ .compatible = "rohm,bu9792a", .data = &bu9792a_chip },
	{ .compatible = "rohm,bu9796a", .data = &bu9796a_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, bu9796_i2c_of_match);

static const struct i2c_device_id bu9796_i2c_ids[] = {
	{ .name = "gnv1792s", .driver_data = (kernel_ulong_t)&bu9792a_chip },
	{ .name = "aip31620e", .driver_data = (kernel_ulong_t)&bu9792a_chip },
	{ .name = "bu9792a", .driver_data = (kernel_ulong_t)&bu9792a_chip },
	{ .name = "bu9796a", .driver_data = (kernel_ulong_t)&bu9796a_chip },
	{ }
};
MODULE_DEVICE_TABLE(i2c, bu9796_i2c_ids);

static struct i2c_driver bu9796_i2c_driver = {
	.driver = {
		.name = "bu9796",
		.of_match_table = bu9796_i2c_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = bu9796_i2c_probe,
	.shutdown = bu9796_i2c_shutdown,
	.id_table = bu9796_i2c_ids,
};
module_i2c_driver(bu9796_i2c_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("ROHM BU9796A family of segment LCD controllers, on I2C");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
