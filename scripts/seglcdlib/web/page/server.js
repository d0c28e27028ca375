// SPDX-License-Identifier: GPL-2.0-only
// Calls to seglcd web. The token is part of the page's own address.
import { button, confirmed, field, find, html } from "./dom.js";
import { store } from "./storage.js";

/** A call that takes longer than this is not to look like a live board. */
const SLOW_MS = 3500;

/** Calls go one after the other, so that no reply overtakes another. */
let last = Promise.resolve();

/** @param {boolean} waiting */
function showWaiting(waiting) {
	find("#waiting").hidden = !waiting;
	document.body.classList.toggle("waiting", waiting);
}

/**
 * @param {string} name
 * @param {object} request
 */
async function send(name, request) {
	const timer = setTimeout(() => showWaiting(!name.startsWith("board/")), SLOW_MS);
	const reply = await fetch(name, { method: "POST", body: JSON.stringify(request) })
		.catch(() => { throw new Error("seglcd web does not answer. Is it still running?"); })
		.finally(() => { clearTimeout(timer); showWaiting(false); });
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
 * Attach a glass or a bare chip, then start the page afresh for that display.
 * @param {string} name
 * @param {object} request
 * @param {string} use
 */
export async function attach(name, request, use) {
	document.body.setAttribute("aria-busy", "true");
	try {
		const { display } = await call(name, request);

		window.dispatchEvent(new CustomEvent("attached", { detail: { display, use } }));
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
		html("h3", {}, `Saved as ${result.saved}, ` + (result.proved ? "proved on the glass." : "unproved.")),
		html("ul", { class: "warnings", hidden: !result.notes.length },
			...result.notes.map((/** @type {string} */ note) => html("li", {}, note))),
		...result.install.flatMap((/** @type {string[]} */ [text, command]) =>
			[html("p", { class: "step" }, `${text}:`), html("code", { tabindex: 0 }, command)]),
		html("div", { class: "row", hidden: !display }, button("Use it now, with no reboot",
			() => attach("board/attach", { display }, "#watch"), "primary")));
	place.scrollIntoView({ block: "nearest" });
}
