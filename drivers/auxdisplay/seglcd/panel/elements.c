// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment LCD panel: helpers that read individual device-tree properties
 *
 * An element is one area of the LCD panel that can be lit. The device tree gives
 * it as a pair of cells, <COM SEG>: the backplane and the SEG output that cross
 * there. panel.c and text.c read such pairs through this file, which records the
 * node that owns each element ("claims" the element) and rejects conflicts.
 *
 * "seglcd check" repeats the error messages word for word. If you change one,
 * also change it in scripts/seglcdlib/model/.
 */
#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "reader.h"

/* The pair <0xff 0xff> stands for a part that a digit lacks, such as a missing segment. */
#define SEGLCD_ABSENT	0xff

/*
 * Return the number of <COM SEG> pairs in property @name, 0 if the property is
 * missing, or -EINVAL if it is malformed.
 */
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

/*
 * Check that the element <@com @seg> exists and is available for @use, and make
 * @node its owner. @name is the property's name, for error messages.
 *
 * Return the element number, SEGLCD_NO_ELEMENT for a part that a digit lacks, or
 * -EINVAL.
 */
static int seglcd_claim_element(struct seglcd_reader *rd,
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

	/*
	 * An element that has an owner can be claimed again in two cases:
	 * - by another part of the same digit;
	 * - by a symbol (a printed word such as "kWh"), if an LED or a symbol owns it.
	 */
	owner = rd->owner[element];
	if (owner && !(use == SEGLCD_FOR_DIGIT && owner == node) &&
	    !(use == SEGLCD_FOR_SYMBOL && test_bit(element, rd->shareable)))
		return seglcd_fw_error(rd->dev, node,
				       "%s <%u %u>: already used by %pfw",
				       name, com, seg, owner);

	rd->owner[element] = node;
	__assign_bit(element, rd->shareable, use == SEGLCD_FOR_LED || use == SEGLCD_FOR_SYMBOL);
	__set_bit(element, panel->wired);

	return element;
}

/*
 * Read the <COM SEG> pairs in property @name, claim their elements for @node, and
 * store the element numbers in @elements, which has space for @max_pairs entries.
 * A missing property leaves @elements unchanged. Return 0 or a negative error.
 */
int seglcd_read_pairs(struct seglcd_reader *rd, const struct fwnode_handle *node,
		      const char *name, u16 *elements, unsigned int max_pairs,
		      enum seglcd_use use)
{
	int i, ret, pairs = seglcd_count_pairs(rd, node, name);

	if (pairs <= 0)
		return pairs;
	if (pairs > max_pairs)
		return seglcd_fw_error(rd->dev, node, "%s has %d pairs, more than %u",
				       name, pairs, max_pairs);

	u32 *cells __free(kfree) = kcalloc(pairs, 2 * sizeof(u32), GFP_KERNEL);
	if (!cells)
		return -ENOMEM;

	ret = fwnode_property_read_u32_array(node, name, cells, 2 * pairs);
	if (ret)
		return ret;

	for (i = 0; i < pairs; i++) {
		ret = seglcd_claim_element(rd, node, name, cells[2 * i], cells[2 * i + 1], use);
		if (ret < 0)
			return ret;
		elements[i] = ret;
	}

	return 0;
}

/*
 * Read the string property @name, whose value must be in the NULL-terminated array
 * @words, and store the value's index in @choice. A missing property leaves
 * @choice unchanged. Return 0 or -EINVAL.
 */
int seglcd_read_choice(struct device *dev, const struct fwnode_handle *node,
		       const char *name, const char * const *words, unsigned int *choice)
{
	const char *word;
	int i;

	if (!fwnode_property_present(node, name))
		return 0;

	if (fwnode_property_read_string(node, name, &word))
		return seglcd_fw_error(dev, node, "%s has %d bytes and is not a string", name,
				       max(fwnode_property_count_u8(node, name), 0));

	i = match_string(words, -1, word);
	if (i < 0)
		return seglcd_fw_error(dev, node, "%s \"%.32s\" is not known", name, word);

	*choice = i;

	return 0;
}
EXPORT_SYMBOL_NS_GPL(seglcd_read_choice, "SEGLCD");
