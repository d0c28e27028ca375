// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bridge such as one on USB: an I2C adapter, an SPI controller and GPIO lines
 * that no firmware describes, and that its driver takes away when it is pulled
 * out. All bridges lead to the same chips.
 */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "sim.h"

#define SIM_PORTS	4

/* The number that its buses get, and its adapter's name */
struct sim_bridge {
	unsigned int bus;
	char name[48];
};

static struct platform_device *ports[SIM_PORTS];

static void sim_bridge_del_adapter(void *adapter)
{
	i2c_del_adapter(adapter);
}

/* hid-mcp2221 returns this for a pin that is not in GPIO mode. */
static int sim_mcp2221_output(struct gpio_chip *gc, unsigned int gpio, int value)
{
	return -ENOENT;
}

static int sim_bridge_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct sim_bridge *bridge = dev_get_platdata(dev);
	struct i2c_adapter *adapter = devm_kzalloc(dev, sizeof(*adapter), GFP_KERNEL);
	struct spi_controller *host = __devm_spi_alloc_controller(dev, 0, false);
	struct gpio_chip *gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);

	if (!adapter || !host || !gpio)
		return -ENOMEM;

	sim_fill_adapter(adapter, dev, bridge->bus);
	strscpy(adapter->name, bridge->name, sizeof(adapter->name));
	sim_fill_controller(host, bridge->bus);
	sim_fill_gpio(gpio, dev, "bridge");
	if (strstarts(bridge->name, "MCP2221")) {
		gpio->label = "mcp2221_gpio";
		gpio->ngpio = 4;
		gpio->direction_output = sim_mcp2221_output;
	}

	return i2c_add_numbered_adapter(adapter) ?:
	       devm_add_action_or_reset(dev, sim_bridge_del_adapter, adapter) ?:
	       devm_spi_register_controller(dev, host) ?:
	       devm_gpiochip_add_data(dev, gpio, NULL);
}

static struct platform_driver sim_bridge_driver = {
	.driver.name = "sim-bridge",
	.probe = sim_bridge_probe,
};

/* PORT BUS NAME */
int sim_plug_bridge(const char *args)
{
	struct sim_bridge bridge = {};
	struct platform_device *pdev;
	unsigned int port;
	int name = 0;

	if (sscanf(args, "%u %u %n", &port, &bridge.bus, &name) != 2 || port >= SIM_PORTS ||
	    ports[port])
		return -EINVAL;

	strscpy(bridge.name, args + name, sizeof(bridge.name));

	pdev = platform_device_register_data(sim.dev, "sim-bridge", port, &bridge, sizeof(bridge));
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);

	ports[port] = pdev;

	return pdev->dev.driver ? 0 : -ENODEV;
}

void sim_unplug_bridges(void)
{
	unsigned int port;

	for (port = 0; port < SIM_PORTS; port++) {
		/* USB too has the driver let go before the device goes. */
		if (ports[port])
			device_release_driver(&ports[port]->dev);
		platform_device_unregister(ports[port]);
		ports[port] = NULL;
	}
}

int sim_bridge_init(void)
{
	return platform_driver_register(&sim_bridge_driver);
}
