// SPDX-License-Identifier: GPL-2.0-only
// Save the result of the Map view or the Table view as a device-tree overlay, and apply it to a running display.
import { call } from "./connection.js";
import { askToConfirm, button, field, html } from "./dom.js";
import { store } from "./storage.js";

/** The options that both views share. upside_down says whether the LCD panel is mounted upside down. */
export const saveOptions = { upside_down: false };

/**
 * Return the "Mounted upside down" checkbox, which sets saveOptions.upside_down.
 * @param {HTMLElement} saveStatus shows the result of the last save. A change clears it, because it is then outdated.
 */
export function upsideDownField(saveStatus) {
	return html("div", { class: "fields" }, field("Mounted upside down", html("input", {
		type: "checkbox", name: "upside_down", checked: saveOptions.upside_down,
		input: ({ target }) => {
			saveOptions.upside_down = target.checked;
			store("upside_down", target.checked);
			saveStatus.replaceChildren();
		},
	})));
}

/**
 * Make a server call that creates or reconfigures a display, and then ask main.js to open a view of that display.
 * @param {string} callName
 * @param {object} request
 * @param {string} view the view to open, such as "#watch"
 */
export async function attach(callName, request, view) {
	document.body.setAttribute("aria-busy", "true");
	try {
		const { display } = await call(callName, request);

		window.dispatchEvent(new CustomEvent("attached", { detail: { display, view } }));
	} finally {
		document.body.removeAttribute("aria-busy");
	}
}

/**
 * Make a server call that writes the overlay. If the file exists, ask the user before replacing it.
 * @param {string} callName
 * @param {{display: string}} request its display is "" if the user is working without hardware
 * @param {HTMLElement} saveStatus receives the file name, any warnings, and the commands that install the overlay
 */
export async function saveOverlay(callName, request, saveStatus) {
	const { display } = request;
	let result = await call(callName, { ...request, ...saveOptions });

	// result.exists is the path of a file that the server has not replaced.
	if (result.exists) {
		if (!await askToConfirm(`${result.exists} exists. Replace it?`, "Replace"))
			return;
		result = await call(callName, { ...request, ...saveOptions, replace: true });
	}
	saveStatus.replaceChildren(
		html("h3", {}, `Saved as ${result.saved}, ` + (result.verified ? "verified on the glass." : "unverified.")),
		html("ul", { class: "save-warnings", hidden: !result.notes.length },
			...result.notes.map((/** @type {string} */ note) => html("li", {}, note))),
		...result.install.flatMap((/** @type {string[]} */ [text, command]) =>
			[html("p", { class: "install-step" }, `${text}:`), html("code", { tabindex: 0 }, command)]),
		html("div", { class: "row", hidden: !display }, button("Use it now, with no reboot",
			() => attach("board/attach", { display }, "#watch"), "primary")));
	saveStatus.scrollIntoView({ block: "nearest" });
}
