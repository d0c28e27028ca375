// SPDX-License-Identifier: GPL-2.0-only
// The settings of the Table view (table.js), which edits the pin table from the data sheet of a glass (an LCD panel).
// They select the controller chip, and say how the table is to be read. Rare settings are under "More settings".
import { ChipFields } from "./chip.js";
import { button, field, html, select } from "./dom.js";
import { saveOptions, upsideDownField } from "./save.js";

/** @typedef {Record<string, string | boolean>} Options the value of each option in OPTION_TEXTS */

/**
 * [title, help text] for each option. The keys are the options of the command "seglcd overlay". An option without
 * help text is a checkbox. The server's messages quote these titles, so web/grid.py has a copy of them.
 */
const OPTION_TEXTS = {
	wiring: ["Pins to SEG outputs", "How the glass is wired to the chip. For example, 5-14=0-9 connects " +
		"pins 5 to 14 to outputs 0 to 9. Not needed if the SEG column is filled in."],
	lines: ["Digits in each line", "For example, 4,2. Write 4:rtl for a line that is numbered from the right"],
	colon: ["Colon after digit", "For example, 2"],
	points: ["Decimal points", "Where the table's DP2 is on the glass"],
	coms: ["COM order", "The chip's COM for each column, such as 3,2,1,0"],
	strokes: ["Segment letters", "The table's names for segments a to g"],
	right_to_left: ["Digits count from the right"],
	partial: ["Some digits lack segments"],
	icons: ["Segment-like names are icons"],
};
/** [value, text] for each choice of the option "points" */
const DECIMAL_POINT_CHOICES = [["", "Detect"], ["after", "After digit 2"], ["before", "Before digit 2"]];

/** The settings. The caller adds both `element` and `moreSettings` to the document. */
export class Settings {
	/**
	 * @param {Record<string, string[]>} busesByChip the supported buses, by chip name
	 * @param {{chip: import("./chip.js").Chip, options: Options}} initialValues
	 * @param {() => unknown} onChange called when the user changes any setting
	 */
	constructor(busesByChip, { chip, options }, onChange) {
		this.onChange = onChange;
		this.chip = new ChipFields(busesByChip, chip, onChange);
		/** @type {Record<string, HTMLInputElement | HTMLSelectElement>} The control of each option */
		this.controls = {};

		const [wiringField, ...otherFields] = Object.entries(OPTION_TEXTS).map(([name, [title, help]]) => {
			const element = field(title, this.addControl(name, help ? "text" : "checkbox"));

			if (help)
				element.append(html("small", {}, help));
			return element;
		});

		// This moves the bus and the address out of this.chip.element, and into "More settings".
		this.busFields = html("div", { class: "fields" }, this.chip.busField, this.chip.addressField);
		// show() puts the "Mounted upside down" checkbox into this container.
		this.upsideDownContainer = html("div", { input: onChange });
		this.moreSettings = html("details", {}, html("summary", {}, "More settings"), this.busFields,
			html("div", { class: "fields" }, ...otherFields), this.upsideDownContainer);
		this.element = html("div", {}, this.chip.element, html("div", { class: "fields wide" }, wiringField));
		this.options = options;
	}

	/**
	 * Create the control for an option, and return it.
	 * @param {string} name
	 * @param {string} type the type of the <input>. The option "points" is a drop-down list instead.
	 */
	addControl(name, type) {
		this.controls[name] = name === "points" ? select(DECIMAL_POINT_CHOICES, { name, change: this.onChange }) :
			html("input", { type, name, input: this.onChange });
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
	 * If a message quotes the title of a setting under "More settings", return a button that reveals the setting.
	 * Otherwise return "".
	 * @param {string} message
	 */
	buttonForSettingIn(message) {
		const quotedField = [...this.moreSettings.querySelectorAll("label")].find(
			label => message.includes(`“${label.children[0].textContent}”`));

		if (!quotedField)
			return "";
		return button("Show the setting", () => { this.moreSettings.open = true; quotedField.focus(); });
	}

	/**
	 * Show the fields that apply. Expand "More settings" if any setting in that section has a value.
	 * @param {string} display the name of a running display, or "". A running display determines the chip, so the
	 *	chip's fields are then hidden.
	 * @param {HTMLElement} saveStatus shows the result of the last save
	 */
	show(display, saveStatus) {
		const hasRareOption = Object.entries(this.options).some(([name, value]) => name !== "wiring" && value);

		this.chip.element.hidden = this.busFields.hidden = Boolean(display);
		this.upsideDownContainer.replaceChildren(upsideDownField(saveStatus));
		this.moreSettings.open = hasRareOption || saveOptions.upside_down || Boolean(this.chip.value.address);
	}
}

/**
 * @param {HTMLInputElement | HTMLSelectElement} control
 * @returns {control is HTMLInputElement & {type: "checkbox"}}
 */
function isCheckbox(control) {
	return control.type === "checkbox";
}
