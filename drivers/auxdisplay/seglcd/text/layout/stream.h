/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Segment LCD text: the parser for the bytes that a program writes
 *
 * A stream splits the written bytes into input lines, handles control characters and
 * escape sequences, and keeps the text that the display should show. Each open file has
 * its own stream. writer.c owns the stream, and stream.c implements it.
 *
 * A notice is a temporary text that covers the display's normal text. A program begins
 * a notice with ESC [ ? 1049 h, and ends it with ESC [ ? 1049 l. These are the two
 * "notice sequences".
 */
#ifndef _SEGLCD_STREAM_H
#define _SEGLCD_STREAM_H

#include <linux/bits.h>
#include <linux/types.h>

#include "panel/text.h"

/* The storage that a stream needs for its two input lines */
#define SEGLCD_STREAM_BYTES	(2 * SEGLCD_MAX_TEXT)

/* The flags that seglcd_stream_feed() returns */
#define SEGLCD_STREAM_TOO_LONG		BIT(0)	/* An input line exceeds SEGLCD_MAX_TEXT. */
#define SEGLCD_STREAM_TOGGLE_NOTICE	BIT(1)	/* A notice is to begin or end. */

/**
 * struct seglcd_stream - the state of the parser
 * @unfinished: the input line that is being received
 * @unfinished_len: length of @unfinished
 * @finished: the most recent input line that has ended. The display falls back to this
 *	text if @unfinished grows too long. While @has_text is false, writer.c stores
 *	the display's current text here for that purpose.
 * @finished_len: length of @finished
 * @escape: progress through an escape sequence; an enum seglcd_escape from stream.c
 * @after_cr: the previous byte was CR, so an LF must not end a second input line
 * @discarding: the current input line is too long, and its remaining bytes are dropped
 * @latest_line_dropped: the latest input line was too long, so @finished is shown.
 *	Unlike @discarding, this flag stays set until the next input line begins.
 * @has_text: the stream has a text to show, which may be blank
 * @text_changed: the current write has added, erased or ended text
 * @ignored_notice_seq: the current write contained a notice sequence that had no effect
 * @in_notice: the text of the stream is a notice
 * @after_failed_notice_end: the previous write ended a notice and then failed, so the
 *	current write may be a repeat of it
 * @ignore_notices: writer.c sets this flag to make notice sequences have no effect
 *
 * writer.c resets the three flags that refer to "the current write" for each write.
 */
struct seglcd_stream {
	char *unfinished;
	unsigned int unfinished_len;
	char *finished;
	unsigned int finished_len;
	u8 escape;
	bool after_cr;
	bool discarding;
	bool latest_line_dropped;
	bool has_text;
	bool text_changed;
	bool ignored_notice_seq;
	bool in_notice;
	bool after_failed_notice_end;
	bool ignore_notices;
};

void seglcd_stream_init(struct seglcd_stream *stream, char *storage);
unsigned int seglcd_stream_feed(struct seglcd_stream *stream, const char **bytes, const char *end);
void seglcd_stream_toggle_notice(struct seglcd_stream *stream);
void seglcd_stream_redo_notice_end(struct seglcd_stream *stream);
bool seglcd_stream_should_ignore_write(const struct seglcd_stream *stream);
void seglcd_stream_home(struct seglcd_stream *stream);
void seglcd_stream_save(const struct seglcd_stream *stream, struct seglcd_stream *copy,
			char *saved_lines);
void seglcd_stream_restore(struct seglcd_stream *stream, const struct seglcd_stream *copy,
			   const char *saved_lines);

/*
 * Return the text to show, and store its length in *@len. The text is the unfinished
 * input line, or the finished input line if the unfinished line is empty.
 */
static inline const char *seglcd_stream_text(const struct seglcd_stream *stream, unsigned int *len)
{
	*len = stream->unfinished_len ?: stream->finished_len;

	return stream->unfinished_len ? stream->unfinished : stream->finished;
}

#endif /* _SEGLCD_STREAM_H */
