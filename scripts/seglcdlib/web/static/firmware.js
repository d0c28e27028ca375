// SPDX-License-Identifier: GPL-2.0-only
// The "Start from firmware" section of the Table view (table.js). Its fields take the font and the digit addresses
// from firmware that already drives the display. The server builds a pin table from them (table/firmware.py).
import { button, field, html } from "./dom.js";
import { restore, store } from "./storage.js";

/**
 * The values of the fields. The keys are options of the command "seglcd overlay".
 * @typedef {{font: string, digit_addresses: string, backplanes: string, lsb_first: boolean}} Firmware
 */

export class FirmwareFields {
	/**
	 * Create the fields. The caller adds this.element to the document.
	 * @param {Firmware} initialValue
	 * @param {(firmware: Firmware) => Promise<string[]>} fillGrid fills the grid, and returns notes for the user
	 */
	constructor(initialValue, fillGrid) {
		const value = restore("firmware", initialValue);
		const notes = html("ul", { class: "hint", "aria-live": "polite" });
		/**
		 * Return a labelled field. The server's messages quote the titles, so web/grid.py has a copy of them.
		 * @param {keyof Firmware} name
		 * @param {string} title
		 * @param {string} [help] a field without help text is a checkbox
		 */
		const makeField = (name, title, help) => {
			const property = help ? "value" : "checked";
			/** @type {any} */
			const control = name === "font" ? html("textarea", { name, rows: 3 }) :
				html("input", { name, type: help ? "text" : "checkbox" });
			const element = field(title, control);

			control[property] = value[name];
			control.addEventListener("input", () => store("firmware", Object.assign(value, { [name]: control[property] })));
			if (help)
				element.append(html("small", {}, help));
			return element;
		};

		this.element = html("details", {}, html("summary", {}, "Start from firmware"),
			html("p", { class: "hint" }, "If you have code that drives the display, you need no pin table. " +
				"Check that the right chip is selected, and copy these values from the code."),
			html("div", { class: "fields wide" },
				makeField("font", "Font", "The bytes that the code sends for the numerals 0 to 9. You can paste a C array")),
			html("div", { class: "fields" },
				makeField("digit_addresses", "Digit addresses", "The RAM address of each digit from the left, such as 6,4,2,0"),
				makeField("backplanes", "Backplanes", "1 for a static glass. Default: the most that the chip has"),
				makeField("lsb_first", "Bit 0 is sent first")),
			html("div", { class: "row" }, button("Fill the grid", async () => {
				notes.replaceChildren();
				notes.append(...(await fillGrid(value)).map(text => html("li", {}, text)));
			})), notes);
		this.element.open = Boolean(value.font);
	}
}
