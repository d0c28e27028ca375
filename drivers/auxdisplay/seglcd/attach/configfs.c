// SPDX-License-Identifier: GPL-2.0-only
/*
 * seglcd-attach: describing a segment LCD at run time, through configfs
 *
 * This module is for systems where the device tree does not describe the display. User
 * space does the following:
 *
 * 1. Create a directory in /sys/kernel/config/seglcd, named after the device that the display
 *    has or will have: for example 7-0038 (I2C), spi0.1 (SPI) or DRIVER.17 (GPIO lines).
 * 2. Write the display's nodes and properties, as text, to the "description" file.
 * 3. Write one of three modes to the "attach" file. In every mode, the seglcd driver then reads
 *    the description instead of the device's firmware node. "spi" also creates an SPI device.
 *    "gpio" also creates a platform device, for a chip that is wired to GPIO lines. "glass"
 *    (another word for the LCD panel) creates no device, and is the mode for I2C.
 *
 * User space can already create an I2C client, and bind a driver to an existing device,
 * through sysfs. So this module does neither. Documentation/ABI/testing/configfs-seglcd has
 * the details.
 */
#include <linux/cleanup.h>
#include <linux/configfs.h>
#include <linux/container_of.h>
#include <linux/err.h>
#include <linux/kconfig.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "attach.h"
#include "core/lookup.h"
#include "parser.h"

/**
 * struct seglcd_attachment - the state of one configfs directory
 * @item: the configfs directory
 * @lock: protects all of the following members
 * @text: the description, as user space wrote it
 * @len: length of @text in bytes
 * @nodes: the description as software nodes, or NULL until it is attached
 * @lookup: the entry through which the driver finds @nodes by the device's name
 * @handle: handle for undoing the SPI or platform device's setup; NULL in "glass" mode
 */
struct seglcd_attachment {
	struct config_item item;
	struct mutex lock; /* protects the members below */
	char *text;
	size_t len;
	struct seglcd_nodes *nodes;
	struct seglcd_lookup lookup;
	struct seglcd_dev_handle *handle;
};

static struct seglcd_attachment *to_attachment(struct config_item *item)
{
	return container_of(item, struct seglcd_attachment, item);
}

static ssize_t seglcd_description_read(struct config_item *item, void *buf, size_t size)
{
	struct seglcd_attachment *att = to_attachment(item);

	guard(mutex)(&att->lock);

	/*
	 * configfs calls this twice: first with a NULL @buf to get the size, and then to
	 * get the text. Fail if the text has grown between the two calls.
	 */
	if (buf && size < att->len)
		return -EAGAIN;
	if (buf)
		memcpy(buf, att->text, att->len);

	return att->len;
}

/*
 * Store the description without parsing it. configfs calls this when the file is closed,
 * and cannot pass an error on to user space at that point. Errors in the text are therefore
 * reported later, by the write to "attach".
 */
static ssize_t seglcd_description_write(struct config_item *item, const void *buf, size_t len)
{
	struct seglcd_attachment *att = to_attachment(item);

	guard(mutex)(&att->lock);

	if (att->nodes)
		return -EBUSY;

	kvfree(att->text);
	att->text = kvmalloc(len, GFP_KERNEL);
	att->len = att->text ? len : 0;
	if (!att->text)
		return -ENOMEM;

	memcpy(att->text, buf, len);

	return len;
}
CONFIGFS_BIN_ATTR(seglcd_, description, NULL, SEGLCD_MAX_DESCRIPTION);

/* Set up the device for @mode. Return its handle, NULL in "glass" mode, or an ERR_PTR(). */
static struct seglcd_dev_handle *seglcd_device_add(const char *mode,
						   const struct seglcd_lookup *lookup)
{
	if (IS_ENABLED(CONFIG_SPI_MASTER) && sysfs_streq(mode, "spi"))
		return seglcd_spi_device_add(lookup->dev_name, lookup->fwnode);

	if (IS_ENABLED(CONFIG_GPIOLIB) && sysfs_streq(mode, "gpio"))
		return seglcd_gpio_device_add(lookup->dev_name, lookup->fwnode);

	return sysfs_streq(mode, "glass") ? NULL : ERR_PTR(-EINVAL);
}

