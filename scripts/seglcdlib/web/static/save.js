// SPDX-License-Identifier: GPL-2.0-only
// Save the result of the Map view or the Table view as a device-tree overlay.
// After saving, offer a button that runs "seglcd attach", so that the driver uses the overlay without a reboot.
import { call } from "./connection.js";
import { askToConfirm, button, field, html } from "./dom.js";
import { store } from "./storage.js";

/** The options that both views share. upside_down says whether the LCD panel is mounted upside down. */
export const saveOptions = { upside_down: false };

/**
 * Return the "Mounted upside down" checkbox, which sets saveOptions.upside_down.
 * @param {HTMLElement} saveStatus shows the result of the last save. Toggling the checkbox clears that result.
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
 * Ask the server to attach a display, as "seglcd attach" does. Then ask main.js to open a view of that display.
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
 * @param {{display: string}} request request.display is the display's device name, or "" without hardware
 * @param {HTMLElement} saveStatus receives the file name, any warnings, and the commands that install the overlay
 */
export async function saveOverlay(callName, request, saveStatus) {
	const { display } = request;
	let result = await call(callName, { ...request, ...saveOptions });

	// If the output file already exists, the server saves nothing, and returns the file's path in result.exists.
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
