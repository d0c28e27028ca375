// SPDX-License-Identifier: GPL-2.0-only
// Watch: each display drawn live, with its text, settings and LEDs.
import { call } from "./connection.js";
import { choice, field, find, html, Reported, say } from "./dom.js";
import { drawMatrix, drawPicture } from "./glass.js";

/**
 * @typedef {{file: string, name: string, value: string, kind: string, choices: string[]}} Setting
 * @typedef {{device: string, label: string, text: string, settings: Setting[]}} TextLine
 * @typedef {{name: string, level: number, most: number}} Led
 * @typedef {{name: string, title: string, binding: string, picture: import("./glass.js").Picture,
 *	outputs: number, elementsPerOutput: number, elements: number[], settings: Setting[],
 *	lines: TextLine[], leds: Led[]}} Display
 */

const POLL_MS = 400;

class Card {
	/** @param {Display} display */
	constructor(display) {
		this.name = display.name;
		this.glass = html("div");
		/** @type {Map<string, HTMLInputElement | HTMLSelectElement | HTMLOutputElement>} */
		this.controls = new Map();
		this.element = html("section", { class: "card columns" },
			html("div", {}, html("h2", {}, display.title), this.glass,
				...display.lines.map(line => this.line(line))),
			html("div", {}, html("h3", {}, "Settings"), this.settings(display.settings),
				html("h3", { hidden: !display.leds.length }, "LEDs"),
				html("div", { class: "fields" }, ...display.leds.map(led => this.led(led)))));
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
		return html("div", { class: "fields" }, ...settings.map(({ file, name, kind, choices }) => {
			const change = this.writes("setting", file);
			const control = kind === "fixed" ? html("output", { "aria-live": "off" }) :
				kind === "choice" ? choice(choices, { change }) :
					html("input", { type: kind === "switch" ? "checkbox" : kind, min: 0, change });

			this.controls.set(`setting ${file}`, control);
			return field(name.replace(/_/g, " "), control);
		}));
	}

	/** @param {TextLine} line */
	line({ device, label, settings }) {
		const text = html("input", { type: "text", "aria-label": `Text of ${label}` });

		this.controls.set(`text ${device}`, text);
		return html("div", {}, html("h3", {}, `${label}, /dev/${device}`),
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
		return field(name, control);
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
	update({ picture, outputs, elementsPerOutput, elements, settings, lines, leds }) {
		this.glass.replaceChildren(picture.lines.length || picture.words.length ?
			drawPicture(picture) : drawMatrix(outputs, elementsPerOutput, elements));
		for (const { file, value } of [...settings, ...lines.flatMap(line => line.settings)])
			this.show(`setting ${file}`, value);
		lines.forEach(line => this.show(`text ${line.device}`, line.text));
		leds.forEach(led => this.show(`led ${led.name}`, String(led.level)));
	}
}

/**
 * Draw into a place for as long as it is on the page.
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
