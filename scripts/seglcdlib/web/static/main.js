// SPDX-License-Identifier: GPL-2.0-only
// Start the web UI, and switch between its three views and between displays.
import { ChipFields } from "./chip.js";
import { call, monitor } from "./connection.js";
import { attempt, button, choice, field, find, html, options, Reported, say } from "./dom.js";
import { useGeometry } from "./glass.js";
import { map } from "./map.js";
import { attach, mounting } from "./server.js";
import { restore, store } from "./storage.js";
import { Table } from "./table.js";
import { watch } from "./watch.js";

/**
 * @typedef {{name: string, title: string, bare: boolean}} Display
 * @typedef {{kind: string, number: string, name: string}} Bus
 */

/**
 * A form that attaches a bare chip, if the board has any bus.
 * @param {HTMLElement} place
 * @param {import("./table.js").Start} start
 */
async function offerBareChip(place, start) {
	/** @type {{buses: Bus[]}} */
	const { buses } = await call("board/buses").catch(() => ({ buses: [] }));
	const target = choice([], { name: "target" });
	const listBuses = () => target.replaceChildren(...options([["", "Choose one"],
		...buses.filter(bus => bus.kind === chip.value.bus).map(bus => [bus.number, `${bus.number}: ${bus.name}`])]));
	/** @type {ChipFields} */
	const chip = new ChipFields(start.chips, start.chip, listBuses);

	listBuses();
	if (buses.length)
		place.append(html("h3", {}, "Or start from a bare chip, with no reboot"), chip.element,
			html("div", { class: "fields" }, field("Where it is wired to", target)),
			html("div", { class: "buttons" }, button("Attach the chip", () => {
				if (!target.value)
					throw new Error("choose where the chip is wired to");
				return attach("board/bare", { chip: chip.value, target: target.value }, "#map");
			}, "primary")));
}

function waitingCard() {
	return html("section", { class: "card narrow" }, html("h2", {}, "Waiting for the board"),
		html("p", { class: "hint" }, "Check its power and its connection. This view opens when the board answers."));
}

/** @type {(() => unknown) | null} What to do when the board answers again */
let resume = null;

monitor(() => {
	const action = resume;

	resume = null;
	if (action)
		attempt(action);
});

attempt(async () => {
	const picker = /** @type {HTMLSelectElement} */ (find("#display"));
	let start = await call("start");
	const table = new Table(start);
	/** @type {Display[]} */
	let displays = [];

	function listDisplays(chosen = picker.value) {
		displays = start.displays;
		picker.replaceChildren(...options(displays.map(({ name, title }) => [name, title])));
		if (displays.some(({ name }) => name === chosen))
			picker.value = chosen;
	}

	/** @param {string} [chosen] */
	async function lookAgain(chosen) {
		start = await call("start");
		listDisplays(chosen);
		await show();
	}

	function firstView() {
		if (start.table || start.chip.name || !(displays.length || start.unreachable))
			return "#table";
		return displays.every(display => display.bare) ? "#map" : "#watch";
	}

	async function show() {
		const view = ["#watch", "#map", "#table"].includes(location.hash) ? location.hash : firstView();
		// A chip on the command line is the one to describe, whatever board there is.
		const display = view === "#table" && start.chip.name ? "" : picker.value;
		const place = html("div");

		resume = null;
		say("");
		store("display", picker.value);
		find("main").replaceChildren(place);
		picker.hidden = view === "#watch" || !display;
		for (const link of document.querySelectorAll("nav a")) {
			if (link.getAttribute("href") === view)
				link.setAttribute("aria-current", "page");
			else
				link.removeAttribute("aria-current");
		}

		try {
			await open(view, place, display);
		} catch (error) {
			if (!(error instanceof Reported) || !place.isConnected || place.hasChildNodes())
				throw error;
			place.append(waitingCard());
			resume = lookAgain;
		}
	}

	/**
	 * @param {string} view
	 * @param {HTMLElement} place
	 * @param {string} display
	 */
	function open(view, place, display) {
		if (view === "#table")
			return table.show(place, display);
		if (display)
			return view === "#map" ? map(place, display) : watch(place);

		const card = place.appendChild(html("section", { class: "card narrow" },
			html("h2", {}, "This needs a display"), html("p", { class: "hint sentence" }, start.trouble),
			button("Look again", () => lookAgain())));

		return start.unreachable ? undefined : offerBareChip(card, start);
	}

	useGeometry(start.geometry);
	mounting.upside_down = restore("upside_down", start.upside_down);
	listDisplays(restore("display", ""));
	window.addEventListener("hashchange", () => attempt(show));
	window.addEventListener("attached", event => {
		const { display, view } = /** @type {CustomEvent} */ (event).detail;

		history.replaceState(null, "", view);
		attempt(() => lookAgain(display));
	});
	picker.addEventListener("change", () => attempt(show));
	await show();
});
