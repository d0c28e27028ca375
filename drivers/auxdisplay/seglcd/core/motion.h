/* SPDX-License-Identifier: GPL-2.0-only */
/* Segment LCD: what a display tells its lines */
#ifndef _SEGLCD_UTIL_MOTION_H
#define _SEGLCD_UTIL_MOTION_H

/**
 * enum seglcd_motion - what text that does not fit may do
 * @SEGLCD_PAUSED: wait, as nobody sees it
 * @SEGLCD_MOVING: scroll
 * @SEGLCD_FROZEN: stay on show where it is
 * @SEGLCD_FINAL: stay on show for good
 */
enum seglcd_motion {
	SEGLCD_PAUSED,
	SEGLCD_MOVING,
	SEGLCD_FROZEN,
	SEGLCD_FINAL,
};

#endif /* _SEGLCD_UTIL_MOTION_H */
