/* SPDX-License-Identifier: GPL-2.0-only */
/* The files of a linedisp_text, for the adapter and for the stand-in */
#ifndef _SEGLCD_QUIRKS_LINEDISP_FILES_H
#define _SEGLCD_QUIRKS_LINEDISP_FILES_H

#include <linux/container_of.h>
#include <linux/sysfs.h>

#include "linedisp-text.h"

static inline struct linedisp_text *to_linedisp_text(struct device *dev)
{
	return container_of(dev, struct linedisp_text, linedisp.dev);
}

extern const struct attribute_group linedisp_text_group;

#endif /* _SEGLCD_QUIRKS_LINEDISP_FILES_H */
