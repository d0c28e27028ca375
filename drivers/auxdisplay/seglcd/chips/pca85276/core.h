/* SPDX-License-Identifier: GPL-2.0-only */
/* NXP PCA85276 and related command chips: the family's operations */
#ifndef _PCA85276_CORE_H
#define _PCA85276_CORE_H

struct i2c_client;
struct pca85276_chip;

int pca85276_probe(struct i2c_client *client, const struct pca85276_chip *chip);

#endif /* _PCA85276_CORE_H */
