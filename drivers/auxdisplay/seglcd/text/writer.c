// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: handling a write to a line of digits
 *
 * chardev.c and linedisp.c pass every write to this file. A "writer" feeds the bytes to
 * its stream, the parser in layout/stream.c, which splits them into input lines. The
 * writer then gives the stream's text to the display line, and flushes the result to
 * the chip. Between ESC [ ? 1049 h and ESC [ ? 1049 l, the text goes to the writer's
 * notice instead. A notice is a temporary text that covers the display line's normal
 * text.
 *
 * A failed write must be safe to repeat, so it is undone in the stream. For example:
 *
 * 1. A program writes "12". The stream holds "12", and the display shows 12.
 * 2. The program writes "3". The writer saves the stream, and feeds it the "3". The
 *    display line gets "123", but the flush fails with a bus error.
 * 3. The writer restores the stream to "12" and returns the error. The display line
 *    keeps "123", and the driver goes on trying to send that text.
 * 4. The program repeats the write of "3". The text is "123" again, and not "1233".
 *
 * If an input line grows too long, it is dropped, and the display goes back to the
 * "fallback text" from before that input line. stream.finished, the buffer for the last
 * finished input line, holds the fallback text.
 *
 * A display line can have a timeout, which replaces a number with dashes when writes
 * stop. The fallback text must not get a fresh timeout, so writer->fallback_written_at
 * records when that text was originally written.
 */
#include <linux/errno.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "text.h"

/* Use the display line's normal text as the fallback text of a stream that has no text. */
static int seglcd_load_fallback_text(struct seglcd_writer *writer)
{
	int ret = seglcd_line_get_text(writer->line, writer->stream.finished);

	if (ret < 0)
		return ret;

	writer->stream.finished_len = ret;

	return 0;
}

/* Give the stream's text to the notice if the stream is in a notice, or to the display line. */
static int seglcd_apply_text(struct seglcd_writer *writer)
{
	struct seglcd_stream *stream = &writer->stream;
	const char *text;
	unsigned int len;

	text = seglcd_stream_text(stream, &len);
	if (stream->in_notice)
		return seglcd_notice_show(writer->line, &writer->notice, text, len);

	return seglcd_line_set_text(writer->line, text, len, stream->latest_line_dropped ?
				    &writer->fallback_written_at : NULL);
}

/*
 * Begin or end a notice in the middle of a write, without flushing. This empties the
 * stream. So before a notice, first apply any new normal text. After a notice, load the
 * fallback text again.
 */
static int seglcd_toggle_notice(struct seglcd_writer *writer)
{
	struct seglcd_stream *stream = &writer->stream;
	int ret = 0;

	if (stream->in_notice)
		seglcd_notice_end(writer->line, &writer->notice);
	else if (stream->text_changed)
		ret = seglcd_apply_text(writer);

	seglcd_stream_toggle_notice(stream);
	writer->toggled_notice = true;
	if (ret || stream->in_notice)
		return ret;

	writer->fallback_written_at = seglcd_line_last_written(writer->line);

	return seglcd_load_fallback_text(writer);
}

/* Prepare @writer to write to @line. The caller must have zeroed @writer. */
int seglcd_writer_init(struct seglcd_writer *writer, struct seglcd_line *line)
{
	writer->storage = kmalloc(SEGLCD_STREAM_BYTES, GFP_KERNEL_ACCOUNT);
	if (!writer->storage)
		return -ENOMEM;

	writer->line = line;
	seglcd_stream_init(&writer->stream, writer->storage);

	return 0;
}

/* End the writer's notice, without waiting for the bus, and free the writer's memory. */
void seglcd_writer_free(struct seglcd_writer *writer)
{
	if (seglcd_notice_end(writer->line, &writer->notice))
		seglcd_line_flush(writer->line, SEGLCD_FLUSH_SOON, 0);
	seglcd_notice_free(&writer->notice);
	kfree(writer->storage);
	kfree(writer->undo);
}

/*
 * Feed all the bytes of a write to the stream. Return 0 on success. Return -EMSGSIZE if
 * an input line was too long; all bytes have still been fed in that case. Any other
 * error means that feeding stopped early.
 */
static int seglcd_feed(struct seglcd_writer *writer, struct iov_iter *from)
{
	char chunk[64];
	const char *next = chunk, *end = chunk;
	unsigned int events, all_events = 0;
	int ret;

	while (next < end || iov_iter_count(from)) {
		if (next == end) {
			next = chunk;
			end = chunk + copy_from_iter(chunk, sizeof(chunk), from);
			if (next == end)
				return -EFAULT;
		}

		events = seglcd_stream_feed(&writer->stream, &next, end);
		all_events |= events;
		if (events & SEGLCD_STREAM_TOGGLE_NOTICE) {
			ret = seglcd_toggle_notice(writer);
			if (ret)
				return ret;
		}

		if (iov_iter_count(from)) {
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
	}

	return all_events & SEGLCD_STREAM_TOO_LONG ? -EMSGSIZE : 0;
}

/* Apply the result of a write to the display line, and flush it as @mode says. */
static int seglcd_apply_and_flush(struct seglcd_writer *writer, enum seglcd_flush mode)
{
	int ret;

	/* A write of only a redundant or incomplete notice sequence leaves the timeout alone. */
	if (!writer->toggled_notice && seglcd_stream_should_ignore_write(&writer->stream))
		return seglcd_line_is_active(writer->line) ? 0 : -ENODEV;

	if (writer->stream.has_text) {
		ret = seglcd_apply_text(writer);
		if (ret)
			return ret;
	} else if (!writer->toggled_notice) {
		/*
		 * The stream has no text yet, so only restart the timeout. Flush only if
		 * that replaces dashes with the number again.
		 */
		ret = seglcd_line_restart_timeout(writer->line);
		if (ret <= 0)
			return ret;
	}

	return seglcd_line_flush(writer->line, mode, writer->error_seq);
}

/*
 * Clean up after a failed write that began or ended a notice. The stream has been
 * restored, so in_notice is the state before the write. If the write began a notice,
 * remove that notice. If the write ended a notice, the notice is gone for good, so take
 * the restored stream out of it.
 */
static void seglcd_undo_notice_toggle(struct seglcd_writer *writer)
{
	if (!writer->stream.in_notice)
		seglcd_notice_end(writer->line, &writer->notice);
	else if (!writer->notice.active)
		seglcd_stream_redo_notice_end(&writer->stream);

	seglcd_line_flush(writer->line, SEGLCD_FLUSH_SOON, 0);
}

/*
 * Write the bytes in @from, and flush as @mode says. Return 0 or a negative error.
 *
 * A failed write is undone in the stream, with two exceptions. A notice that the write
 * ended stays ended. After -EMSGSIZE, the stream goes on dropping the input line that
 * is too long, or the rest of that line would be shown as a new text.
 */
int seglcd_write(struct seglcd_writer *writer, struct iov_iter *from, enum seglcd_flush mode)
{
	struct seglcd_stream saved, *stream = &writer->stream;
	bool too_long, had_partial_input, has_partial_input;
	int ret;

	if (!stream->has_text) {
		ret = seglcd_load_fallback_text(writer);
		if (ret)
			return ret;
	}

	ret = seglcd_buffer_reserve(&writer->undo, &writer->undo_capacity,
				    stream->unfinished_len + stream->finished_len);
	if (ret)
		return ret;

	seglcd_stream_save(stream, &saved, writer->undo);

	writer->toggled_notice = false;
	stream->text_changed = false;
	stream->ignored_notice_seq = false;
	ret = seglcd_feed(writer, from);
	/* This flag applies only to the first write after the failure. */
	stream->after_failed_notice_end = false;
	too_long = ret == -EMSGSIZE;

	/*
	 * A new input line may turn out to be too long, so save the time at which the
	 * current text was written. Input is partial while a line is unfinished or
	 * dropped.
	 */
	had_partial_input = saved.unfinished_len || saved.latest_line_dropped;
	has_partial_input = stream->unfinished_len || stream->latest_line_dropped;
	if (!had_partial_input && has_partial_input)
		writer->fallback_written_at = seglcd_line_last_written(writer->line);

	if (!ret || too_long)
		ret = seglcd_apply_and_flush(writer, mode);
	if (!ret)
		return too_long ? -EMSGSIZE : 0;

	seglcd_stream_restore(stream, &saved, writer->undo);
	if (writer->toggled_notice)
		seglcd_undo_notice_toggle(writer);

	return ret;
}

/* Write @bytes with a temporary writer, as if a program opened the device, wrote and closed it. */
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

	/* A notice would end together with the temporary writer, so it would never be seen. */
	writer.stream.ignore_notices = true;

	iov_iter_kvec(&from, WRITE, &vector, 1, count);
	ret = seglcd_write(&writer, &from, mode);
	seglcd_writer_free(&writer);

	return ret;
}
