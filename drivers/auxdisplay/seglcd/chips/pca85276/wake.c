// SPDX-License-Identifier: GPL-2.0-only
/*
 * NXP PCA85276 family of segment LCD controllers: initialising the chip's I2C interface
 *
 * After power-on, the chip's I2C interface is in an undefined state (PCA85276 data sheet,
 * section 7.4). A write with no data to I2C address 0 initialises the interface. The driver
 * does this when it starts the chip, and at each periodic health check in case the chip has
 * lost power.
 */
#include <linux/i2c.h>

#include "chips/common/common.h"
#include "pca85276.h"

/* Send a write with no data to address 0. Return -EOPNOTSUPP if the adapter cannot. */
static int pca85276_send_empty(struct seglcd_bus *bus)
{
	struct i2c_adapter *adapter = to_i2c_client(bus->dev)->adapter;
	struct i2c_msg empty = { .buf = bus->message };

	/*
	 * An adapter that cannot send an empty write shows this in one of two ways: it sets
	 * the NO_ZERO_LEN_WRITE quirk, or it does not offer the SMBus Quick command.
	 */
	if (i2c_check_quirks(adapter, I2C_AQ_NO_ZERO_LEN_WRITE) ||
	    !i2c_check_functionality(adapter, I2C_FUNC_SMBUS_QUICK))
		return -EOPNOTSUPP;

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C))
		return i2c_transfer(adapter, &empty, 1);

	return i2c_smbus_xfer(adapter, 0, 0, I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, NULL);
}

/*
 * Initialise the I2C interface of the chips on @bus. No device acknowledges the empty
 * write, so bus errors are ignored.
 *
 * If the adapter cannot send an empty write, the chip may miss the first transfer that it
 * receives. So send the chip a command that it can afford to miss: setting the RAM pointer,
 * which every later write sets again.
 */
void pca85276_init_interface(struct seglcd_bus *bus)
{
	static const u8 no_op = PCA85276_POINTER;

	if (pca85276_send_empty(bus) == -EOPNOTSUPP)
		seglcd_bus_transfer(bus, &no_op, 1, NULL, 0);
}
