// SPDX-License-Identifier: GPL-2.0-only
/* NXP PCA85276 and related command chips: initialising their I2C interface */
#include <linux/i2c.h>

#include "chips/common/common.h"
#include "pca85276.h"

static int pca85276_send_empty(struct seglcd_bus *bus)
{
	struct i2c_adapter *adapter = to_i2c_client(bus->dev)->adapter;
	struct i2c_msg empty = { .buf = bus->message };

	/* Some adapters that cannot do it set the quirk, and some lack the function. */
	if (i2c_check_quirks(adapter, I2C_AQ_NO_ZERO_LEN_WRITE) ||
	    !i2c_check_functionality(adapter, I2C_FUNC_SMBUS_QUICK))
		return -EOPNOTSUPP;

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C))
		return i2c_transfer(adapter, &empty, 1);

	return i2c_smbus_xfer(adapter, 0, 0, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL);
}

/*
 * Power-on leaves the chips' I2C interface undefined (PCA85276 7.4). An empty
 * write to address 0 initialises it; nobody acknowledges that, so errors are
 * ignored. If the adapter cannot send one, a chip may miss its first transfer,
 * so that transfer is a command with no effect.
 */
void pca85276_init_interface(struct seglcd_bus *bus)
{
	static const u8 no_op = PCA85276_POINTER;

	if (pca85276_send_empty(bus) == -EOPNOTSUPP)
		seglcd_bus_transfer(bus, &no_op, 1, NULL, 0);
}
