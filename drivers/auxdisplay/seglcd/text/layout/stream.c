// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: from a stream of bytes to the line to show
 *
 * All state advances a byte at a time, so it cannot matter how the bytes are
 * split over writes.
 */
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"
#include "stream.h"

#define ASCII_BEL	0x07
#define ASCII_ESC	0x1b
#define ASCII_DEL	0x7f

enum seglcd_escape {
	ESC_NONE,
	ESC_START,		/* ESC */
	ESC_INTERMEDIATE,	/* ESC ( and the like, up to a final byte */
	ESC_STRING,		/* ESC ] and the like, up to BEL or ESC \ */
	ESC_CSI_START,		/* ESC [ */
	ESC_CSI_ORIGIN,		/* ESC [ ; or ESC [ 1 ; and the like */
	ESC_CSI_ONE,		/* the same, just after a 1 */
	ESC_CSI_ALL,		/* ESC [ 2 */
	ESC_CSI_PRIVATE,	/* ESC [ ? */
	ESC_CSI_PRIVATE_1,	/* ESC [ ? 1 */
	ESC_CSI_PRIVATE_10,	/* ESC [ ? 10 */
	ESC_CSI_PRIVATE_104,	/* ESC [ ? 104 */
	ESC_CSI_SCREEN,		/* ESC [ ? 1049, the alternate screen */
	ESC_CSI,		/* any other parameters, up to a final byte */
	ESC_CHARLCD_START,	/* ESC [ L */
	ESC_CHARLCD_ROW0,	/* ESC [ L y0, with no column yet */
	ESC_CHARLCD_ORIGIN,	/* ESC [ L x0 or x0y0, and the like */
	ESC_CHARLCD,		/* any other x, y or G, up to a semicolon */
};

/* The state after one more printable byte of an escape sequence. */
static enum seglcd_escape seglcd_escape_next(enum seglcd_escape state, u8 c)
{
	switch (state) {
	case ESC_START:
		if (c == '[')
			return ESC_CSI_START;
		if (c == ']' || c == 'P' || c == 'X' || c == '^' || c == '_')
			return ESC_STRING;
		fallthrough;
	case ESC_INTERMEDIATE:
		return c < '0' ? ESC_INTERMEDIATE : ESC_NONE;
	case ESC_CSI_START:
		if (c == 'L')
			return ESC_CHARLCD_START;
		if (c == '2')
			return ESC_CSI_ALL;
		if (c == '?')
			return ESC_CSI_PRIVATE;
		fallthrough;
	case ESC_CSI_ORIGIN:
		if (c == '0' || c == '1')
			return c == '1' ? ESC_CSI_ONE : ESC_CSI_ORIGIN;
		fallthrough;
	case ESC_CSI_ONE:
		if (c == ';')
			return ESC_CSI_ORIGIN;
		fallthrough;
	case ESC_CSI_ALL:
	case ESC_CSI_SCREEN:
	case ESC_CSI:
		return c < '@' ? ESC_CSI : ESC_NONE;
	case ESC_CSI_PRIVATE ... ESC_CSI_PRIVATE_104:
		if (c == "1049"[state - ESC_CSI_PRIVATE])
			return state + 1;
		return c < '@' ? ESC_CSI : ESC_NONE;
	case ESC_CHARLCD_START:
		if (c != 'x' && c != 'y')
			return c == 'G' ? ESC_CHARLCD : ESC_NONE;
		state = ESC_CHARLCD_ROW0;
		fallthrough;
	case ESC_CHARLCD_ROW0:
	case ESC_CHARLCD_ORIGIN:
		if (c == 'x')
			return ESC_CHARLCD_ORIGIN;
		if (c == 'y' || c == '0')
			return state;
		fallthrough;
	case ESC_CHARLCD:
		return c == ';' ? ESC_NONE : ESC_CHARLCD;
	default:
		return state;
	}
}

/* End the line. This ends an escape sequence too, so none can run away. */
static void seglcd_stream_finish(struct seglcd_stream *stream)
{
	if (!stream->too_long) {
		swap(stream->line, stream->last);
		stream->last_len = stream->line_len;
		stream->fell_back = false;
	}

	stream->line_len = 0;
	stream->too_long = false;
	stream->escape = ESC_NONE;
	stream->started = true;
	stream->fresh = true;
}

static void seglcd_stream_clear(struct seglcd_stream *stream)
{
	seglcd_stream_finish(stream);
	stream->last_len = 0;
}

/* A line that has been rubbed out is blank, not the one before it. */
static void seglcd_stream_back(struct seglcd_stream *stream)
{
	if (!stream->line_len || stream->escape == ESC_STRING)
		return;

	stream->fresh = true;
	stream->line_len = seglcd_drop_char(stream->line, stream->line_len);
	if (!stream->line_len)
		stream->last_len = 0;
}

/* Go back to the start. As on a terminal, what was there stays until it is replaced. */
void seglcd_stream_home(struct seglcd_stream *stream)
{
	if (stream->line_len || stream->too_long)
		seglcd_stream_finish(stream);

	stream->escape = ESC_NONE;
}

/* Does this byte end a sequence that moves the cursor to the start? */
static bool seglcd_escape_homes(enum seglcd_escape state, u8 c)
{
	if (state >= ESC_CSI_START && state <= ESC_CSI_ONE)
		return c == 'H' || c == 'f' || c == 'G';

	return state == ESC_CHARLCD_ORIGIN && c == ';';
}

