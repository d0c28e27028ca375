// SPDX-License-Identifier: GPL-2.0-only
// Map's forms to add, rename and remove icons. Here, units and the steps of a bar are icons too.
import { button, choice, field, html } from "./dom.js";

/**
 * @typedef {object} Icon
 * @property {string} label identifies the icon to the server
 * @property {string} caption
 * @property {string} name
 * @property {string} group the same for all steps of a bar
 * @typedef {{name: string, kind: string, line: number, steps: number}} NewIcon
 */

const KINDS = [["auto", "Detect from the name"], ["icon", "An icon"], ["unit", "A unit, such as °C"],
	["bar", "A bar with steps"]];

export class IconForm {
	/**
	 * @param {import("./glass.js").Line[]} lines
	 * @param {(icon: NewIcon) => Promise<Icon[]>} add resolves to no icons if a unit's line must be chosen first
	 */
	constructor(lines, add) {
		this.lines = lines;
		this.add = add;
		this.name = html("input", { type: "text", name: "icon", autocapitalize: "none", autocomplete: "off" });
		this.kind = choice(KINDS.filter(([kind]) => kind !== "unit" || lines.length),
			{ name: "kind", change: () => this.showFields() });
		this.line = choice([["", "Choose a line"], ...lines.map(({ first }, at) => [String(first), `Line ${at + 1}`])],
			{ name: "line" });
		this.steps = html("input", { type: "number", name: "steps", min: 2, max: 256, value: 4 });
		this.lineField = field("Next to", this.line);
		this.stepsField = field("Steps", this.steps);
		this.element = html("form", {
			class: "fields add-icon", submit: event => { event.preventDefault(); return this.submit(); },
		}, field("Name of a new icon or unit", this.name), field("Kind", this.kind), this.lineField, this.stepsField,
		html("button", {}, "Add"));
		this.showFields();
	}

	showFields() {
		this.lineField.hidden = this.kind.value !== "unit" || this.lines.length < 2;
		this.stepsField.hidden = this.kind.value !== "bar";
	}

	/** Add what has been typed. Resolves to false if the user must still choose a line, or mark a bar's steps. */
	async submit() {
		const name = this.name.value.trim(), kind = this.kind.value;

		if (!name)
			return true;

		const icons = await this.add({ name, kind, line: Number(this.line.value), steps: Number(this.steps.value) });

		this.kind.value = icons.length ? "auto" : "unit";
		this.showFields();
		if (!icons.length) {
			this.line.focus();
			throw new Error(`choose the line of digits that ${name} is next to`);
		}
		this.name.value = this.line.value = "";
		return kind !== "bar";
	}
}

/**
 * Return a form for each icon, with which to rename or remove it.
 * @param {Icon[]} icons
 * @param {(labels: string[], name: string | null) => unknown} rename null removes the icon
 */
export function renameForms(icons, rename) {
	return [...new Map(icons.map(icon => [icon.group, icon.name]))].map(([group, name]) => {
		const labels = icons.filter(icon => icon.group === group).map(({ label }) => label);
		const input = html("input", { type: "text", value: name, "aria-label": `New name for ${name}` });

		return html("form", {
			class: "row", submit: event => { event.preventDefault(); return rename(labels, input.value); },
		}, input, html("button", {}, "Rename"), button("Remove", event => event.detail < 2 && rename(labels, null)));
	});
}
