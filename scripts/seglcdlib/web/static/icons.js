// SPDX-License-Identifier: GPL-2.0-only
// The forms with which the user adds, renames and removes icons in the Map view (map.js).
//
// In that view, the user reports what is lit on an LCD panel. The server cannot know the panel's icons, so the user
// names each icon when it first appears. In this file, "icon" also covers a printed unit such as °C, and one step of
// a bar graph. A line is a row of digits.
import { field, html, select, singleClickButton } from "./dom.js";

/**
 * @typedef {object} Icon
 * @property {string} label identifies the icon to the server, such as "icon:battery#2"
 * @property {string} caption the text of the icon's button, such as "battery step 2"
 * @property {string} name the name that the user typed, such as "battery"
 * @property {string} group the label without the step number, which all the steps of a bar share
 */

/**
 * The values of the form for a new icon.
 * @typedef {object} NewIcon
 * @property {string} name
 * @property {string} kind a value from ICON_KINDS
 * @property {number} line for a unit, the number of the first digit in its line, or 0 if not chosen
 * @property {number} steps for a bar, the number of steps
 */

/** The choices of the Kind field, as [value, text] */
const ICON_KINDS = [["auto", "Detect from the name"], ["icon", "An icon"], ["unit", "A unit, such as °C"],
	["bar", "A bar with steps"]];

/** The form that adds an icon. The caller adds its `element` to the document. */
export class IconForm {
	/**
	 * @param {import("./glass.js").Line[]} lines the lines of the panel
	 * @param {(icon: NewIcon) => Promise<Icon[]>} addIcon sends the form's values to the server, and resolves to the
	 *	new icons. The result is empty if the icon is a unit and the user has not chosen its line.
	 */
	constructor(lines, addIcon) {
		// A unit belongs to a line, so a panel without digits cannot have units.
		const kinds = ICON_KINDS.filter(([kind]) => kind !== "unit" || lines.length);
		const lineChoices = lines.map(({ first }, index) => [String(first), `Line ${index + 1}`]);

		this.lines = lines;
		this.addIcon = addIcon;
		this.name = html("input", { type: "text", name: "icon", autocapitalize: "none", autocomplete: "off" });
		this.kind = select(kinds, { name: "kind", change: () => this.showRelevantFields() });
		this.line = select([["", "Choose a line"], ...lineChoices], { name: "line" });
		this.steps = html("input", { type: "number", name: "steps", min: 2, max: 256, value: 4 });
		this.lineField = field("Next to", this.line);
		this.stepsField = field("Steps", this.steps);
		this.element = html("form",
			{ class: "fields add-icon", submit: event => { event.preventDefault(); return this.submit(); } },
			field("Name of a new icon or unit", this.name), field("Kind", this.kind), this.lineField, this.stepsField,
			html("button", {}, "Add"));
		this.showRelevantFields();
	}

	/** Show only the fields that the selected kind of icon needs. */
	showRelevantFields() {
		this.lineField.hidden = this.kind.value !== "unit" || this.lines.length < 2;
		this.stepsField.hidden = this.kind.value !== "bar";
	}

	/**
	 * Add the icon that is in the form, if any. Throw an error if the user must first choose a unit's line.
	 * Resolve to false for a new bar graph, whose lit steps the user must still select. Otherwise resolve to true.
	 */
	async submit() {
		const name = this.name.value.trim(), kind = this.kind.value;

		if (!name)
			return true;

		const icons = await this.addIcon({ name, kind, line: Number(this.line.value), steps: Number(this.steps.value) });
		const needsLine = !icons.length;

		this.kind.value = needsLine ? "unit" : "auto";
		this.showRelevantFields();
		if (needsLine) {
			this.line.focus();
			throw new Error(`choose the line of digits that ${name} is next to`);
		}
		this.name.value = this.line.value = "";
		return kind !== "bar";
	}
}

/**
 * Return a form for each icon, with which to rename or remove the icon. All the steps of a bar share one form.
 * @param {Icon[]} icons
 * @param {(labels: string[], name: string | null) => unknown} rename called with the new name, or null to remove
 */
export function renameForms(icons, rename) {
	const namesByGroup = new Map(icons.map(icon => [icon.group, icon.name]));

	return [...namesByGroup].map(([group, name]) => {
		const labels = icons.filter(icon => icon.group === group).map(({ label }) => label);
		const input = html("input", { type: "text", value: name, "aria-label": `New name for ${name}` });

		return html("form",
			{ class: "row", submit: event => { event.preventDefault(); return rename(labels, input.value); } },
			input, html("button", {}, "Rename"), singleClickButton("Remove", () => rename(labels, null)));
	});
}
