// SPDX-License-Identifier: GPL-2.0-only
// The entry point of the web UI. It loads the list of displays, and switches between displays and between views.
//
// The fragment of the URL selects one of three views:
//   #watch  shows and controls the displays (watch.js)
//   #map    finds out how an LCD panel is wired, by asking the user what is lit (map.js)
//   #table  edits the pin table from the data sheet of an LCD panel (table.js)
// The board is the Linux system that has the displays.
import { ChipFields } from "./chip.js";
import { call, monitorBoard } from "./connection.js";
import { AlreadyReported, button, field, find, html, options, reportErrors, select, showMessage } from "./dom.js";
import { setGeometry } from "./glass.js";
import { showMap } from "./map.js";
import { attach, saveOptions } from "./save.js";
import { restore, store } from "./storage.js";
import { Table } from "./table.js";
import { showWatch } from "./watch.js";

/**
 * The result of the server's "start" call.
 * @typedef {object} Start
 * @property {{name: string, title: string, hasDigits: boolean}[]} displays hasDigits is false before mapping
 * @property {string} problem why the server found no display, or ""
 * @property {boolean} unreachable whether the board is not answering
 * @property {Record<string, string[]>} chips the buses of each supported chip
 * @property {import("./glass.js").Geometry} geometry the shape of a digit
 * @property {import("./chip.js").Chip} chip the chip from the server's command line. Its name may be "".
 * @property {import("./table.js").Sheet | null} table the pin table from the command line
 * @property {import("./settings.js").Options} options the pin table's options from the command line
 * @property {import("./firmware.js").Firmware} firmware --font and its options from the command line
 * @property {boolean} upside_down whether the command line has --upside-down
 */

/**
 * One of the board's buses.
 * @typedef {object} Bus
 * @property {string} kind "i2c", "spi" or "gpio"
 * @property {string} kernelName the kernel's name for the bus, such as "i2c-7"
 * @property {string} name a longer description
 */

/**
 * Add a form that creates a display for a chip on one of the board's buses. Add nothing if the board has no bus.
 * @param {HTMLElement} container
 * @param {Start} start
 */
async function addNewDisplayForm(container, start) {
	/** @type {{buses: Bus[]}} */
	const { buses } = await call("board/buses").catch(() => ({ buses: [] }));
	const target = select([], { name: "target" });
	const listBuses = () => {
		const suitable = buses.filter(bus => bus.kind === chip.value.bus);

		target.replaceChildren(...options([["", "Choose one"],
			...suitable.map(bus => [bus.kernelName, `${bus.kernelName}: ${bus.name}`])]));
	};
	/** @type {ChipFields} */
	const chip = new ChipFields(start.chips, start.chip, listBuses);
	const attachChip = () => {
		if (!target.value)
			throw new Error("choose the bus that the chip is connected to");
		return attach("board/attach-chip", { chip: chip.value, target: target.value }, "#map");
	};

	listBuses();
	if (buses.length)
		container.append(html("h3", {}, "Or create a display for a connected chip, with no reboot"), chip.element,
			html("div", { class: "fields" }, field("Connected to", target)),
			html("div", { class: "buttons" }, button("Attach the chip", attachChip, "primary")));
}

/** Return the placeholder for a view that cannot open until the board answers. */
function waitingCard() {
	return html("section", { class: "card narrow" }, html("h2", {}, "Waiting for the board"),
		html("p", { class: "hint" }, "Check its power and its connection. This view opens when the board answers."));
}

/** @type {(() => unknown) | null} A function to call once, when the board next answers */
let onBoardReturn = null;

monitorBoard(() => {
	const action = onBoardReturn;

	onBoardReturn = null;
	if (action)
		reportErrors(action);
});

reportErrors(async () => {
	const displayPicker = /** @type {HTMLSelectElement} */ (find("#display"));
	/** @type {Start} */
	let start = await call("start");
	// The Table view is created only once, so that it keeps its cells while another view is open.
	const table = new Table(start);

	/** Fill the drop-down list of displays, and select the named display if it exists. */
	function listDisplays(selectedName = displayPicker.value) {
		displayPicker.replaceChildren(...options(start.displays.map(({ name, title }) => [name, title])));
		if (start.displays.some(({ name }) => name === selectedName))
			displayPicker.value = selectedName;
	}

	/**
	 * Fetch the list of displays again, and reopen the current view.
	 * @param {string} [selectedName]
	 */
	async function reload(selectedName) {
		start = await call("start");
		listDisplays(selectedName);
		await showCurrentView();
	}

	/** Return the view to open if the URL does not name one. */
	function defaultView() {
		const hasNoDisplay = !start.displays.length && !start.unreachable;

		if (start.table || start.chip.name || hasNoDisplay)
			return "#table";
		return start.displays.some(display => display.hasDigits) ? "#watch" : "#map";
	}

	/** Show the view that the URL selects, for the selected display. */
	async function showCurrentView() {
		const view = ["#watch", "#map", "#table"].includes(location.hash) ? location.hash : defaultView();
		// With --chip on the command line, the Table view works with that chip and ignores the board's displays.
		const display = view === "#table" && start.chip.name ? "" : displayPicker.value;
		const container = html("div");

		onBoardReturn = null;
		showMessage("");
		store("display", displayPicker.value);
		find("main").replaceChildren(container);
		displayPicker.hidden = view === "#watch" || !display;
		for (const link of document.querySelectorAll("nav a")) {
			if (link.getAttribute("href") === view)
				link.setAttribute("aria-current", "page");
			else
				link.removeAttribute("aria-current");
		}

		try {
			await openView(view, container, display);
		} catch (error) {
			// If a lost connection has left the current view empty, show a placeholder and try again later.
			const isConnectionLost = error instanceof AlreadyReported;
			const isCurrentAndEmpty = container.isConnected && !container.hasChildNodes();

			if (!isConnectionLost || !isCurrentAndEmpty)
				throw error;
			container.append(waitingCard());
			onBoardReturn = reload;
		}
	}

	/**
	 * Build a view inside a container.
	 * @param {string} view
	 * @param {HTMLElement} container
	 * @param {string} display the name of the display, or "" if there is none
	 */
	function openView(view, container, display) {
		if (view === "#table")
			return table.show(container, display);
		if (display)
			return view === "#map" ? showMap(container, display) : showWatch(container);

		const card = container.appendChild(html("section", { class: "card narrow" },
			html("h2", {}, "This needs a display"), html("p", { class: "hint sentence" }, start.problem),
			button("Look again", () => reload())));

		return start.unreachable ? undefined : addNewDisplayForm(card, start);
	}

	setGeometry(start.geometry);
	saveOptions.upside_down = restore("upside_down", start.upside_down);
	listDisplays(restore("display", ""));
	window.addEventListener("hashchange", () => reportErrors(showCurrentView));
	// attach() in save.js sends this event after it has created or reconfigured a display.
	window.addEventListener("attached", event => {
		const { display, view } = /** @type {CustomEvent} */ (event).detail;

		history.replaceState(null, "", view);
		reportErrors(() => reload(display));
	});
	displayPicker.addEventListener("change", () => reportErrors(showCurrentView));
	await showCurrentView();
});