/* Parse the description, make it available to the driver, and set up the device if requested. */
static ssize_t seglcd_attach_store(struct config_item *item, const char *buf, size_t count)
{
	struct seglcd_attachment *att = to_attachment(item);
	struct seglcd_dev_handle *handle;
	struct seglcd_nodes *nodes;

	guard(mutex)(&att->lock);

	if (att->nodes)
		return -EBUSY;

	nodes = seglcd_nodes_create(config_item_name(item), att->text, att->len);
	if (IS_ERR(nodes))
		return PTR_ERR(nodes);

	att->lookup.dev_name = config_item_name(item);
	att->lookup.fwnode = seglcd_nodes_root(nodes);
	seglcd_lookup_add(&att->lookup);

	handle = seglcd_device_add(buf, &att->lookup);
	if (IS_ERR(handle)) {
		seglcd_lookup_remove(&att->lookup);
		seglcd_nodes_destroy(nodes);
		return PTR_ERR(handle);
	}

	att->nodes = nodes;
	att->handle = handle;

	return count;
}
CONFIGFS_ATTR_WO(seglcd_, attach);

static void seglcd_attachment_release(struct config_item *item)
{
	struct seglcd_attachment *att = to_attachment(item);

	mutex_destroy(&att->lock);
	kvfree(att->text);
	kfree(att);
}

static struct configfs_attribute *seglcd_attachment_attrs[] = {
	&seglcd_attr_attach,
	NULL
};

static struct configfs_bin_attribute *seglcd_attachment_bin_attrs[] = {
	&seglcd_attr_description,
	NULL
};

static struct configfs_item_operations seglcd_attachment_ops = {
	.release = seglcd_attachment_release,
};

static const struct config_item_type seglcd_attachment_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &seglcd_attachment_ops,
	.ct_attrs = seglcd_attachment_attrs,
	.ct_bin_attrs = seglcd_attachment_bin_attrs,
};

static struct config_item *seglcd_make_item(struct config_group *group, const char *name)
{
	struct seglcd_attachment *att;

	att = kzalloc(sizeof(*att), GFP_KERNEL);
	if (!att)
		return ERR_PTR(-ENOMEM);

	mutex_init(&att->lock);
	config_item_init_type_name(&att->item, name, &seglcd_attachment_type);
	if (!config_item_name(&att->item)) {
		config_item_put(&att->item);
		return ERR_PTR(-ENOMEM);
	}

	return &att->item;
}

/*
 * Detach the description when its directory is removed. No lock is needed, because configfs
 * has already blocked all access to the directory's files. This work cannot wait for
 * seglcd_attachment_release(): the lookup and the device use the item's name, and configfs
 * frees that name before it calls the release function.
 */
static void seglcd_drop_item(struct config_group *group, struct config_item *item)
{
	struct seglcd_attachment *att = to_attachment(item);

	if (att->nodes) {
		seglcd_lookup_remove(&att->lookup);
		if (att->handle)
			att->handle->remove(att->handle);
		seglcd_nodes_destroy(att->nodes);
	}

	config_item_put(item);
}

static struct configfs_group_operations seglcd_root_ops = {
	.make_item = seglcd_make_item,
	.drop_item = seglcd_drop_item,
};

static const struct config_item_type seglcd_root_type = {
	.ct_owner = THIS_MODULE,
	.ct_group_ops = &seglcd_root_ops,
};

static struct configfs_subsystem seglcd_subsystem = {
	.su_group.cg_item = {
		.ci_namebuf = "seglcd",
		.ci_type = &seglcd_root_type,
	},
};

static int __init seglcd_attach_init(void)
{
	config_group_init(&seglcd_subsystem.su_group);
	mutex_init(&seglcd_subsystem.su_mutex);

	return configfs_register_subsystem(&seglcd_subsystem);
}
module_init(seglcd_attach_init);

static void __exit seglcd_attach_exit(void)
{
	configfs_unregister_subsystem(&seglcd_subsystem);
}
module_exit(seglcd_attach_exit);

MODULE_AUTHOR("The seglcd authors");
MODULE_DESCRIPTION("Run-time description of segment LCDs through configfs");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS("SEGLCD");
