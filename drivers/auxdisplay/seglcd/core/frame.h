/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD core: the frame that text, LEDs and sysfs make between them */
#ifndef _SEGLCD_FRAME_H
#define _SEGLCD_FRAME_H

#include <linux/types.h>

struct seglcd;

/**
 * struct seglcd_layer - what one line lights
 * @node: place among the display's layers
 * @lit: a frame
 *
 * Symbols share elements with LEDs and with other lines, so each line has a
 * layer of its own. An element is lit while any of them wants it.
 */
struct seglcd_layer {
	struct list_head node;
	unsigned long *lit;
};

void seglcd_layer_add(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_remove(struct seglcd *lcd, struct seglcd_layer *layer);
void seglcd_layer_paint(struct seglcd *lcd, struct seglcd_layer *layer, const unsigned long *lit);
bool seglcd_frame_fill(struct seglcd *lcd, const u16 *elements, unsigned int count,
		       unsigned int first, unsigned int end);
void seglcd_frame_compose(struct seglcd *lcd);

#endif /* _SEGLCD_FRAME_H */
