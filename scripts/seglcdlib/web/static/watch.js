// SPDX-License-Identifier: GPL-2.0-only
// The Watch view. It draws each display live, with controls for the display's text, sysfs attributes and LEDs.
// web/watch_view.py is its server side.
//
// A display is a controller chip with its LCD panel. An element is one area of the panel that the controller can
// light, where a backplane (COM) crosses a SEG output. A display is mapped once the wiring of its panel is known.
import { call } from "./connection.js";
import { AlreadyReported, button, find, html, select, showMessage } from "./dom.js";
import { drawMatrix, drawPicture } from "./glass.js";

/**
 * A sysfs attribute.
 * @typedef {object} Setting
 * @property {string} file identifies the attribute to the server, such as "mux" or "linedisp/align"
 * @property {string} name the attribute's name in sysfs
 * @property {string} title
 * @property {string} help
 * @property {string} value
 * @property {string} type the control to use: "choice", "readonly", or the type of an <input>
 * @property {string[][]} choices [value, text] for each item of a "choice"
 */

/**
 * @typedef {{device: string, label: string, text: string, settings: Setting[]}} TextLine a row of digits
 * @typedef {{name: string, level: number, maxLevel: number}} Led an icon or a bar graph
 */

/**
 * @typedef {object} Display
 * @property {string} name the device name, such as "1-0038"
 * @property {string} title
 * @property {string} binding an identifier that changes whenever the driver binds to the device again
 * @property {import("./glass.js").Picture} picture
 * @property {number} outputs the number of SEG outputs
 * @property {number} elementsPerOutput
 * @property {number[]} litElements
 * @property {Setting[]} settings
 * @property {TextLine[]} lines
 * @property {Led[]} leds
 * @property {boolean} isTakenOver whether a test pattern has replaced the display's content
 */

/** The pause between polls, normally and after an error */
const POLL_INTERVAL_MS = 400, RETRY_INTERVAL_MS = 2000;
/** The writable attributes that are always visible. The others are under "Advanced settings". */
const BASIC_SETTINGS = ["enable", "blink"];

/**
 * Return whether a display is mapped, which means that its picture has digits or icons.
 * @param {import("./glass.js").Picture} picture
 */
function isMapped({ lines, indicators }) {
	return lines.length + indicators.length > 0;
}

/**
 * Return a row with a setting's title, sysfs name and help text on the left, and its control on the right.
 * @param {string} title
 * @param {string} sysfsName
 * @param {string} help
 * @param {HTMLElement} control
 */
function settingRow(title, sysfsName, help, control) {
	return html("label", { class: "setting" },
		html("span", {}, title, " ", html("samp", { title: "The name in sysfs" }, sysfsName), html("small", {}, help)),
		control);
}

/** The section of the view for one display */
class DisplayCard {
	/**
	 * Create the controls. update() fills in their values.
	 * @param {Display} display
	 */
	constructor(display) {
		this.name = display.name;
		this.drawing = html("div");
		/**
		 * The controls, under the keys "setting FILE", "text DEVICE" and "led NAME"
		 * @type {Map<string, HTMLInputElement | HTMLSelectElement | HTMLOutputElement>}
		 */
		this.controls = new Map();
		this.takeoverHint = html("div", { class: "callout" },
			html("p", {}, "The display shows a test pattern from another tab or from seglcd map."),
			button("Restore the display", () => call("watch/restore", { display: this.name })));

		const basic = display.settings.filter(({ name }) => BASIC_SETTINGS.includes(name));
		const status = display.settings.filter(({ type }) => type === "readonly");
		const advanced = display.settings.filter(setting => !basic.includes(setting) && !status.includes(setting));

		this.element = html("section", { class: "card columns watch" },
			html("div", {}, html("h2", {}, display.title), this.drawing, this.takeoverHint,
				...(isMapped(display.picture) ? [] : [this.createUnmappedHint()]),
				...display.lines.map(line => this.createLine(line))),
			html("div", {}, html("h3", {}, "Settings"), this.createSettings(basic),
				html("h3", { hidden: !display.leds.length }, "Icons and bars (LEDs)"),
				...display.leds.map(led => this.createLed(led)),
				html("h3", {}, "Status"), this.createSettings(status),
				html("details", {}, html("summary", {}, "Advanced settings"), this.createSettings(advanced))));
	}

	/** Return a note that the display is not mapped, with a button that opens the Map view. */
	createUnmappedHint() {
		const openMap = () => {
			/** @type {HTMLSelectElement} */ (find("#display")).value = this.name;
			location.hash = "#map";
		};

		return html("div", { class: "callout" },
			html("p", {}, "This display is not mapped yet, so it cannot show text. Each square above is one " +
				"element that the chip can light. The columns are SEG outputs, and the rows are backplanes (COMs)."),
			button("Map this display", openMap, "primary"));
	}

	/**
	 * Send a new value to the display.
	 * @param {string} kind "setting", "text" or "led"
	 * @param {string} name the setting's file, the line's device, or the LED's name
	 * @param {string} value
	 */
	write(kind, name, value) {
		return call("watch/change", { display: this.name, kind, name, value });
	}

