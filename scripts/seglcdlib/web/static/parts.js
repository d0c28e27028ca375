// SPDX-License-Identifier: GPL-2.0-only
// Let the user mark what is lit: the parts of the digits in a drawing, and the icons as buttons.
import { html, oneTabStop } from "./dom.js";
import { draw, legend } from "./glass.js";

/**
 * @param {{kind: string, lines: import("./glass.js").Line[], known: string[]}} view
 * @param {import("./icons.js").Icon[]} icons
 * @param {Set<string>} marked the labels of the marked parts, which each click updates
 */
export function markParts({ kind, lines, known }, icons, marked) {
	/** @param {string} part */
	const toggle = part => marked.delete(part) || marked.add(part);

	const buttons = oneTabStop(html("div", { class: "row" }, ...icons.map(({ label, caption }) => html("button", {
		type: "button", "data-icon": label, "aria-pressed": String(marked.has(label)),
		click: ({ target }) => {
			toggle(label);
			target.setAttribute("aria-pressed", String(marked.has(label)));
		},
	}, caption))), "button");

	if (kind === "piece" || !lines.length)
		return [buttons];

	const key = legend({ ink: "Marked as lit", ghost: "Not lit", known: "Not lit, already identified" });

	key.append("The button under a digit marks all its segments.");
	return [draw(lines, { toggle, style: part => marked.has(part) ? "lit" : known.includes(part) ? "known" : "" }),
		key, buttons];
}
