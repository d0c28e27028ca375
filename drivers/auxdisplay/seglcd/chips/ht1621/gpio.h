/* SPDX-License-Identifier: GPL-2.0-only */
/* Holtek HT1621 on three GPIO lines */
#ifndef _HT1621_GPIO_H
#define _HT1621_GPIO_H

struct platform_device;

int ht1621_gpio_probe(struct platform_device *pdev);

#endif /* _HT1621_GPIO_H */
