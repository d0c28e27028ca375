// SPDX-License-Identifier: GPL-2.0-only
// The controls with which the user selects the parts that are lit on an LCD panel, in the Map view (map.js).
//
// A part is a segment, decimal point, colon, sign, fixed ".5" or icon. A label such as "1a" or "icon:bell"
// identifies a part. The user clicks the parts of digits in a drawing, and each icon has a toggle button.
import { html, oneTabStop } from "./dom.js";
import { draw, legend } from "./glass.js";

/**
 * Return the DOM elements of the drawing, its legend, and the icon buttons.
 * @param {object} question
 * @param {string} question.kind the type of the question
 * @param {import("./glass.js").Line[]} question.lines the rows of digits to draw
 * @param {string[]} question.identified the labels of the parts whose wiring is already known
 * @param {import("./icons.js").Icon[]} icons
 * @param {Set<string>} selected the labels of the selected parts. Each click updates this set.
 */
export function partSelector({ kind, lines, identified }, icons, selected) {
	/** @param {string} part */
	const toggle = part => {
		if (selected.has(part))
			selected.delete(part);
		else
			selected.add(part);
	};
	const iconButtons = icons.map(({ label, caption }) => html("button", {
		type: "button", "data-icon": label, "aria-pressed": String(selected.has(label)),
		click: ({ target }) => {
			toggle(label);
			target.setAttribute("aria-pressed", String(selected.has(label)));
		},
	}, caption));
	const iconRow = oneTabStop(html("div", { class: "row" }, ...iconButtons), "button");

	// The question "which_units" is only about printed units such as °C, which have icon buttons.
	if (kind === "which_units" || !lines.length)
		return [iconRow];

	/** @param {string} part */
	const classOf = part => {
		if (selected.has(part))
			return "lit";
		return identified.includes(part) ? "known" : "";
	};
	const colourLegend = legend({ lit: "Selected as lit", unlit: "Not lit", known: "Not lit, already identified" });

	colourLegend.append("The button under a digit selects all its segments.");
	return [draw(lines, { classOf, onToggle: toggle }), colourLegend, iconRow];
}
