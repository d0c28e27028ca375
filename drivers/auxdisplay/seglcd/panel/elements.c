// SPDX-License-Identifier: GPL-2.0-only
/* Segment LCD: reading single properties, and checking who may share an element */
#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "reader.h"

/* Both cells of a pair that stands for a missing segment */
#define SEGLCD_ABSENT	0xff

/* The number of <COM SEG> pairs in a property; 0 if it is missing. */
int seglcd_count_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		       const char *name)
{
	int cells;

	if (!fwnode_property_present(node, name))
		return 0;

	cells = fwnode_property_count_u32(node, name);
	if (cells <= 0 || cells % 2)
		return seglcd_fw_error(rd->dev, node,
				       "%s has %d cells, not <COM SEG> pairs",
				       name, max(cells, 0));

	return cells / 2;
}

/* Check a pair and make @node its owner. Return the element. */
static int seglcd_claim(struct seglcd_reader *rd,
			const struct fwnode_handle *node, const char *name,
			u32 com, u32 seg, enum seglcd_use use)
{
	struct seglcd_panel *panel = rd->panel;
	unsigned int element = seg * panel->elements_per_output + com;
	const struct fwnode_handle *owner;

	if (use == SEGLCD_FOR_DIGIT && com == SEGLCD_ABSENT && seg == SEGLCD_ABSENT)
		return SEGLCD_NO_ELEMENT;

	if (com >= panel->backplanes)
		return seglcd_fw_error(rd->dev, node,
				       "%s <%u %u>: the backplanes in use end at COM %u",
				       name, com, seg, panel->backplanes - 1);

	if (seg >= panel->outputs)
		return seglcd_fw_error(rd->dev, node,
				       "%s <%u %u>: the outputs end at SEG %u",
				       name, com, seg, panel->outputs - 1);

	owner = rd->owner[element];
	if (owner && !(use == SEGLCD_FOR_DIGIT && owner == node) &&
	    !(use == SEGLCD_FOR_SYMBOL && test_bit(element, rd->shared)))
		return seglcd_fw_error(rd->dev, node,
				       "%s <%u %u>: already used by %pfw",
				       name, com, seg, owner);

	rd->owner[element] = node;
	__assign_bit(element, rd->shared, use == SEGLCD_FOR_LED || use == SEGLCD_FOR_SYMBOL);
	__set_bit(element, panel->wired);

	return element;
}

/* Claim the elements of a property that has @room pairs at most. */
int seglcd_read_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		      const char *name, u16 *elements, unsigned int room, enum seglcd_use use)
{
	int i, ret, pairs = seglcd_count_pairs(rd, node, name);

	if (pairs <= 0)
		return pairs;
	if (pairs > room)
		return seglcd_fw_error(rd->dev, node, "%s has %d pairs, more than %u",
				       name, pairs, room);

	u32 *cells __free(kfree) = kcalloc(pairs, 2 * sizeof(u32), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;

	ret = fwnode_property_read_u32_array(node, name, cells, 2 * pairs);
	if (ret)
		return ret;

	for (i = 0; i < pairs; i++) {
		ret = seglcd_claim(rd, node, name, cells[2 * i], cells[2 * i + 1], use);
		if (ret < 0)
			return ret;
		elements[i] = ret;
	}

	return 0;
}

/* Read a property that is one of a list of words, if it is there. */
int seglcd_read_choice(struct device *dev, const struct fwnode_handle *node,
		       const char *name, const char * const *words, unsigned int *choice)
{
	const char *word;
	int i;

	if (!fwnode_property_present(node, name))
		return 0;

	if (fwnode_property_read_string(node, name, &word))
		return seglcd_fw_error(dev, node, "%s has %d bytes, and is no string", name,
				       max(fwnode_property_count_u8(node, name), 0));

	i = match_string(words, -1, word);
	if (i < 0)
		return seglcd_fw_error(dev, node, "%s \"%.32s\" is not known", name, word);

	*choice = i;

	return 0;
}
