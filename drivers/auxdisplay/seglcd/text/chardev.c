// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the character device /dev/linedisp<N>
 *
 * Each line of digits has one device. A write sets the line's text, and a read returns
 * that text and a newline. writer.c interprets the written bytes. This file handles
 * locking and the file offset.
 *
 * A program can spread one input line over several writes. A write at offset 0, or a
 * seek to offset 0, ends that input line, so that the next bytes start a new text.
 */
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
 * The file offset after a write. It is not 0, so that the next write() continues the
 * input line. It is larger than any text, so no read can end there. read() and lseek()
 * treat this offset as 0, so a read after a write starts at the beginning of the text.
 */
#define SEGLCD_POS_WRITTEN	SZ_1G

static DEFINE_IDA(seglcd_ida);

/**
 * struct seglcd_open_file - the state of one open file
 * @line: the line of digits that the device belongs to
 * @lock: protects the members below against threads that share the file
 * @writer: the state of writing; initialised only if the file is open for writing
 * @snapshot: the copy of the line's text that is being read; allocated on first use
 * @snapshot_len: length of @snapshot including the newline, or 0 before the first read
 */
struct seglcd_open_file {
	struct seglcd_line *line;
	struct mutex lock; /* see above */
	struct seglcd_writer writer;
	char *snapshot;
	unsigned int snapshot_len;
};

static int seglcd_open(struct inode *inode, struct file *file)
{
	struct seglcd_line *line = container_of(file->private_data, typeof(*line), chardev.misc);
	struct seglcd_open_file *open_file;

	open_file = kzalloc(sizeof(*open_file), GFP_KERNEL_ACCOUNT);
	if (!open_file)
		return -ENOMEM;

	if (file->f_mode & FMODE_WRITE && seglcd_writer_init(&open_file->writer, line)) {
		kfree(open_file);
		return -ENOMEM;
	}

	mutex_init(&open_file->lock);

	/* The misc core holds its lock during open(), so the line cannot be freed here. */
	kref_get(&line->ref);
	open_file->line = line;
	file->private_data = open_file;

	return 0;
}

static int seglcd_release(struct inode *inode, struct file *file)
{
	struct seglcd_open_file *open_file = file->private_data;

	seglcd_writer_free(&open_file->writer);
	seglcd_line_put(open_file->line);
	mutex_destroy(&open_file->lock);
	kfree(open_file->snapshot);
	kfree(open_file);

	return 0;
}

/*
 * Read from a snapshot of the line's text. The first read, and every read at offset 0,
 * takes a new snapshot. So a program that reads in small pieces never gets parts of two
 * texts.
 */
static ssize_t seglcd_read_locked(struct seglcd_open_file *open_file, char __user *buf,
				  size_t count, loff_t *pos)
{
	bool new_snapshot;
	int len;

	if (*pos == SEGLCD_POS_WRITTEN)
		*pos = 0;
	new_snapshot = !*pos || !open_file->snapshot_len;

	if (!open_file->snapshot)
		open_file->snapshot = kmalloc(SEGLCD_MAX_TEXT + 1, GFP_KERNEL_ACCOUNT);
	if (!open_file->snapshot)
		return -ENOMEM;

	/* Even without a new snapshot, this call is needed to report -ENODEV after unbind. */
	len = seglcd_line_get_text(open_file->line, new_snapshot ? open_file->snapshot : NULL);
	if (len < 0)
		return len;

	if (new_snapshot) {
		open_file->snapshot[len] = '\n';
		open_file->snapshot_len = len + 1;
	}

	return simple_read_from_buffer(buf, count, pos, open_file->snapshot,
				       open_file->snapshot_len);
}

static ssize_t seglcd_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct seglcd_open_file *open_file = file->private_data;
	ssize_t ret;

	if (!count)
		return seglcd_line_is_active(open_file->line) ? 0 : -ENODEV;

	ret = seglcd_lock_for_syscall(&open_file->lock);
	if (ret)
		return ret;

	ret = seglcd_read_locked(open_file, buf, count, pos);
	mutex_unlock(&open_file->lock);

	return ret;
}

static ssize_t seglcd_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	size_t count = iov_iter_count(from);
	struct file *file = iocb->ki_filp;
	struct seglcd_open_file *open_file = file->private_data;
	unsigned int error_seq = seglcd_error_seq(open_file->line->lcd);
	int ret;

	ret = seglcd_lock_for_syscall(&open_file->lock);
	if (ret)
		return ret;

	if (count && !iocb->ki_pos)
		seglcd_stream_home(&open_file->writer.stream);

	open_file->writer.error_seq = error_seq;
	ret = seglcd_write(&open_file->writer, from,
			   file->f_flags & O_NONBLOCK ? SEGLCD_FLUSH_SOON : SEGLCD_FLUSH_NOW);

	/*
	 * The VFS does not store a new offset after a failed write, so set f_pos here. If
	 * ki_pos differs from f_pos, the call is a pwrite(), which must not move the offset.
	 */
	if (ret && iocb->ki_pos == file->f_pos) {
		/*
		 * Rewind reading, as a successful write does. Offset 0 needs no rewind, and
		 * stays 0 so that a repeated write starts a new text again. But after
		 * -EMSGSIZE, the rest of the long line must not start a new text.
		 */
		if (iocb->ki_pos || ret == -EMSGSIZE)
			file->f_pos = SEGLCD_POS_WRITTEN;
	}

	mutex_unlock(&open_file->lock);
	if (ret)
		return ret;

	if (count)
		iocb->ki_pos = SEGLCD_POS_WRITTEN;

	return count;
}

static loff_t seglcd_llseek(struct file *file, loff_t offset, int whence)
{
	struct seglcd_open_file *open_file = file->private_data;
	loff_t pos = file->f_pos == SEGLCD_POS_WRITTEN ? 0 : file->f_pos;
	loff_t ret;

	if (!seglcd_line_is_active(open_file->line))
		return -ENODEV;

	/* lseek(fd, 0, SEEK_CUR) only asks for the offset, and must not end the input line. */
	if (whence == SEEK_CUR && !offset)
		return pos;

	ret = seglcd_lock_for_syscall(&open_file->lock);
	if (ret)
		return ret;

	if (whence == SEEK_CUR)
		ret = default_llseek(file, (u64)pos + offset, SEEK_SET);
	else
		ret = default_llseek(file, offset, whence);

	/* A seek to offset 0 ends the current input line. */
	if (!ret)
		seglcd_stream_home(&open_file->writer.stream);
	mutex_unlock(&open_file->lock);

	return ret;
}

/* Send any pending change to the chip, and return the result of the transfer. */
static int seglcd_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	struct seglcd_open_file *open_file = file->private_data;
	struct seglcd_line *line = open_file->line;

	/* Do not erase the boot loader's picture if no change is pending. */
	if (seglcd_shows_boot_picture(line->lcd))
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

/*
 * Register the character device of @line until the driver unbinds. Also add a sysfs
 * link named "line", which points to the device that the kernel's line-display
 * framework has for the same line.
 */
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
		line->scrolling_file.node = sysfs_get_dirent(kobj->sd, "scrolling");
		line->expired_file.node = sysfs_get_dirent(kobj->sd, "expired");
	}

	return sysfs_create_link(kobj, &line->linedisp.linedisp.dev.kobj, "line");
}
