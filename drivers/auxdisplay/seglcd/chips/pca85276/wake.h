/* SPDX-License-Identifier: GPL-2.0-only */
/* NXP PCA85276 and related command chips: initialising their I2C interface */
#ifndef _PCA85276_WAKE_H
#define _PCA85276_WAKE_H

struct seglcd_bus;

void pca85276_init_interface(struct seglcd_bus *bus);

#endif /* _PCA85276_WAKE_H */
