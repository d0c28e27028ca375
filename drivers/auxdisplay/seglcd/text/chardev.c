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
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/sprintf.h>
#include <linux/sysfs.h>
#include <linux/uio.h>

#include "text.h"

/*
 * The file's offset after a write. It is not 0, so that the next write can be
 * told from a pwrite() at 0, and no text is so long that a read gets there.
 * Users see it as 0, as the next read starts a new text.
 */
#define SEGLCD_POS_WRITTEN	SZ_1G

static DEFINE_IDA(seglcd_ida);

/**
 * struct seglcd_client - an open file
 * @line: the line that it shows
 * @lock: protects the rest against threads that share the file
 * @writer: what has been written, if the file is open for writing
 * @text: the text that is being read, from the first read on
 * @len: its length with the newline, or 0 before the first read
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
	struct seglcd_line *line = container_of(file->private_data, typeof(*line), chardev.misc);
	struct seglcd_client *client;

	client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);
	if (!client)
		return -ENOMEM;

	if (file->f_mode & FMODE_WRITE && seglcd_writer_init(&client->writer, line)) {
		kfree(client);
		return -ENOMEM;
	}

	mutex_init(&client->lock);

	/* The misc core's lock keeps the line registered during this call. */
	kref_get(&line->ref);
	client->line = line;
	file->private_data = client;

	return 0;
}

static int seglcd_release(struct inode *inode, struct file *file)
{
	struct seglcd_client *client = file->private_data;

	seglcd_writer_free(&client->writer);
	seglcd_line_put(client->line);
	mutex_destroy(&client->lock);
	kfree(client->text);
	kfree(client);

	return 0;
}

/* A read from the start takes the text, and those that follow get its rest. */
static ssize_t seglcd_read_locked(struct seglcd_client *client, char __user *buf, size_t count,
				  loff_t *pos)
{
	bool afresh;
	int len;

	if (*pos == SEGLCD_POS_WRITTEN)
		*pos = 0;
	afresh = !*pos || !client->len;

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

	if (!count)
		return seglcd_line_is_live(client->line) ? 0 : -ENODEV;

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
	unsigned int error_seq = seglcd_error_seq(client->line->lcd);
	int ret;

	ret = seglcd_lock_user(&client->lock);
	if (ret)
		return ret;

	if (count && !iocb->ki_pos)
		seglcd_stream_home(&client->writer.stream);

	client->writer.error_seq = error_seq;
	ret = seglcd_write(&client->writer, from,
			   file->f_flags & O_NONBLOCK ? SEGLCD_FLUSH_SOON : SEGLCD_FLUSH_NOW);

	/*
	 * The VFS keeps the offset of a failed write, so move it here: the next
	 * read is to start a new text, and the rest of too long a line must not
	 * begin a new line.
	 */
	if (ret && iocb->ki_pos == file->f_pos && (iocb->ki_pos || ret == -EMSGSIZE))
		file->f_pos = SEGLCD_POS_WRITTEN;

	mutex_unlock(&client->lock);
	if (ret)
		return ret;

	if (count)
		iocb->ki_pos = SEGLCD_POS_WRITTEN;

	return count;
}

static loff_t seglcd_llseek(struct file *file, loff_t offset, int whence)
{
	struct seglcd_client *client = file->private_data;
	loff_t pos = file->f_pos == SEGLCD_POS_WRITTEN ? 0 : file->f_pos;
	loff_t ret;

	if (!seglcd_line_is_live(client->line))
		return -ENODEV;

	/* Asking for the offset is no seek. */
	if (whence == SEEK_CUR && !offset)
		return pos;

	ret = seglcd_lock_user(&client->lock);
	if (ret)
		return ret;

	if (whence == SEEK_CUR)
		ret = default_llseek(file, (u64)pos + offset, SEEK_SET);
	else
		ret = default_llseek(file, offset, whence);
	if (!ret)
		seglcd_stream_home(&client->writer.stream);
	mutex_unlock(&client->lock);

	return ret;
}

static int seglcd_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	struct seglcd_client *client = file->private_data;
	struct seglcd_line *line = client->line;

	/* With no change on its way, fsync() is no reason to drop the boot picture. */
	if (seglcd_keeps_boot_picture(line->lcd))
		return 0;

	return seglcd_line_flush(line, SEGLCD_FLUSH_NOW, seglcd_error_seq(line->lcd));
}

static const struct file_operations seglcd_fops = {
	.owner = THIS_MODULE,
	.open = seglcd_open,
	.release = seglcd_release,
	.read = seglcd_read,
	.write_iter = seglcd_write_iter,
	.splice_write = iter_file_splice_write,
	.fsync = seglcd_fsync,
	.llseek = seglcd_llseek,
};

static void seglcd_chardev_free_id(void *data)
{
	struct seglcd_line *line = data;

	ida_free(&seglcd_ida, line->id);
}

int seglcd_chardev_register(struct seglcd_line *line)
{
	struct miscdevice *misc = &line->chardev.misc;
	struct kobject *kobj;
	int ret;

	line->id = ida_alloc(&seglcd_ida, GFP_KERNEL);
	if (line->id < 0)
		return line->id;

	ret = devm_add_action_or_reset(line->lcd->dev, seglcd_chardev_free_id, line);
	if (ret)
		return ret;

	snprintf(line->name, sizeof(line->name), line->id ? "linedisp%d" : "linedisp",
		 line->id);
	misc->minor = MISC_DYNAMIC_MINOR;
	misc->name = line->name;
	misc->fops = &seglcd_fops;
	misc->parent = line->lcd->dev;

	ret = devm_seglcd_misc_register(&line->chardev, &seglcd_line_group);
	if (ret)
		return ret;

	kobj = &misc->this_device->kobj;
	scoped_guard(mutex, &line->lock) {
		line->scrolling.node = sysfs_get_dirent(kobj->sd, "scrolling");
		line->expired.node = sysfs_get_dirent(kobj->sd, "expired");
	}

	return sysfs_create_link(kobj, &line->linedisp.linedisp.dev.kobj, "line");
}
