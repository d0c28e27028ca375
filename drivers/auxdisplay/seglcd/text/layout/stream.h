/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD text: from a stream of bytes to the line to show */
#ifndef _SEGLCD_STREAM_H
#define _SEGLCD_STREAM_H

#include <linux/bits.h>
#include <linux/types.h>

#include "panel/text.h"

#define SEGLCD_STREAM_BYTES	(2 * SEGLCD_MAX_TEXT)

/* The events that seglcd_stream_feed() returns */
#define SEGLCD_STREAM_TOO_LONG	BIT(0)
#define SEGLCD_STREAM_SWITCH	BIT(1)

/**
 * struct seglcd_stream - what one writer has written so far
 * @line: the unfinished line
 * @line_len: its length
 * @last: the last finished line. Until @started, the owner may put a text
 *	here to fall back on if the first line turns out too long.
 * @last_len: its length
 * @escape: how far into an escape sequence we are
 * @after_cr: a line feed would only complete a CR LF
 * @too_long: the unfinished line is being thrown away
 * @fell_back: @last is on show because of that, and nothing has come since
 * @started: there is something to show
 * @fresh: text has come since the owner cleared this
 * @ignored_switch: since the owner cleared this, a sequence to begin or end a
 *	notice has come and had no effect
 * @notice: the text is a notice, as on a terminal's alternate screen
 * @end_failed: a write ended the notice and then failed, so the next write may be
 *	a repeat of it. The owner clears this after feeding that next write.
 * @no_notices: set by the owner to ignore the sequences that begin and end a notice
 */
struct seglcd_stream {
	char *line;
	unsigned int line_len;
	char *last;
	unsigned int last_len;
	u8 escape;
	bool after_cr;
	bool too_long;
	bool fell_back;
	bool started;
	bool fresh;
	bool ignored_switch;
	bool notice;
	bool end_failed;
	bool no_notices;
};

void seglcd_stream_init(struct seglcd_stream *stream, char *storage);
unsigned int seglcd_stream_feed(struct seglcd_stream *stream, const char **bytes, const char *end);
void seglcd_stream_switch(struct seglcd_stream *stream);
void seglcd_stream_end_failed(struct seglcd_stream *stream);
bool seglcd_stream_is_idle(const struct seglcd_stream *stream);
void seglcd_stream_home(struct seglcd_stream *stream);
void seglcd_stream_save(const struct seglcd_stream *stream, struct seglcd_stream *copy,
			char *room);
void seglcd_stream_restore(struct seglcd_stream *stream, const struct seglcd_stream *copy,
			   const char *room);

/* The unfinished line, or else the last finished one. */
static inline const char *seglcd_stream_text(const struct seglcd_stream *stream, unsigned int *len)
{
	*len = stream->line_len ?: stream->last_len;

	return stream->line_len ? stream->line : stream->last;
}

#endif /* _SEGLCD_STREAM_H */
