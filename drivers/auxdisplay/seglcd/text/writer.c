// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: what a write to a line does, whichever file it comes through */
#include <linux/errno.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "text.h"

/* Have the stream go back to the line's text if its first line turns out too long. */
static int seglcd_fall_back_on_line(struct seglcd_writer *writer)
{
	int ret = seglcd_line_get_text(writer->line, writer->stream.last);

	if (ret < 0)
		return ret;

	writer->stream.last_len = ret;

	return 0;
}

/* Give the stream's text to the line, or to the notice. */
static int seglcd_put_text(struct seglcd_writer *writer)
{
	struct seglcd_stream *stream = &writer->stream;
	const char *text;
	unsigned int len;

	text = seglcd_stream_text(stream, &len);
	if (stream->notice)
		return seglcd_notice_show(writer->line, &writer->notice, text, len);

	return seglcd_line_set_text(writer->line, text, len,
				    stream->fell_back ? &writer->last_written : NULL);
}

/* Within a write, a notice begins or ends. The update waits for the end of that write. */
static int seglcd_switch(struct seglcd_writer *writer)
{
	struct seglcd_stream *stream = &writer->stream;
	int ret = 0;

	if (stream->notice)
		seglcd_notice_end(writer->line, &writer->notice);
	else if (stream->fresh)
		ret = seglcd_put_text(writer);

	seglcd_stream_switch(stream);
	writer->switched = true;
	if (ret || stream->notice)
		return ret;

	writer->last_written = seglcd_line_last_written(writer->line);

	return seglcd_fall_back_on_line(writer);
}

/* The writer must be zeroed. */
int seglcd_writer_init(struct seglcd_writer *writer, struct seglcd_line *line)
{
	writer->storage = kmalloc(SEGLCD_STREAM_BYTES, GFP_KERNEL_ACCOUNT);
	if (!writer->storage)
		return -ENOMEM;

	writer->line = line;
	seglcd_stream_init(&writer->stream, writer->storage);

	return 0;
}

/* This ends its notice, without waiting for the bus. */
void seglcd_writer_free(struct seglcd_writer *writer)
{
	if (seglcd_notice_end(writer->line, &writer->notice))
		seglcd_line_flush(writer->line, SEGLCD_FLUSH_SOON, 0);
	seglcd_notice_free(&writer->notice);
	kfree(writer->storage);
	kfree(writer->undo);
}

/* Feed a whole write to the stream. Any error but -EMSGSIZE stops early. */
static int seglcd_feed(struct seglcd_writer *writer, struct iov_iter *from)
{
	char chunk[64];
	const char *next = chunk, *end = chunk;
	unsigned int events, seen = 0;
	int ret;

	while (next < end || iov_iter_count(from)) {
		if (next == end) {
			next = chunk;
			end = chunk + copy_from_iter(chunk, sizeof(chunk), from);
			if (next == end)
				return -EFAULT;
		}

		events = seglcd_stream_feed(&writer->stream, &next, end);
		seen |= events;
		if (events & SEGLCD_STREAM_SWITCH) {
			ret = seglcd_switch(writer);
			if (ret)
				return ret;
		}

		if (iov_iter_count(from)) {
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
	}

	return seen & SEGLCD_STREAM_TOO_LONG ? -EMSGSIZE : 0;
}

static int seglcd_show(struct seglcd_writer *writer, enum seglcd_flush mode)
{
	int ret;

	if (!writer->switched && seglcd_stream_is_idle(&writer->stream))
		return seglcd_line_is_live(writer->line) ? 0 : -ENODEV;

	if (writer->stream.started) {
		ret = seglcd_put_text(writer);
		if (ret)
			return ret;
	} else if (!writer->switched) {
		ret = seglcd_line_renew(writer->line);
		if (ret <= 0)
			return ret;
	}

	return seglcd_line_flush(writer->line, mode, writer->error_seq);
}

/*
 * Clean up after a failed write that began or ended a notice. The stream has been
 * restored. A notice that the write began is withdrawn, and one that it ended stays ended.
 */
static void seglcd_switch_failed(struct seglcd_writer *writer)
{
	if (!writer->stream.notice)
		seglcd_notice_end(writer->line, &writer->notice);
	else if (!writer->notice.covers)
		seglcd_stream_end_failed(&writer->stream);

	seglcd_line_flush(writer->line, SEGLCD_FLUSH_SOON, 0);
}

/*
 * A write that fails leaves the stream as it was, so that it can be repeated.
 * Only too long a line is used up: its rest must not pass for a line.
 */
int seglcd_write(struct seglcd_writer *writer, struct iov_iter *from, enum seglcd_flush mode)
{
	struct seglcd_stream before, *stream = &writer->stream;
	bool too_long;
	int ret;

	if (!stream->started) {
		ret = seglcd_fall_back_on_line(writer);
		if (ret)
			return ret;
	}

	ret = seglcd_reserve(&writer->undo, &writer->undo_room,
			     stream->line_len + stream->last_len);
	if (ret)
		return ret;

	seglcd_stream_save(stream, &before, writer->undo);

	writer->switched = false;
	stream->fresh = false;
	stream->ignored_switch = false;
	ret = seglcd_feed(writer, from);
	stream->end_failed = false;
	too_long = ret == -EMSGSIZE;

	/* If this line turns out too long, the earlier text comes back no younger. */
	if (!before.line_len && !before.fell_back && (stream->line_len || stream->fell_back))
		writer->last_written = seglcd_line_last_written(writer->line);

	if (!ret || too_long)
		ret = seglcd_show(writer, mode);
	if (!ret)
		return too_long ? -EMSGSIZE : 0;

	seglcd_stream_restore(stream, &before, writer->undo);
	if (writer->switched)
		seglcd_switch_failed(writer);

	return ret;
}

/* Take some bytes as a newly opened device would. */
int seglcd_write_once(struct seglcd_line *line, const char *bytes, size_t count,
		      enum seglcd_flush mode)
{
	struct kvec vector = { .iov_base = (char *)bytes, .iov_len = count };
	struct seglcd_writer writer = { .error_seq = seglcd_error_seq(line->lcd) };
	struct iov_iter from;
	int ret;

	ret = seglcd_writer_init(&writer, line);
	if (ret)
		return ret;

	/* A notice would end with this write, before anybody saw it. */
	writer.stream.no_notices = true;

	iov_iter_kvec(&from, WRITE, &vector, 1, count);
	ret = seglcd_write(&writer, &from, mode);
	seglcd_writer_free(&writer);

	return ret;
}
