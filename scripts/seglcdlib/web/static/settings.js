// SPDX-License-Identifier: GPL-2.0-only
// Table's settings: the chip and the wiring, with the rarely needed ones folded away.
import { ChipFields } from "./chip.js";
import { button, choice, field, html } from "./dom.js";
import { mounting, mountingField } from "./server.js";

/** @typedef {Record<string, string | boolean>} Options the table options of seglcd overlay */

/** The label and the help of each option. The server's messages quote the labels. */
const OPTIONS = {
	wiring: ["Pins to SEG outputs", "How the glass is wired to the chip. For example, 5-14=0-9 connects " +
		"pins 5 to 14 to outputs 0 to 9. Not needed if the SEG column is filled in."],
	lines: ["Digits in each line", "For example, 4,2. Write 4:rtl for a line that counts from the right"],
	colon: ["Colon after digit", "For example, 2"],
	points: ["Decimal points", "Where DP2 is"],
	coms: ["COM order", "For example, 3,2,1,0"],
	strokes: ["Segment letters", "The table's names for a to g"],
	right_to_left: ["Digits count from the right"],
	partial: ["Some digits lack segments"],
	icons: ["Segment-like names are icons"],
};
const POINTS = [["", "Detect"], ["after", "After digit 2"], ["before", "Before digit 2"]];

export class Settings {
	/**
	 * @param {Record<string, string[]>} chips the buses of each
	 * @param {{chip: import("./chip.js").Chip, options: Options}} start
	 * @param {() => unknown} changed
	 */
	constructor(chips, { chip, options }, changed) {
		this.changed = changed;
		this.chip = new ChipFields(chips, chip, changed);
		/** @type {Record<string, HTMLInputElement | HTMLSelectElement>} */
		this.controls = {};

		const [wiring, ...others] = Object.entries(OPTIONS).map(([name, [label, help]]) => {
			const element = field(label, this.addControl(name, help ? "text" : "checkbox"));

			element.append(help ? html("small", {}, help) : "");
			return element;
		});

		this.connection = html("div", { class: "fields" }, this.chip.busField, this.chip.addressField);
		this.mounting = html("div", { input: changed });
		this.folded = html("details", {}, html("summary", {}, "More settings"), this.connection,
			html("div", { class: "fields" }, ...others), this.mounting);
		this.element = html("div", {}, this.chip.element, html("div", { class: "fields wide" }, wiring));
		this.options = options;
	}

	/**
	 * @param {string} name
	 * @param {string} type
	 */
	addControl(name, type) {
		this.controls[name] = name === "points" ? choice(POINTS, { name, change: this.changed }) :
			html("input", { type, name, input: this.changed });
		return this.controls[name];
	}

	/** @returns {Options} */
	get options() {
		return Object.fromEntries(Object.entries(this.controls).map(([name, control]) =>
			[name, isCheckbox(control) ? control.checked : control.value]));
	}

	set options(options) {
		for (const [name, control] of Object.entries(this.controls)) {
			if (isCheckbox(control))
				control.checked = Boolean(options[name]);
			else
				control.value = String(options[name]);
		}
	}

	/**
	 * Return a button that leads to the first folded setting that a message names, if there is one.
	 * @param {string} message
	 */
	linkFor(message) {
		const label = [...this.folded.querySelectorAll("label")].find(
			each => message.includes(`“${each.children[0].textContent}”`));

		return label ? button("Show the setting", () => { this.folded.open = true; label.focus(); }) : "";
	}

	/**
	 * Show the fields that apply. A setting that is in use is not left folded away.
	 * @param {string} display a display brings its own chip
	 * @param {HTMLElement} saved what Save has said
	 */
	show(display, saved) {
		const rare = { ...this.options, ...mounting, wiring: "", address: this.chip.value.address };

		this.chip.element.hidden = this.connection.hidden = Boolean(display);
		this.mounting.replaceChildren(mountingField(saved));
		this.folded.open = Object.values(rare).some(Boolean);
	}
}

/**
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @returns {control is HTMLInputElement & {type: "checkbox"}}
 */
function isCheckbox(control) {
	return control.type === "checkbox";
}