/* Handle the sequence that begins a notice, or the one that ends it. */
static unsigned int seglcd_stream_screen(struct seglcd_stream *stream, bool begin)
{
	/* In a repeated write, the text before the closing sequence is the notice's. */
	if (stream->end_failed && !begin)
		stream->notice = true;
	stream->end_failed = false;

	if (begin != stream->notice && !stream->no_notices)
		return SEGLCD_STREAM_SWITCH;

	stream->ignored_switch = true;

	return 0;
}

static unsigned int seglcd_stream_escape(struct seglcd_stream *stream, u8 c)
{
	enum seglcd_escape state = stream->escape;

	stream->escape = seglcd_escape_next(state, c);

	if (seglcd_escape_homes(state, c))
		seglcd_stream_home(stream);
	else if (c == 'J' && state == ESC_CSI_ALL)
		seglcd_stream_clear(stream);
	else if ((c == 'h' || c == 'l') && state == ESC_CSI_SCREEN)
		return seglcd_stream_screen(stream, c == 'h');

	return 0;
}

/* Begin a notice, which is blank at first; or end one, and have nothing to show. */
void seglcd_stream_switch(struct seglcd_stream *stream)
{
	stream->too_long = false;
	seglcd_stream_clear(stream);

	stream->notice = !stream->notice;
	stream->started = stream->notice;
	stream->fresh = stream->notice;
}

/*
 * Take a restored stream out of its notice, because the failed write has ended
 * that notice. Keep the escape state, as the write may have begun in mid-sequence.
 */
void seglcd_stream_end_failed(struct seglcd_stream *stream)
{
	u8 escape = stream->escape;

	seglcd_stream_switch(stream);
	stream->escape = escape;
	stream->end_failed = true;
}

/*
 * Return whether the latest write must leave the line and its timeout alone. It
 * brought no text, and either a notice sequence that had no effect, or an
 * unfinished escape sequence, which may turn out to be a notice sequence.
 */
bool seglcd_stream_is_idle(const struct seglcd_stream *stream)
{
	return !stream->fresh && (stream->ignored_switch || stream->escape != ESC_NONE);
}

static unsigned int seglcd_stream_append(struct seglcd_stream *stream, u8 c)
{
	stream->started = true;
	stream->fresh = true;

	stream->fell_back = stream->too_long || stream->line_len == SEGLCD_MAX_TEXT;
	if (stream->fell_back) {
		stream->too_long = true;
		stream->line_len = 0;
		return SEGLCD_STREAM_TOO_LONG;
	}

	stream->line[stream->line_len++] = c;

	return 0;
}

static unsigned int seglcd_stream_put(struct seglcd_stream *stream, u8 c)
{
	bool after_cr = stream->after_cr;

	stream->after_cr = c == '\r';

	if (c >= ' ' && c != ASCII_DEL && stream->escape == ESC_NONE)
		return seglcd_stream_append(stream, c);

	switch (c) {
	case '\f':
		seglcd_stream_clear(stream);
		return 0;
	case '\b':
		seglcd_stream_back(stream);
		return 0;
	case '\n':
	case '\r':
		if (c == '\r' || !after_cr)
			seglcd_stream_finish(stream);
		return 0;
	case ASCII_ESC:
		stream->escape = ESC_START;
		return 0;
	case ASCII_BEL:
		if (stream->escape == ESC_STRING)
			stream->escape = ESC_NONE;
		return 0;
	case '\t':
		c = ' ';
		break;
	}

	if (c < ' ' || c == ASCII_DEL)
		return 0;

	/* Only a string can hold such a byte: the sequence was broken off. */
	if (c > ASCII_DEL && stream->escape != ESC_STRING)
		stream->escape = ESC_NONE;

	if (stream->escape == ESC_NONE)
		return seglcd_stream_append(stream, c);

	return seglcd_stream_escape(stream, c);
}

/* Start a stream in SEGLCD_STREAM_BYTES of storage. */
void seglcd_stream_init(struct seglcd_stream *stream, char *storage)
{
	*stream = (struct seglcd_stream) {
		.line = storage,
		.last = storage + SEGLCD_MAX_TEXT,
	};
}

/**
 * seglcd_stream_feed() - take bytes, up to a sequence that begins or ends a notice
 * @stream: the stream
 * @bytes: the first byte; moved past the bytes that are taken
 * @end: the end of the bytes
 *
 * Return: SEGLCD_STREAM_TOO_LONG if any bytes were part of too long a line, and
 * SEGLCD_STREAM_SWITCH if it stopped at such a sequence. In that case the caller
 * must call seglcd_stream_switch(), which drops the text, before feeding the rest.
 */
unsigned int seglcd_stream_feed(struct seglcd_stream *stream, const char **bytes, const char *end)
{
	const char *next = *bytes;
	unsigned int events = 0;

	while (next < end && !(events & SEGLCD_STREAM_SWITCH))
		events |= seglcd_stream_put(stream, *next++);
	*bytes = next;

	return events;
}

/* Copy a stream, and its two lines into @room, which must hold both. */
void seglcd_stream_save(const struct seglcd_stream *stream, struct seglcd_stream *copy,
			char *room)
{
	*copy = *stream;
	memcpy(room, stream->line, stream->line_len);
	memcpy(room + stream->line_len, stream->last, stream->last_len);
}

void seglcd_stream_restore(struct seglcd_stream *stream, const struct seglcd_stream *copy,
			   const char *room)
{
	*stream = *copy;
	memcpy(stream->line, room, stream->line_len);
	memcpy(stream->last, room + stream->line_len, stream->last_len);
}
