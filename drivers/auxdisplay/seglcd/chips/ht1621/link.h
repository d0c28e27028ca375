/* SPDX-License-Identifier: GPL-2.0-only */
/* Holtek HT1621: sending a frame, no faster than the chip takes it */
#ifndef _HT1621_LINK_H
#define _HT1621_LINK_H

#include <linux/ktime.h>
#include <linux/types.h>

struct spi_device;
struct spi_transfer;

/* In bytes: five commands, and a write to all of the RAM */
#define HT1621_COMMAND_FRAME	6
#define HT1621_MAX_FRAME	18

/**
 * struct ht1621_link - how a chip is reached
 * @spi: its device
 * @max_len: longest frame that the controller sends
 * @frame: buffer for the frame being sent
 * @bits: on spi-gpio, a transfer for each bit of a frame; else NULL
 * @idle_since: when the last frame ended
 */
struct ht1621_link {
	struct spi_device *spi;
	unsigned int max_len;
	u8 *frame;
	struct spi_transfer *bits;
	ktime_t idle_since;
};

int ht1621_link_init(struct ht1621_link *link, struct spi_device *spi);
int ht1621_link_send(struct ht1621_link *link, unsigned int len);

#endif /* _HT1621_LINK_H */
