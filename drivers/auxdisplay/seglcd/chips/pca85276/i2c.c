// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 family of segment LCD controllers: the I2C driver and the table of parts
 *
 * For each part, "columns" is the number of SEG outputs, and "subaddresses" is the number of
 * chips that can share an I2C address. "clock_hz" is the internal oscillator's frequency, if
 * known. The other frequencies limit an external clock. pca85276.h describes the flags.
 */
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "pca85276.h"
#include "seglcd.h"

static int pca85276_i2c_probe(struct i2c_client *client)
{
	return pca85276_probe(client, i2c_get_match_data(client));
}

static void pca85276_i2c_shutdown(struct i2c_client *client)
{
	seglcd_shutdown(&client->dev);
}

/* Parts that the driver handles identically share one of these structures. */
static const struct pca85276_chip bl55028_chip = {
	.columns = 19,
	.subaddresses = 1,
	.flags = PCA85276_LIKE_PCF8576 | PCA85276_NO_BANKS | PCA85276_NO_CLOCK_INPUT,
};

static const struct pca85276_chip bl55066_chip = {
	.columns = 24,
	.subaddresses = 8,
	.max_clock_hz = 500000,
	.flags = PCA85276_LIKE_PCF8576,
};

static const struct pca85276_chip bl55077_chip = {
	.columns = 40,
	.subaddresses = 8,
	.max_clock_hz = 500000,
	.flags = PCA85276_LIKE_PCF8576 | PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pca85176_chip = {
	.columns = 40,
	.subaddresses = 8,
};

static const struct pca85276_chip pca85262_chip = {
	.columns = 32,
	.subaddresses = 4,
	.flags = PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pca85276_chip = {
	.columns = 40,
	.subaddresses = 4,
	.clock_hz = 4800,
};

static const struct pca85276_chip pca8576f_chip = {
	.columns = 40,
	.subaddresses = 8,
	.clock_hz = 4800,
};

static const struct pca85276_chip pcf85134_chip = {
	.columns = 60,
	.subaddresses = 8,
	.clock_hz = 1968,
	.flags = PCA85276_CONTROL_BYTES | PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pcf85176_chip = {
	.columns = 40,
	.subaddresses = 8,
	.clock_hz = 1850,
};

static const struct pca85276_chip pcf8533_chip = {
	.columns = 80,
	.subaddresses = 8,
	.flags = PCA85276_CONTROL_BYTES | PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pcf8534a_chip = {
	.columns = 60,
	.subaddresses = 8,
	.flags = PCA85276_CONTROL_BYTES | PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pcf8562_chip = {
	.columns = 32,
	.subaddresses = 8,
	.flags = PCA85276_NO_STREAMING,
};

static const struct pca85276_chip pcf8566_chip = {
	.columns = 24,
	.subaddresses = 8,
	.flags = PCA85276_LIKE_PCF8576,
};

/* The PCF8576 has no clock_hz, because an external resistor sets its oscillator frequency. */
static const struct pca85276_chip pcf8576_chip = {
	.columns = 40,
	.subaddresses = 8,
	.max_clock_hz = 500000,
	.flags = PCA85276_LIKE_PCF8576,
};

static const struct pca85276_chip pcf8576c_chip = {
	.columns = 40,
	.subaddresses = 8,
	.clock_hz = 184320,
	.flags = PCA85276_LIKE_PCF8576,
};

static const struct pca85276_chip pcf8576d_chip = {
	.columns = 40,
	.subaddresses = 8,
	.clock_hz = 1850,
	.min_clock_hz = 960,
	.max_clock_hz = 2640,
};

static const struct of_device_id pca85276_i2c_of_match[] = {
	{ .compatible = "belling,bl55028", .data = &bl55028_chip },
	{ .compatible = "belling,bl55066", .data = &bl55066_chip },
	{ .compatible = "belling,bl55077", .data = &bl55077_chip },
	{ .compatible = "nxp,pca85133", .data = &pcf8533_chip },
	{ .compatible = "nxp,pca85134", .data = &pcf85134_chip },
	{ .compatible = "nxp,pca85162", .data = &pcf8562_chip },
	{ .compatible = "nxp,pca85176", .data = &pca85176_chip },
	{ .compatible = "nxp,pca85233", .data = &pcf8533_chip },
	{ .compatible = "nxp,pca85262", .data = &pca85262_chip },
	{ .compatible = "nxp,pca85276", .data = &pca85276_chip },
	{ .compatible = "nxp,pca8534a", .data = &pcf8534a_chip },
	{ .compatible = "nxp,pca8576c", .data = &pcf8576c_chip },
	{ .compatible = "nxp,pca8576f", .data = &pca8576f_chip },
	{ .compatible = "nxp,pcf85133", .data = &pcf8533_chip },
	{ .compatible = "nxp,pcf85134", .data = &pcf85134_chip },
	{ .compatible = "nxp,pcf85162", .data = &pcf8562_chip },
	{ .compatible = "nxp,pcf85176", .data = &pcf85176_chip },
	{ .compatible = "nxp,pcf8533", .data = &pcf8533_chip },
	{ .compatible = "nxp,pcf8534a", .data = &pcf8534a_chip },
	{ .compatible = "nxp,pcf8562", .data = &pcf8562_chip },
	{ .compatible = "nxp,pcf8566", .data = &pcf8566_chip },
	{ .compatible = "nxp,pcf8576", .data = &pcf8576_chip },
	{ .compatible = "nxp,pcf8576c", .data = &pcf8576c_chip },
	{ .compatible = "nxp,pcf8576d", .data = &pcf8576d_chip },
	{ .compatible = "nxp,pcf8576e", .data = &pcf85176_chip },
	{ }
};
MODULE_DEVICE_TABLE(of, pca85276_i2c_of_match);

static const struct i2c_device_id pca85276_i2c_ids[] = {
	{ .name = "bl55028", .driver_data = (kernel_ulong_t)&bl55028_chip },
	{ .name = "bl55066", .driver_data = (kernel_ulong_t)&bl55066_chip },
	{ .name = "bl55077", .driver_data = (kernel_ulong_t)&bl55077_chip },
	{ .name = "pca85133", .driver_data = (kernel_ulong_t)&pcf8533_chip },
	{ .name = "pca85134", .driver_data = (kernel_ulong_t)&pcf85134_chip },
	{ .name = "pca85162", .driver_data = (kernel_ulong_t)&pcf8562_chip },
	{ .name = "pca85176", .driver_data = (kernel_ulong_t)&pca85176_chip },
	{ .name = "pca85233", .driver_data = (kernel_ulong_t)&pcf8533_chip },
	{ .name = "pca85262", .driver_data = (kernel_ulong_t)&pca85262_chip },
	{ .name = "pca85276", .driver_data = (kernel_ulong_t)&pca85276_chip },
	{ .name = "pca8534a", .driver_data = (kernel_ulong_t)&pcf8534a_chip },
	{ .name = "pca8576c", .driver_data = (kernel_ulong_t)&pcf8576c_chip },
	{ .name = "pca8576f", .driver_data = (kernel_ulong_t)&pca8576f_chip },
	{ .name = "pcf85133", .driver_data = (kernel_ulong_t)&pcf8533_chip },
	{ .name = "pcf85134", .driver_data = (kernel_ulong_t)&pcf85134_chip },
	{ .name = "pcf85162", .driver_data = (kernel_ulong_t)&pcf8562_chip },
	{ .name = "pcf85176", .driver_data = (kernel_ulong_t)&pcf85176_chip },
	{ .name = "pcf8533", .driver_data = (kernel_ulong_t)&pcf8533_chip },
	{ .name = "pcf8534a", .driver_data = (kernel_ulong_t)&pcf8534a_chip },
	{ .name = "pcf8562", .driver_data = (kernel_ulong_t)&pcf8562_chip },
	{ .name = "pcf8566", .driver_data = (kernel_ulong_t)&pcf8566_chip },
	{ .name = "pcf8576", .driver_data = (kernel_ulong_t)&pcf8576_chip },
	{ .name = "pcf8576c", .driver_data = (kernel_ulong_t)&pcf8576c_chip },
	{ .name = "pcf8576d", .driver_data = (kernel_ulong_t)&pcf8576d_chip },
	{ .name = "pcf8576e", .driver_data = (kernel_ulong_t)&pcf85176_chip },
	{ }
};
MODULE_DEVICE_TABLE(i2c, pca85276_i2c_ids);

static struct i2c_driver pca85276_i2c_driver = {
	.driver = {
		.name = "pca85276",
		.of_match_table = pca85276_i2c_of_match,
		.dev_groups = seglcd_groups,
		.pm = pm_sleep_ptr(&seglcd_pm_ops),
	},
	.probe = pca85276_i2c_probe,
	.shutdown = pca85276_i2c_shutdown,
	.id_table = pca85276_i2c_ids,
};
module_i2c_driver(pca85276_i2c_driver);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("NXP PCA85276 family of segment LCD controllers");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
