// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD text: the parser for the bytes that a program writes
 *
 * writer.c feeds the bytes of each write() to a stream, and copies the resulting text
 * to the display. The stream handles control characters and escape sequences, and keeps
 * two input lines: the unfinished line that is being received, and the last finished
 * line. The text to show is the unfinished line, or the finished line if the unfinished
 * line is empty:
 *
 *	bytes		unfinished	finished	display
 *	"12"		"12"		""		12
 *	"3\n"		""		"123"		123
 *	"4"		"4"		"123"		4
 *
 * The parser handles one byte at a time, so the result does not depend on how the bytes
 * are split between writes.
 *
 * A notice is a temporary text that covers the display's normal text. A program begins
 * a notice with ESC [ ? 1049 h, and ends it with ESC [ ? 1049 l. These
 * "notice sequences" are those of a terminal's alternate screen. During a notice, the
 * stream holds only the notice's text, and the display keeps its own copy of the normal
 * text.
 *
 * A write can fail after its bytes were parsed, for example because of a bus error. So
 * writer.c saves the stream before each write, and restores it after a failure. In the
 * example, if the write of "4" fails and is repeated, the display shows 4 and not 44.
 * Only the end of a notice is not undone, so that the program can go on with normal
 * text.
 */
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>

#include "layout.h"
#include "stream.h"

#define ASCII_BEL	0x07
#define ASCII_ESC	0x1b
#define ASCII_DEL	0x7f

/*
 * The states of the escape sequence parser. Each comment gives the bytes received so far;
 * the spaces are not part of the sequence. The parser acts on the sequences below, and
 * skips all others:
 *
 *	ESC [ row;col H (or f or G)	move to the origin; each coordinate is absent, 0 or 1
 *	ESC [ L x0y0; or ESC [ L x0;	move to the origin, in the kernel's charlcd syntax
 *	ESC [ 2 J			clear the display
 *	ESC [ ? 1049 h, ESC [ ? 1049 l	begin and end a notice
 *
 * The code relies on the order of the states from ESC_CSI_START to ESC_CSI_ORIGIN_1, and
 * from ESC_CSI_PRIVATE to ESC_CSI_PRIVATE_1049.
 */
enum seglcd_escape {
	ESC_NONE,		/* not in a sequence */
	ESC_START,		/* ESC */
	ESC_INTERMEDIATE,	/* ESC and a byte such as "("; skip to the final byte */
	ESC_STRING,		/* ESC and one of "]PX^_"; skip to BEL or ESC \ */
	ESC_CSI_START,		/* ESC [ */
	ESC_CSI_ORIGIN,		/* ESC [ and coordinates that are all empty, 0 or 1 */
	ESC_CSI_ORIGIN_1,	/* as above, but after a "1", so no numeral may follow */
	ESC_CSI_2,		/* ESC [ 2 */
	ESC_CSI_PRIVATE,	/* ESC [ ? */
	ESC_CSI_PRIVATE_1,	/* ESC [ ? 1 */
	ESC_CSI_PRIVATE_10,	/* ESC [ ? 10 */
	ESC_CSI_PRIVATE_104,	/* ESC [ ? 104 */
	ESC_CSI_PRIVATE_1049,	/* ESC [ ? 1049 */
	ESC_CSI,		/* ESC [ and any other parameters; skip to the final byte */
	ESC_CHARLCD_START,	/* ESC [ L, which starts a charlcd command */
	ESC_CHARLCD_Y0,		/* ESC [ L y0, which alone leaves the column unchanged */
	ESC_CHARLCD_ORIGIN,	/* ESC [ L x0, with or without y0 */
	ESC_CHARLCD,		/* ESC [ L and another move, or G (new glyph); skip to ";" */
};

/*
 * Return the state that follows @state when the printable byte @c arrives. As in
 * ECMA-48, the final byte of a sequence is "@" or above after ESC [, and "0" or above
 * after a plain ESC.
 */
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
			return ESC_CSI_2;
		if (c == '?')
			return ESC_CSI_PRIVATE;
		fallthrough;
	case ESC_CSI_ORIGIN:
		if (c == '0' || c == '1')
			return c == '1' ? ESC_CSI_ORIGIN_1 : ESC_CSI_ORIGIN;
		fallthrough;
	case ESC_CSI_ORIGIN_1:
		if (c == ';')
			return ESC_CSI_ORIGIN;
		fallthrough;
	case ESC_CSI_2:
	case ESC_CSI_PRIVATE_1049:
	case ESC_CSI:
		return c < '@' ? ESC_CSI : ESC_NONE;
	case ESC_CSI_PRIVATE ... ESC_CSI_PRIVATE_104:
		/* Move on to the next state if @c is the next numeral of "1049". */
		if (c == "1049"[state - ESC_CSI_PRIVATE])
			return state + 1;
		return c < '@' ? ESC_CSI : ESC_NONE;
	case ESC_CHARLCD_START:
		if (c != 'x' && c != 'y')
			return c == 'G' ? ESC_CHARLCD : ESC_NONE;
		state = ESC_CHARLCD_Y0;
		fallthrough;
	case ESC_CHARLCD_Y0:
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

/*
 * End the current input line, and make it the finished line unless it was too long.
 * Also abandon any escape sequence, so that it cannot swallow later lines.
 */
static void seglcd_stream_end_line(struct seglcd_stream *stream)
{
	if (!stream->discarding) {
		swap(stream->unfinished, stream->finished);
		stream->finished_len = stream->unfinished_len;
		stream->latest_line_dropped = false;
	}

	stream->unfinished_len = 0;
	stream->discarding = false;
	stream->escape = ESC_NONE;
	stream->has_text = true;
	stream->text_changed = true;
}

/* Empty both input lines, so that the display goes blank. */
static void seglcd_stream_clear(struct seglcd_stream *stream)
{
	seglcd_stream_end_line(stream);
	stream->finished_len = 0;
}

/* Handle a backspace: remove the last character of the unfinished line. */
static void seglcd_stream_backspace(struct seglcd_stream *stream)
{
	if (!stream->unfinished_len || stream->escape == ESC_STRING)
		return;

	stream->text_changed = true;
	stream->unfinished_len = seglcd_drop_last_char(stream->unfinished, stream->unfinished_len);

	/* If everything was erased, show a blank instead of the finished line. */
	if (!stream->unfinished_len)
		stream->finished_len = 0;
}

/*
 * Handle a move to the origin: end the current input line, unless it is empty. The
 * display does not change until the next character arrives.
 */
void seglcd_stream_home(struct seglcd_stream *stream)
{
	if (stream->unfinished_len || stream->discarding)
		seglcd_stream_end_line(stream);

	stream->escape = ESC_NONE;
}

/* Return whether @c, arriving in @state, completes a move of the cursor to the origin. */
static bool seglcd_escape_moves_home(enum seglcd_escape state, u8 c)
{
	if (state >= ESC_CSI_START && state <= ESC_CSI_ORIGIN_1)
		return c == 'H' || c == 'f' || c == 'G';

	return state == ESC_CHARLCD_ORIGIN && c == ';';
}

/*
 * Handle a notice sequence. @begin tells whether the sequence begins or ends a notice.
 * Return SEGLCD_STREAM_TOGGLE_NOTICE, or 0 if the sequence has no effect.
 */
static unsigned int seglcd_stream_notice_seq(struct seglcd_stream *stream, bool begin)
{
	/*
	 * Suppose a program wrote "Err" and ESC [ ? 1049 l during a notice. That write
	 * ended the notice but failed, and is now being repeated. "Err" belongs to the
	 * notice, and must not become the normal text. So pretend that the notice is
	 * still active. The caller will then end the notice, which discards "Err".
	 */
	if (stream->after_failed_notice_end && !begin)
		stream->in_notice = true;
	stream->after_failed_notice_end = false;

	/* Ignore a begin inside a notice, and an end outside a notice. */
	if (begin != stream->in_notice && !stream->ignore_notices)
		return SEGLCD_STREAM_TOGGLE_NOTICE;

	stream->ignored_notice_seq = true;

	return 0;
}

/* Handle one printable byte of an escape sequence. Return SEGLCD_STREAM_* flags. */
static unsigned int seglcd_stream_escape(struct seglcd_stream *stream, u8 c)
{
	enum seglcd_escape state = stream->escape;

	stream->escape = seglcd_escape_next(state, c);

	if (seglcd_escape_moves_home(state, c))
		seglcd_stream_home(stream);
	else if (c == 'J' && state == ESC_CSI_2)
		seglcd_stream_clear(stream);
	else if ((c == 'h' || c == 'l') && state == ESC_CSI_PRIVATE_1049)
		return seglcd_stream_notice_seq(stream, c == 'h');

	return 0;
}

/*
 * Begin or end a notice, and empty both input lines. writer.c copies the stream's text
 * to the display only if has_text is set. So a new notice blanks the display at once,
 * but the end of a notice does not overwrite the normal text.
 */
void seglcd_stream_toggle_notice(struct seglcd_stream *stream)
{
	stream->discarding = false;
	seglcd_stream_clear(stream);

	stream->in_notice = !stream->in_notice;
	stream->has_text = stream->in_notice;
	stream->text_changed = stream->in_notice;
}

/*
 * Leave the notice again after a write that ended the notice and then failed. The
 * notice is gone from the display, but restoring the stream has set in_notice again.
 * Keep the escape state, because the repeated write may begin in the middle of a
 * sequence.
 */
void seglcd_stream_redo_notice_end(struct seglcd_stream *stream)
{
	u8 escape = stream->escape;

	seglcd_stream_toggle_notice(stream);
	stream->escape = escape;
	stream->after_failed_notice_end = true;
}

/*
 * Return whether writer.c should ignore the latest write. Writes normally restart the
 * timeout that replaces a stale number with dashes, but a notice sequence must not make
 * an old number look current. So ignore a write that changed no text, if it contained
 * an ignored notice sequence or what may be the first part of a notice sequence.
 */
bool seglcd_stream_should_ignore_write(const struct seglcd_stream *stream)
{
	return !stream->text_changed && (stream->ignored_notice_seq || stream->escape != ESC_NONE);
}

/*
 * Append @c to the unfinished line and return 0. If that line is too long, drop it, so
 * that the finished line is shown, and return SEGLCD_STREAM_TOO_LONG. The flag
 * "discarding" lasts until the long line ends, and latest_line_dropped lasts until the
 * next line begins.
 */
static unsigned int seglcd_stream_append(struct seglcd_stream *stream, u8 c)
{
	stream->has_text = true;
	stream->text_changed = true;

	stream->latest_line_dropped = stream->discarding ||
				      stream->unfinished_len == SEGLCD_MAX_TEXT;
	if (stream->latest_line_dropped) {
		stream->discarding = true;
		stream->unfinished_len = 0;
		return SEGLCD_STREAM_TOO_LONG;
	}

	stream->unfinished[stream->unfinished_len++] = c;

	return 0;
}

/* Parse one byte. Return SEGLCD_STREAM_* flags. */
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
		seglcd_stream_backspace(stream);
		return 0;
	case '\n':
	case '\r':
		if (c == '\r' || !after_cr)
			seglcd_stream_end_line(stream);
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

	/*
	 * A non-ASCII byte aborts an escape sequence and counts as text, except in
	 * ESC_STRING, because a string such as a window title may contain UTF-8.
	 */
	if (c > ASCII_DEL && stream->escape != ESC_STRING)
		stream->escape = ESC_NONE;

	if (stream->escape == ESC_NONE)
		return seglcd_stream_append(stream, c);

	return seglcd_stream_escape(stream, c);
}

/* Initialise @stream. @storage must have SEGLCD_STREAM_BYTES bytes. */
void seglcd_stream_init(struct seglcd_stream *stream, char *storage)
{
	*stream = (struct seglcd_stream) {
		.unfinished = storage,
		.finished = storage + SEGLCD_MAX_TEXT,
	};
}

/**
 * seglcd_stream_feed() - parse bytes, stopping early where a notice begins or ends
 * @stream: the stream
 * @bytes: points to the next byte to parse, and is advanced past the parsed bytes
 * @end: the end of the bytes
 *
 * After an early stop, the caller must call seglcd_stream_toggle_notice() before
 * feeding the remaining bytes. That call empties both input lines, so the caller must
 * first use any text that it needs from them.
 *
 * Return: a combination of SEGLCD_STREAM_TOO_LONG, if any byte belonged to an input
 * line that is too long, and SEGLCD_STREAM_TOGGLE_NOTICE, if parsing stopped at a
 * notice sequence.
 */
unsigned int seglcd_stream_feed(struct seglcd_stream *stream, const char **bytes, const char *end)
{
	const char *next = *bytes;
	unsigned int events = 0;

	while (next < end && !(events & SEGLCD_STREAM_TOGGLE_NOTICE))
		events |= seglcd_stream_put(stream, *next++);
	*bytes = next;

	return events;
}

/* Save @stream in @copy, and its two input lines in @saved_lines, which must hold both. */
void seglcd_stream_save(const struct seglcd_stream *stream, struct seglcd_stream *copy,
			char *saved_lines)
{
	*copy = *stream;
	memcpy(saved_lines, stream->unfinished, stream->unfinished_len);
	memcpy(saved_lines + stream->unfinished_len, stream->finished, stream->finished_len);
}

/* Return @stream to the state that seglcd_stream_save() stored in @copy and @saved_lines. */
void seglcd_stream_restore(struct seglcd_stream *stream, const struct seglcd_stream *copy,
			   const char *saved_lines)
{
	*stream = *copy;
	memcpy(stream->unfinished, saved_lines, stream->unfinished_len);
	memcpy(stream->finished, saved_lines + stream->unfinished_len, stream->finished_len);
}
