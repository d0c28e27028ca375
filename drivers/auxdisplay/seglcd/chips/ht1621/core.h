/* SPDX-License-Identifier: GPL-2.0-only */
/* Holtek HT1621: what its two buses share */
#ifndef _HT1621_CORE_H
#define _HT1621_CORE_H

struct seglcd_bus;

/* In bytes: five commands, and a write to all of the RAM */
#define HT1621_COMMAND_FRAME	6
#define HT1621_MAX_FRAME	18

/* @bus sends a message as one frame, and must last as long as its device is bound. */
int ht1621_probe(struct seglcd_bus *bus);

#endif /* _HT1621_CORE_H */
