// SPDX-License-Identifier: GPL-2.0-only
// The page's frame: its three uses, and the display that they work on.
import { attempt, button, find, html, say } from "./dom.js";
import { useGeometry } from "./glass.js";
import { map } from "./map.js";
import { call, mounting } from "./server.js";
import { Table } from "./table.js";
import { watch } from "./watch.js";

/** @typedef {{name: string, title: string, bare: boolean}} Display */

attempt(async () => {
	const picker = /** @type {HTMLSelectElement} */ (find("#display"));
	let start = await call("start");
	const table = new Table(start);
	/** @type {Display[]} */
	let displays = [];

	function listDisplays() {
		displays = start.displays;
		picker.replaceChildren(...displays.map(
			({ name, title }) => html("option", { value: name }, title)));
	}

	async function lookAgain() {
		start = await call("start");
		listDisplays();
		await show();
	}

	function firstUse() {
		if (start.table || start.chip || !displays.length)
			return "#table";
		return displays.every(display => display.bare) ? "#map" : "#watch";
	}

	function show() {
		const use = ["#watch", "#map", "#table"].includes(location.hash) ? location.hash : firstUse();
		// A chip on the command line is the one to describe, whatever board there is.
		const display = use === "#table" && start.chip ? "" : picker.value;
		const place = html("div");

		say("");
		find("main").replaceChildren(place);
		picker.hidden = use === "#watch" || !display;
		for (const link of document.querySelectorAll("nav a")) {
			if (link.getAttribute("href") === use)
				link.setAttribute("aria-current", "page");
			else
				link.removeAttribute("aria-current");
		}

		if (use === "#table")
			return table.show(place, display);
		if (display)
			return use === "#map" ? map(place, display) : watch(place);
		return place.append(html("section", { class: "card narrow" },
			html("h2", {}, "This needs a display"), html("p", { class: "hint" }, start.trouble),
			button("Look again", lookAgain, "primary")));
	}

	useGeometry(start.geometry);
	mounting.upside_down = start.upside_down;
	listDisplays();
	window.addEventListener("hashchange", () => attempt(show));
	picker.addEventListener("change", () => attempt(show));
	await show();
});