	/**
	 * Return an event listener that passes a control's value to write(). A checkbox gives "1" or "0".
	 * @param {string} kind
	 * @param {string} name
	 */
	changeListener(kind, name) {
		return (/** @type {{target: HTMLInputElement}} */ { target }) => this.write(kind, name,
			target.type === "checkbox" ? String(Number(target.checked)) : target.value);
	}

	/**
	 * Return the rows for some sysfs attributes.
	 * @param {Setting[]} settings
	 */
	createSettings(settings) {
		return html("div", {}, ...settings.map(({ file, name, title, help, type, choices }) => {
			const change = this.changeListener("setting", file);
			let control;

			if (type === "readonly")
				control = html("output", { "aria-live": "off" });
			else if (type === "choice")
				control = select(choices, { change });
			else
				control = html("input", { type, min: 0, change });
			this.controls.set(`setting ${file}`, control);
			return settingRow(title, name, help, control);
		}));
	}

	/**
	 * Return the text box and the settings for a row of digits.
	 * @param {TextLine} line
	 */
	createLine({ device, label, settings }) {
		const text = html("input", { type: "text", placeholder: "Type the text to show", "aria-label": `Text of ${label}` });

		this.controls.set(`text ${device}`, text);
		return html("div", {}, html("h3", {}, `Text of line “${label}” `, html("samp", {}, `/dev/${device}`)),
			html("form", {
				class: "row",
				submit: event => {
					event.preventDefault();
					return this.write("text", device, text.value);
				},
			}, text, html("button", { class: "primary" }, "Show")),
			html("details", {}, html("summary", {}, "Settings of this line"), this.createSettings(settings)));
	}

	/**
	 * Return the row for an LED: a checkbox for an icon, or a slider for a bar graph.
	 * @param {Led} led
	 */
	createLed({ name, maxLevel }) {
		const isBar = maxLevel > 1;
		const control = html("input", {
			type: isBar ? "range" : "checkbox", max: maxLevel, change: this.changeListener("led", name),
		});
		// The title of "lcd::battery" is "battery".
		const title = name.replace(/.*:/, "");

		this.controls.set(`led ${name}`, control);
		return settingRow(title, name, isBar ? `Levels 0 to ${maxLevel}.` : "", control);
	}

	/**
	 * Show a value in a control. Do not overwrite a value that the user may be editing.
	 * @param {string} key a key of this.controls
	 * @param {string} value
	 */
	setControl(key, value) {
		const control = this.controls.get(key), focused = document.activeElement;

		if (!control)
			return;

		const isBeingEdited = control === focused || control.form?.contains(focused);

		if (control instanceof HTMLInputElement && control.type === "checkbox")
			control.checked = value !== "0";
		else if (!isBeingEdited)
			control.value = value;
	}

	/**
	 * Show the latest state of the display.
	 * @param {Display} display
	 */
	update({ picture, outputs, elementsPerOutput, litElements, settings, lines, leds, isTakenOver }) {
		this.takeoverHint.hidden = !isTakenOver;
		this.drawing.replaceChildren(isMapped(picture) ?
			drawPicture(picture) : drawMatrix(outputs, elementsPerOutput, litElements));
		for (const { file, value } of [...settings, ...lines.flatMap(line => line.settings)])
			this.setControl(`setting ${file}`, value);
		lines.forEach(line => this.setControl(`text ${line.device}`, line.text));
		leds.forEach(led => this.setControl(`led ${led.name}`, String(led.level)));
	}
}

/**
 * Show the Watch view, and keep updating it until the container is removed from the document.
 * @param {HTMLElement} container
 */
export async function showWatch(container) {
	/**
	 * The cards, by Display.binding. A display gets a new card when the driver binds again, for example after a
	 * reboot, because the display may then have different lines, LEDs and settings.
	 * @type {Map<string, DisplayCard>}
	 */
	let cards = new Map();
	let isOpen = false, errorMessage = "";

	while (container.isConnected) {
		try {
			// This call removes any test pattern that the Map view or the Table view has left.
			if (!isOpen)
				await call("watch/open");
			isOpen = true;

			/** @type {Display[]} */
			const displays = (await call("watch/look")).displays;
			const oldCards = cards;

			cards = new Map(displays.map(display =>
				[display.binding, oldCards.get(display.binding) || new DisplayCard(display)]));
			if (String([...cards.keys()]) !== String([...oldCards.keys()]))
				container.replaceChildren(...[...cards.values()].map(card => card.element));
			displays.forEach(display => cards.get(display.binding)?.update(display));
			// Clear the error of the previous poll, but leave any other message.
			if (errorMessage && find("#message").textContent === errorMessage)
				showMessage("");
			errorMessage = "";
		} catch (error) {
			const isConnectionLost = error instanceof AlreadyReported;

			if (!container.isConnected)
				return;
			// If nothing has been drawn yet, let the caller show a placeholder.
			if (isConnectionLost && !cards.size)
				throw error;
			// Dim the drawings, because they are out of date.
			container.querySelectorAll(".glass").forEach(glass => glass.classList.add("stale"));
			errorMessage = /** @type {Error} */ (error).message;
			showMessage(isConnectionLost ? "" : errorMessage);
		}
		await new Promise(resolve => setTimeout(resolve, errorMessage ? RETRY_INTERVAL_MS : POLL_INTERVAL_MS));
	}
}
