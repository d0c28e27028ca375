// SPDX-License-Identifier: GPL-2.0-only
// Watch: each display drawn live, with its text, settings and LEDs.
import { call } from "./connection.js";
import { button, choice, find, html, Reported, say } from "./dom.js";
import { drawMatrix, drawPicture } from "./glass.js";

/**
 * @typedef {{file: string, name: string, title: string, help: string, value: string, kind: string,
 *	choices: string[][]}} Setting
 * @typedef {{device: string, label: string, text: string, settings: Setting[]}} TextLine
 * @typedef {{name: string, level: number, most: number}} Led
 * @typedef {{name: string, title: string, binding: string, picture: import("./glass.js").Picture,
 *	outputs: number, elementsPerOutput: number, elements: number[], settings: Setting[],
 *	lines: TextLine[], leds: Led[], borrowed: boolean}} Display
 */

const POLL_MS = 400;
/** The settings that are not folded away */
const BASIC = ["enable", "blink"];

/** @param {import("./glass.js").Picture} picture */
function isMapped({ lines, words }) {
	return lines.length + words.length > 0;
}

/**
 * A control beside its title, its name in sysfs, and its help.
 * @param {string} title
 * @param {string} sysfsName
 * @param {string} help
 * @param {HTMLElement} control
 */
function settingRow(title, sysfsName, help, control) {
	return html("label", { class: "setting" },
		html("span", {}, title, " ", html("samp", { title: "Its name in sysfs" }, sysfsName), html("small", {}, help)),
		control);
}

class Card {
	/** @param {Display} display */
	constructor(display) {
		this.name = display.name;
		this.glass = html("div");
		/** @type {Map<string, HTMLInputElement | HTMLSelectElement | HTMLOutputElement>} */
		this.controls = new Map();
		this.borrowed = html("div", { class: "callout" },
			html("p", {}, "The display shows a test pattern from another tab or from seglcd map."),
			button("Restore the display", () => call("watch/restore", { display: this.name })));

		const basic = display.settings.filter(({ name }) => BASIC.includes(name));
		const status = display.settings.filter(({ kind }) => kind === "fixed");
		const advanced = display.settings.filter(each => ![...basic, ...status].includes(each));

		this.element = html("section", { class: "card columns watch" },
			html("div", {}, html("h2", {}, display.title), this.glass, this.borrowed,
				...isMapped(display.picture) ? [] : [this.pointerToMap()],
				...display.lines.map(line => this.line(line))),
			html("div", {}, html("h3", {}, "Settings"), this.settings(basic),
				html("h3", { hidden: !display.leds.length }, "Icons and bars (LEDs)"),
				...display.leds.map(led => this.led(led)),
				html("h3", {}, "Status"), this.settings(status),
				html("details", {}, html("summary", {}, "Advanced settings"), this.settings(advanced))));
	}

	pointerToMap() {
		const openMap = () => {
			/** @type {HTMLSelectElement} */ (find("#display")).value = this.name;
			location.hash = "#map";
		};

		return html("div", { class: "callout" },
			html("p", {}, "This display is not mapped yet, so it cannot show text. " +
				"Each square above is one element: a SEG output (column) on a COM line (row)."),
			button("Map this display", openMap, "primary"));
	}

	/**
	 * @param {string} kind
	 * @param {string} name
	 * @param {string} value
	 */
	change(kind, name, value) {
		return call("watch/change", { display: this.name, kind, name, value });
	}

	/**
	 * A handler that writes a control's value.
	 * @param {string} kind
	 * @param {string} name
	 */
	writes(kind, name) {
		return (/** @type {{target: HTMLInputElement}} */ { target }) => this.change(kind, name,
			target.type === "checkbox" ? String(Number(target.checked)) : target.value);
	}

	/** @param {Setting[]} settings */
	settings(settings) {
		return html("div", {}, ...settings.map(({ file, name, title, help, kind, choices }) => {
			const change = this.writes("setting", file);
			const control = kind === "fixed" ? html("output", { "aria-live": "off" }) :
				kind === "choice" ? choice(choices, { change }) : html("input", { type: kind, min: 0, change });

			this.controls.set(`setting ${file}`, control);
			return settingRow(title, name, help, control);
		}));
	}

	/** @param {TextLine} line */
	line({ device, label, settings }) {
		const text = html("input", { type: "text", placeholder: "Type the text to show", "aria-label": `Text of ${label}` });

		this.controls.set(`text ${device}`, text);
		return html("div", {}, html("h3", {}, `Text of line “${label}” `, html("samp", {}, `/dev/${device}`)),
			html("form", {
				class: "row",
				submit: event => {
					event.preventDefault();
					return this.change("text", device, text.value);
				},
			}, text, html("button", { class: "primary" }, "Show")),
			html("details", {}, html("summary", {}, "Settings of this line"),
				this.settings(settings)));
	}

	/** @param {Led} led */
	led({ name, most }) {
		const control = html("input", {
			type: most > 1 ? "range" : "checkbox", max: most, change: this.writes("led", name),
		});

		this.controls.set(`led ${name}`, control);
		return settingRow(name.replace(/.*:/, ""), name, most > 1 ? `Levels 0 to ${most}.` : "", control);
	}

	/**
	 * Show a value, unless the user is busy with its control.
	 * @param {string} key
	 * @param {string} value
	 */
	show(key, value) {
		const control = this.controls.get(key), busy = document.activeElement;

		if (control instanceof HTMLInputElement && control.type === "checkbox")
			control.checked = value !== "0";
		else if (control && control !== busy && !(busy && control.form && control.form.contains(busy)))
			control.value = value;
	}

	/** @param {Display} display */
	update({ picture, outputs, elementsPerOutput, elements, settings, lines, leds, borrowed }) {
		this.borrowed.hidden = !borrowed;
		this.glass.replaceChildren(isMapped(picture) ?
			drawPicture(picture) : drawMatrix(outputs, elementsPerOutput, elements));
		for (const { file, value } of [...settings, ...lines.flatMap(line => line.settings)])
			this.show(`setting ${file}`, value);
		lines.forEach(line => this.show(`text ${line.device}`, line.text));
		leds.forEach(led => this.show(`led ${led.name}`, String(led.level)));
	}
}

/**
 * Keep drawing the displays until the element is removed from the document.
 * @param {HTMLElement} place
 */
export async function watch(place) {
	/** @type {Map<string, Card>} */
	let cards = new Map();
	let opened = false, failure = "";

	while (place.isConnected) {
		try {
			opened = opened || Boolean(await call("watch/open"));

			/** @type {Display[]} */
			const displays = (await call("watch/look")).displays;
			// After a reboot, a display may have other lines, LEDs and settings.
			const known = cards;

			cards = new Map(displays.map(each => [each.binding, known.get(each.binding) || new Card(each)]));
			if (String([...cards.keys()]) !== String([...known.keys()]))
				place.replaceChildren(...[...cards.values()].map(card => card.element));
			displays.forEach(each => /** @type {Card} */ (cards.get(each.binding)).update(each));
			if (failure && find("#message").textContent === failure)
				say("");
			failure = "";
		} catch (error) {
			if (!place.isConnected)
				return;
			if (error instanceof Reported && !cards.size)
				throw error;
			// The last picture must not look live.
			place.querySelectorAll(".glass").forEach(glass => glass.classList.add("stale"));
			failure = /** @type {Error} */ (error).message;
			say(error instanceof Reported ? "" : failure);
		}
		await new Promise(resolve => setTimeout(resolve, failure ? 5 * POLL_MS : POLL_MS));
	}
}
