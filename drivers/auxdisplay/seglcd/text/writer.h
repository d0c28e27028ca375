/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: what a write to a line does, whichever file it comes through */
#ifndef _SEGLCD_WRITER_H
#define _SEGLCD_WRITER_H

#include <linux/ktime.h>
#include <linux/types.h>

#include "display.h"
#include "notice.h"
#include "text/layout/stream.h"

struct iov_iter;
struct seglcd_line;

/**
 * struct seglcd_writer - one source of text
 * @line: the line that it writes to
 * @stream: what it has written
 * @storage: for @stream
 * @undo: the stream's lines as they were before this write
 * @undo_room: its size
 * @last_written: when the line was last written before the stream's unfinished one
 * @ticket: the display's, from the start of this write
 * @notice: its text, while @stream says that it is one
 * @switched: this write has begun or ended a notice
 * @error: what has failed in doing so
 */
struct seglcd_writer {
	struct seglcd_line *line;
	struct seglcd_stream stream;
	char *storage;
	char *undo;
	unsigned int undo_room;
	ktime_t last_written;
	unsigned int ticket;
	struct seglcd_notice notice;
	bool switched;
	int error;
};

int seglcd_writer_init(struct seglcd_writer *writer, struct seglcd_line *line);
void seglcd_writer_free(struct seglcd_writer *writer);
int seglcd_write(struct seglcd_writer *writer, struct iov_iter *from,
		 enum seglcd_delivery delivery);
int seglcd_write_once(struct seglcd_line *line, const char *bytes, size_t count,
		      enum seglcd_delivery delivery);

#endif /* _SEGLCD_WRITER_H */
