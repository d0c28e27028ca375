// SPDX-License-Identifier: GPL-2.0-only
// Save an overlay, and attach it.
import { call } from "./connection.js";
import { button, confirmed, field, html } from "./dom.js";
import { store } from "./storage.js";

/** Whether to save the overlay for a glass that is mounted upside down. */
export const mounting = { upside_down: false };

/**
 * The checkbox for that, to stand beside a Save button.
 * @param {HTMLElement} saved what Save has said, which a change makes untrue
 */
export function mountingField(saved) {
	return html("div", { class: "fields" }, field("Mounted upside down", html("input", {
		type: "checkbox", name: "upside_down", checked: mounting.upside_down,
		input: ({ target }) => {
			mounting.upside_down = target.checked;
			store("upside_down", target.checked);
			saved.replaceChildren();
		},
	})));
}

/**
 * Attach a glass or a bare chip, then reinitialise the web UI for that display.
 * @param {string} name
 * @param {object} request
 * @param {string} view
 */
export async function attach(name, request, view) {
	document.body.setAttribute("aria-busy", "true");
	try {
		const { display } = await call(name, request);

		window.dispatchEvent(new CustomEvent("attached", { detail: { display, view } }));
	} finally {
		document.body.removeAttribute("aria-busy");
	}
}

/**
 * Write the overlay, asking first if the file exists. Say what comes next.
 * @param {string} name
 * @param {{display: string}} request
 * @param {HTMLElement} place
 */
export async function save(name, request, place) {
	const { display } = request;
	let result = await call(name, { ...request, ...mounting });

	if (result.exists) {
		if (!await confirmed(`${result.exists} exists. Replace it?`, "Replace"))
			return;
		result = await call(name, { ...request, ...mounting, replace: true });
	}
	place.replaceChildren(
		html("h3", {}, `Saved as ${result.saved}, ` + (result.verified ? "verified on the glass." : "unverified.")),
		html("ul", { class: "warnings", hidden: !result.notes.length },
			...result.notes.map((/** @type {string} */ note) => html("li", {}, note))),
		...result.install.flatMap((/** @type {string[]} */ [text, command]) =>
			[html("p", { class: "step" }, `${text}:`), html("code", { tabindex: 0 }, command)]),
		html("div", { class: "row", hidden: !display }, button("Use it now, with no reboot",
			() => attach("board/attach", { display }, "#watch"), "primary")));
	place.scrollIntoView({ block: "nearest" });
}
