// SPDX-License-Identifier: GPL-2.0-only
// Calls to seglcd web. The token is part of the page's own address.
import { confirmed, field, html, say } from "./dom.js";

/** Calls go one after the other, so that no reply overtakes another. */
let last = Promise.resolve();

/**
 * @param {string} name
 * @param {object} request
 */
async function send(name, request) {
	const reply = await fetch(name, { method: "POST", body: JSON.stringify(request) })
		.catch(() => { throw new Error("seglcd web does not answer. Is it still running?"); });
	const result = await reply.json();

	if (!reply.ok)
		throw new Error(result.error);
	return result;
}

/**
 * @param {string} name
 * @param {object} [request]
 * @returns {Promise<any>}
 */
export function call(name, request = {}) {
	const result = last.then(() => send(name, request));

	last = result.catch(() => undefined);
	return result;
}

/** Whether the overlay is to be saved for a glass that is mounted the other way up. */
export const mounting = { upside_down: false };

/** The checkbox for that, to stand beside a Save button. */
export function mountingField() {
	return html("div", { class: "fields" }, field("Mounted upside down", html("input", {
		type: "checkbox", name: "upside_down", checked: mounting.upside_down,
		input: ({ target }) => { mounting.upside_down = target.checked; },
	})));
}

/**
 * Write the overlay, asking first if the file exists. Say what comes next.
 * @param {string} name
 * @param {object} request
 * @param {HTMLElement} place
 */
export async function save(name, request, place) {
	let result = await call(name, { ...request, ...mounting });

	if (result.exists) {
		if (!await confirmed(`${result.exists} exists. Replace it?`, "Replace"))
			return;
		result = await call(name, { ...request, ...mounting, replace: true });
	}
	say("");
	place.replaceChildren(
		html("h3", {}, `Saved as ${result.saved}. Now, on the board:`),
		html("code", { tabindex: 0 }, result.install),
		html("ul", {}, ...result.notes.map(
			(/** @type {string} */ note) => html("li", {}, note))));
	place.scrollIntoView({ block: "nearest" });
}
