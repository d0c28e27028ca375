// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: what a write to a line does, whichever file it comes through */
#include <linux/errno.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "../text/stream.h"
#include "line.h"
#include "writer.h"

/* The writer must be zeroed. */
int seglcd_writer_init(struct seglcd_writer *writer)
{
	writer->storage = kmalloc(SEGLCD_STREAM_BYTES, GFP_KERNEL_ACCOUNT);
	if (!writer->storage)
		return -ENOMEM;

	seglcd_stream_init(&writer->stream, writer->storage);

	return 0;
}

void seglcd_writer_free(struct seglcd_writer *writer)
{
	kfree(writer->storage);
	kfree(writer->undo);
}

static int seglcd_feed(struct seglcd_stream *stream, struct iov_iter *from)
{
	char chunk[64];
	size_t len;
	int ret = 0;

	while (iov_iter_count(from)) {
		len = copy_from_iter(chunk, sizeof(chunk), from);
		if (!len)
			return -EFAULT;

		if (seglcd_stream_feed(stream, chunk, len))
			ret = -EMSGSIZE;
		if (!iov_iter_count(from))
			break;

		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}

	return ret;
}

static int seglcd_show(struct seglcd_writer *writer, struct seglcd_line *line,
		       enum seglcd_delivery delivery)
{
	struct seglcd_stream *stream = &writer->stream;
	const char *text;
	unsigned int len;
	int ret;

	if (stream->started) {
		text = seglcd_stream_text(stream, &len);
		ret = seglcd_line_set_text(line, text, len,
					   stream->fell_back ? &writer->last_written : NULL,
					   delivery == SEGLCD_SOON);
		if (ret)
			return ret;
	} else {
		ret = seglcd_line_renew(line, delivery == SEGLCD_SOON);
		if (ret <= 0)
			return ret;
	}

	return delivery == SEGLCD_NOW ? seglcd_line_flush(line, delivery, writer->ticket) : 0;
}

/*
 * A write that fails leaves the stream as it was, so that it can be repeated.
 * Only too long a line is used up: its rest must not pass for a line.
 */
int seglcd_write(struct seglcd_writer *writer, struct seglcd_line *line,
		 struct iov_iter *from, enum seglcd_delivery delivery)
{
	struct seglcd_stream before, *stream = &writer->stream;
	bool too_long;
	int ret;

	/* What to go back to if the first line turns out too long */
	if (!stream->started) {
		ret = seglcd_line_get_text(line, stream->last);
		if (ret < 0)
			return ret;
		stream->last_len = ret;
	}

	ret = seglcd_reserve(&writer->undo, &writer->undo_room,
			     stream->line_len + stream->last_len);
	if (ret)
		return ret;

	seglcd_stream_save(stream, &before, writer->undo);

	ret = seglcd_feed(stream, from);
	too_long = ret == -EMSGSIZE;

	/* If this line turns out too long, the earlier text comes back no younger. */
	if (!before.line_len && !before.fell_back && (stream->line_len || stream->fell_back))
		writer->last_written = seglcd_line_last_written(line);

	if (!ret || too_long)
		ret = seglcd_show(writer, line, delivery);
	if (ret) {
		seglcd_stream_restore(stream, &before, writer->undo);
		return ret;
	}

	return too_long ? -EMSGSIZE : 0;
}

/* Take some bytes as a newly opened device would. */
int seglcd_write_once(struct seglcd_line *line, const char *bytes, size_t count,
		      enum seglcd_delivery delivery)
{
	struct kvec vector = { .iov_base = (char *)bytes, .iov_len = count };
	struct seglcd_writer writer = { .ticket = line->ops->ticket(line) };
	struct iov_iter from;
	int ret;

	ret = seglcd_writer_init(&writer);
	if (ret)
		return ret;

	iov_iter_kvec(&from, WRITE, &vector, 1, count);
	ret = seglcd_write(&writer, line, &from, delivery);
	seglcd_writer_free(&writer);

	return ret;
}
