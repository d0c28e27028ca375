// SPDX-License-Identifier: GPL-2.0-only
// Map: the tool lights elements, and the user clicks the same parts here.
import { button, confirmed, field, choice, html, say } from "./dom.js";
import { draw, drawPicture } from "./glass.js";
import { call, mountingField, save } from "./server.js";

/**
 * @typedef {object} View
 * @property {number} step
 * @property {string} kind
 * @property {string} trouble
 * @property {string} meaning
 * @property {number} progress
 * @property {import("./glass.js").Line[]} lines
 * @property {string[]} known
 * @property {string[]} icons
 * @property {string[]} expected
 * @property {string[]} doubts
 * @property {import("./glass.js").Picture} picture
 * @typedef {{title: string, hint: string, body: Node[], buttons: HTMLElement[]}} Screen
 */

class Mapping {
	/**
	 * @param {HTMLElement} place
	 * @param {string} display
	 */
	constructor(place, display) {
		this.place = place;
		this.display = display;
		this.step = 0;
		this.busy = false;
	}

	/**
	 * Make a call that moves the mapping on, and show the next question.
	 * @param {string} name
	 * @param {object} [request]
	 */
	async go(name, request = {}) {
		if (this.busy)
			return;
		this.busy = true;
		this.place.setAttribute("aria-busy", "true");
		try {
			this.show(await call(`map/${name}`,
				{ ...request, display: this.display, step: this.step }));
		} finally {
			this.busy = false;
			this.place.removeAttribute("aria-busy");
		}
	}

	/**
	 * @param {string} label
	 * @param {string} text
	 * @param {string} [kind]
	 */
	answers(label, text, kind) {
		return button(label, () => this.go("answer", { text }), kind);
	}

	/** @returns {Screen} */
	askLines() {
		const lines = html("div");
		const addLine = () => lines.append(html("div", { class: "fields" },
			field(`Digits in line ${lines.children.length + 1}`,
				html("input", { type: "number", min: 0, max: 256, value: 4 })),
			field("Strokes in each", choice(["7", "14", "16"], {}))));
		const text = () => [...lines.children].map(line => [...line.querySelectorAll("input, select")]
			.map(control => /** @type {HTMLInputElement} */ (control).value).join("x")).join(" ");

		addLine();
		return {
			title: "How many digits does the glass have?",
			hint: "Everything on the glass is lit now. Count a half digit, a lone 1, as a digit.",
			body: [lines],
			buttons: [button("Add a line", addLine),
				button("Next", () => this.go("answer", { text: text() }), "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	askNames(view) {
		/** @type {Set<string>} */
		const seen = new Set();
		const icons = new Set(view.icons);
		const drawing = html("div"), chips = html("div", { class: "row" });
		const typed = html("input", {
			type: "text", "aria-label": "Name of an icon or symbol", autocapitalize: "none",
			placeholder: "bell, battery#2, symbol:kWh",
		});
		/** @param {string} part */
		const toggle = part => { if (!seen.delete(part)) seen.add(part); };
		const redraw = () => {
			drawing.replaceChildren(draw(view.lines, {
				toggle, style: part => seen.has(part) ? "lit" : view.known.includes(part) ? "known" : "",
			}));
			chips.replaceChildren(...[...icons].map(icon => html("button", {
				type: "button", "aria-pressed": String(seen.has(icon)),
				click: event => {
					toggle(icon);
					event.target.setAttribute("aria-pressed", String(seen.has(icon)));
				},
			}, icon.replace(/^icon:/, ""))));
		};
		// Resolves to false if the user takes the name back.
		const addTyped = async () => {
			if (!typed.value.trim())
				return true;

			const { labels, slips } = await call("map/names", { step: this.step, text: typed.value });

			for (const slip of slips)
				if (!await confirmed(`Is "${slip}" the name of an icon?`, "It is"))
					return false;
			for (const label of labels) {
				seen.add(label);
				if (label.includes(":"))
					icons.add(label);
			}
			typed.value = "";
			say("");
			redraw();
			return true;
		};

		redraw();
		return {
			title: "Click everything that is lit on the glass",
			hint: "Give an icon a name by typing. If nothing is lit, just go on.",
			body: [drawing, chips, html("form", {
				class: "row", submit: event => { event.preventDefault(); return addTyped(); },
			}, typed, html("button", {}, "Add"))],
			buttons: [button("Next", async () => await addTyped() &&
				this.go("answer", { seen: [...seen] }), "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	askPicture(view) {
		return {
			title: "Does the glass look like this?",
			hint: view.kind === "check" ? "A few of these pictures check the whole wiring." :
				"The other digits seem to be wired like the ones that you have clicked.",
			body: [draw(view.lines, {
				style: part => view.expected.includes(part) ? "lit" :
					/point|colon|minus|plus/.test(part) && !view.known.includes(part) ? null : "",
			})],
			buttons: [this.answers("No", "n"), this.answers("Yes", "y", "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	finish(view) {
		const saved = html("div", { role: "status" });
		const write = async () => (!view.doubts.length ||
			await confirmed(`Save it although ${view.doubts.join(", and ")}?`, "Save anyway")) &&
			save("map/save", { step: this.step, sure: true }, saved);

		return {
			title: "The glass is mapped",
			hint: "All that was found is lit now. Compare it with this drawing.",
			body: [drawPicture(view.picture), html("ul", { class: "open" },
				...view.doubts.map(doubt => html("li", {}, doubt))), mountingField(), saved],
			buttons: [...view.doubts.length ? [button("Ask me again", () => this.go("redo"))] : [],
				button("Save", write, "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	screen(view) {
		if (view.trouble)
			return {
				title: "The glass cannot be lit",
				hint: "Your answers are saved. Go on when the board is back.",
				body: [], buttons: [button("Try again", () => this.go("open"), "primary")],
			};
		switch (view.kind) {
		case "lines":
			return this.askLines();
		case "name":
			return this.askNames(view);
		case "any":
			return {
				title: "Is anything lit on the glass?",
				hint: "This skips the outputs that are not connected.", body: [],
				buttons: [this.answers("No", "n"), this.answers("Yes", "y")],
			};
		case "done":
			return this.finish(view);
		default:
			return this.askPicture(view);
		}
	}

	/** @param {View} view */
	show(view) {
		const { title, hint, body, buttons } = this.screen(view);
		const heading = html("h2", { tabindex: -1 }, title);
		const undo = button("Undo", () => this.go("undo"), "aside");

		this.step = view.step;
		undo.disabled = !view.step;
		say(view.trouble);
		this.place.replaceChildren(html("section", { class: "card narrow" }, heading,
			html("p", { class: "hint" }, hint), ...body,
			html("div", { class: "buttons" }, undo, ...buttons),
			html("h3", {}, view.kind === "done" ? `${view.step} answers` : `Question ${view.step + 1}`,
				view.meaning && `. Your last answer was taken as: ${view.meaning}`),
			html("progress", { value: view.kind === "done" ? 1 : 0.9 * view.progress, "aria-label": "Progress" })));
		heading.focus({ preventScroll: true });
	}
}

/**
 * @param {HTMLElement} place
 * @param {string} display
 */
export function map(place, display) {
	return new Mapping(place, display).go("open");
}
