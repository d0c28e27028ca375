/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: a text that covers a line's own for a while */
#ifndef _SEGLCD_NOTICE_H
#define _SEGLCD_NOTICE_H

#include <linux/types.h>

#include "text/layout/layout.h"

struct seglcd_line;

/**
 * struct seglcd_notice - one writer's notice, under its line's lock
 * @node: place among the line's notices, if it @covers
 * @covers: it has begun, and not ended
 * @chars: its characters
 * @room: size of @chars
 * @text: where it stands
 */
struct seglcd_notice {
	struct list_head node;
	bool covers;
	char *chars;
	unsigned int room;
	struct seglcd_text text;
};

int seglcd_notice_show(struct seglcd_line *line, struct seglcd_notice *notice, const char *bytes,
		       unsigned int count, bool soon);
void seglcd_notice_end(struct seglcd_line *line, struct seglcd_notice *notice, bool soon);
void seglcd_notice_free(struct seglcd_notice *notice);

#endif /* _SEGLCD_NOTICE_H */
