/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: bus drivers that abandon a transfer when a signal arrives */
#ifndef _SEGLCD_QUIRKS_SIGNALS_H
#define _SEGLCD_QUIRKS_SIGNALS_H

int seglcd_call_uninterruptible(int (*func)(void *data), void *data);

#endif /* _SEGLCD_QUIRKS_SIGNALS_H */
