// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: /dev/linedisp */
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/kobject.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/slab.h>
#include <linux/sprintf.h>
#include <linux/sysfs.h>
#include <linux/uio.h>

#include "../core/display.h"
#include "../core/update.h"
#include "../text/stream.h"
#include "chardev.h"
#include "line-files.h"
#include "line.h"
#include "writer.h"

static DEFINE_IDA(seglcd_ida);

/**
 * struct seglcd_client - an open file
 * @line: the line that it shows
 * @lock: protects the rest against threads that share the file
 * @writer: what has been written, if the file is open for writing
 * @text: the text that is being read, from the first read on
 * @len: its length with the newline, or 0 if the next read takes a new one
 */
struct seglcd_client {
	struct seglcd_line *line;
	struct mutex lock; /* see above */
	struct seglcd_writer writer;
	char *text;
	unsigned int len;
};

static int seglcd_open(struct inode *inode, struct file *file)
{
	struct seglcd_client *client;

	client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);
	if (!client)
		return -ENOMEM;

	if (file->f_mode & FMODE_WRITE && seglcd_writer_init(&client->writer)) {
		kfree(client);
		return -ENOMEM;
	}

	mutex_init(&client->lock);

	/* The misc core's lock keeps the line registered during this call. */
	client->line = container_of(file->private_data, struct seglcd_line, misc);
	kref_get(&client->line->ref);
	file->private_data = client;

	return 0;
}

static int seglcd_release(struct inode *inode, struct file *file)
{
	struct seglcd_client *client = file->private_data;

	seglcd_line_put(client->line);
	seglcd_writer_free(&client->writer);
	mutex_destroy(&client->lock);
	kfree(client->text);
	kfree(client);

	return 0;
}

/* A read from the start takes the text, and those that follow get its rest. */
static ssize_t seglcd_read_locked(struct seglcd_client *client, char __user *buf, size_t count,
				  loff_t *pos)
{
	bool afresh = !*pos || !client->len;
	int len;

	if (!client->text)
		client->text = kmalloc(SEGLCD_MAX_TEXT + 1, GFP_KERNEL_ACCOUNT);
	if (!client->text)
		return -ENOMEM;

	len = seglcd_line_get_text(client->line, afresh ? client->text : NULL);
	if (len < 0)
		return len;

	if (afresh) {
		client->text[len] = '\n';
		client->len = len + 1;
	}

	return simple_read_from_buffer(buf, count, pos, client->text, client->len);
}

static ssize_t seglcd_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct seglcd_client *client = file->private_data;
	ssize_t ret;

	ret = seglcd_lock_user(&client->lock);
	if (ret)
		return ret;

	ret = seglcd_read_locked(client, buf, count, pos);
	mutex_unlock(&client->lock);

	return ret;
}

static ssize_t seglcd_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	size_t count = iov_iter_count(from);
	struct file *file = iocb->ki_filp;
	struct seglcd_client *client = file->private_data;
	unsigned int ticket = seglcd_ticket(client->line->lcd);
	int ret;

	ret = seglcd_lock_user(&client->lock);
	if (ret)
		return ret;

	/* The next read starts a new text. Only a good write's offset is taken over. */
	if (count) {
		iocb->ki_pos = 0;
		file->f_pos = 0;
		client->len = 0;
	}

	client->writer.ticket = ticket;
	ret = seglcd_write(&client->writer, client->line, from,
			   file->f_flags & O_NONBLOCK ? SEGLCD_SOON : SEGLCD_NOW);
	mutex_unlock(&client->lock);
	if (ret)
		return ret;

	return count;
}

static int seglcd_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	struct seglcd_client *client = file->private_data;
	struct seglcd *lcd = client->line->lcd;

	/* With no change on its way, this is no reason to drop the boot picture. */
	if (seglcd_keeps_boot_picture(lcd))
		return 0;

	return seglcd_line_flush(client->line, seglcd_ticket(lcd));
}

static const struct file_operations seglcd_fops = {
	.owner = THIS_MODULE,
	.open = seglcd_open,
	.release = seglcd_release,
	.read = seglcd_read,
	.write_iter = seglcd_write_iter,
	.fsync = seglcd_fsync,
	.llseek = default_llseek,
};

/*
 * A udev rule for the line may use the controller's settings, which the driver
 * core adds after probe. So the line's uevent waits until the driver is bound.
 */
static int seglcd_chardev_bus_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct seglcd_line *line = container_of(nb, struct seglcd_line, bus_nb);
	struct device *dev = line->misc.this_device;

	if (event != BUS_NOTIFY_BOUND_DRIVER || data != line->lcd->dev)
		return NOTIFY_DONE;

	dev_set_uevent_suppress(dev, false);
	kobject_uevent(&dev->kobj, KOBJ_ADD);

	return NOTIFY_OK;
}

static void seglcd_chardev_unregister(void *data)
{
	struct seglcd_line *line = data;

	bus_unregister_notifier(line->lcd->dev->bus, &line->bus_nb);
	misc_deregister(&line->misc);
	ida_free(&seglcd_ida, line->id);
}

int seglcd_chardev_register(struct seglcd_line *line)
{
	struct device *dev = line->lcd->dev;
	struct kobject *kobj;
	int ret;

	line->id = ida_alloc(&seglcd_ida, GFP_KERNEL);
	if (line->id < 0)
		return line->id;

	snprintf(line->name, sizeof(line->name), line->id ? "linedisp%d" : "linedisp",
		 line->id);
	line->misc = (struct miscdevice) {
		.minor = MISC_DYNAMIC_MINOR,
		.name = line->name,
		.fops = &seglcd_fops,
		.parent = dev,
		.groups = seglcd_line_groups,
	};

	ret = misc_register(&line->misc);
	if (ret)
		goto err_free_id;

	kobj = &line->misc.this_device->kobj;
	mutex_lock(&line->lock);
	line->scrolling_file = sysfs_get_dirent(kobj->sd, "scrolling");
	mutex_unlock(&line->lock);

	ret = sysfs_create_link(kobj, &line->linedisp.dev.kobj, "line");
	if (ret)
		goto err_deregister;

	line->bus_nb.notifier_call = seglcd_chardev_bus_event;
	ret = bus_register_notifier(dev->bus, &line->bus_nb);
	if (ret)
		goto err_deregister;

	return devm_add_action_or_reset(dev, seglcd_chardev_unregister, line);

err_deregister:
	misc_deregister(&line->misc);
err_free_id:
	ida_free(&seglcd_ida, line->id);

	return ret;
}
