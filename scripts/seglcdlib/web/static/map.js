// SPDX-License-Identifier: GPL-2.0-only
// Map: the tool lights elements, and the user clicks the same parts here. It ends in a verification.
import { call } from "./connection.js";
import { button, confirmed, field, choice, html, say } from "./dom.js";
import { draw, drawPicture, legend } from "./glass.js";
import { IconForm, renameForms } from "./icons.js";
import { markParts } from "./parts.js";
import { mountingField, save } from "./server.js";

/**
 * @typedef {import("./icons.js").Icon} Icon
 * @typedef {object} View
 * @property {number} step what the server knows the answers so far by
 * @property {number} count
 * @property {string} kind
 * @property {number[]} lit
 * @property {string} trouble
 * @property {string} meaning
 * @property {string} notice
 * @property {string} caption
 * @property {string} unit the unit that the question is about
 * @property {string[]} corrections
 * @property {number} progress
 * @property {boolean} proved
 * @property {import("./glass.js").Line[]} lines
 * @property {{element: number, labels: string[]}[]} named
 * @property {string[]} known
 * @property {Icon[]} icons
 * @property {string[]} fixed the icons that can only be renamed in the table
 * @property {string[]} expected
 * @property {string[]} doubts
 * @property {import("./glass.js").Picture} picture
 * @typedef {(named: View["named"]) => unknown} Accept
 * @typedef {{title: string, hint: string, body: Node[], buttons: HTMLElement[]}} Screen
 */

/** @type {Record<string, string[]>} the title and the hint of each question that is answered by marking parts */
const PARTS_QUESTIONS = {
	name: ["Click everything that is lit on the glass",
		"Add each lit icon, unit or bar by name, even if only a piece of it is lit. If nothing is lit, press Next."],
	find: ["Click everything that is lit on the glass",
		"This question looks for the parts that differed. If nothing is lit, press Next."],
	piece: ["Which units does the lit piece belong to?",
		"Mark every unit that uses it. A degree sign may belong to both °C and °F. If no piece of a unit is lit, press Next."],
	proof: ["Click the parts that differ",
		"Click parts until the drawing looks like the glass. The tool then looks for their wiring."],
};

/**
 * A button that answers. The second click of a double click would land on the next question's.
 * @param {string} label
 * @param {() => unknown} act
 * @param {string} [kind]
 */
function once(label, act, kind) {
	return button(label, event => event.detail < 2 && act(), kind);
}

class Mapping {
	/**
	 * @param {HTMLElement} place
	 * @param {{display: string}} source the display, and the table if that is what is proved
	 * @param {() => unknown} [back] returns to that table
	 * @param {Accept} [accept] applies the verification's corrections to that table
	 */
	constructor(place, source, back, accept) {
		this.place = place;
		this.source = source;
		this.back = back;
		this.accept = accept;
		this.step = 0;
		this.busy = false;
		/** @type {Icon[]} the server's icons, and those that were added here but are in no answer yet */
		this.icons = [];
		/** @type {Set<string>} */
		this.marked = new Set();
		this.editor = html("details");
	}

	request() {
		return { display: this.source.display, table: Boolean(this.back), step: this.step };
	}

	/**
	 * Make a call that moves the mapping on, and show the next question.
	 * @param {string} name
	 * @param {object} [request]
	 * @param {(view: any) => void} [show]
	 */
	async go(name, request = {}, show = view => this.show(view, this.screen)) {
		if (this.busy)
			return;
		this.busy = true;
		this.place.setAttribute("aria-busy", "true");
		try {
			/** @type {View} */
			const view = await call(`map/${name}`, { ...request, ...this.request() });

			if (view.proved)
				await this.accept?.(view.named);
			show(view);
		} finally {
			this.busy = false;
			this.place.removeAttribute("aria-busy");
		}
	}

	open() {
		return this.go(this.back ? "prove" : "open", this.source);
	}

	/** Take back the last answer, and forget the icons that only it named. */
	undo() {
		return this.go("undo", {}, (/** @type {View} */ view) => {
			this.icons = this.icons.filter(({ group }) => view.icons?.some(icon => icon.group === group));
			this.show(view, this.screen);
		});
	}

	/**
	 * @param {string} label
	 * @param {string} text
	 * @param {string} [kind]
	 */
	answers(label, text, kind) {
		return once(label, () => this.go("answer", { text }), kind);
	}

	/**
	 * A button that leads to another screen for the same question.
	 * @param {string} label
	 * @param {View} view
	 * @param {(view: View) => Screen} screen
	 */
	leadsTo(label, view, screen) {
		return once(label, () => this.show(view, screen));
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	askLines(view) {
		const lines = html("div"), again = view.kind !== "lines";
		const addLine = (count = 4, kind = 7) => {
			const segments = choice(["7", "14", "16"], {});

			segments.value = String(kind);
			lines.append(html("div", { class: "fields" }, field(`Digits in line ${lines.children.length + 1}`,
				html("input", { type: "number", min: 0, max: 256, value: count })),
			field("Segments per digit", segments)));
		};
		const text = () => (again ? "lines " : "") + [...lines.children].map(line =>
			[...line.querySelectorAll("input, select")]
				.map(control => /** @type {HTMLInputElement} */ (control).value).join("x")).join(" ");

		view.lines.forEach(({ count, kind }) => addLine(count, kind));
		if (!view.lines.length)
			addLine();
		return {
			title: "How many digits does the glass have?",
			hint: (again ? "Your other answers are kept. To remove a line, give it 0 digits." :
				"Everything on the glass (the LCD panel) is lit now.") +
				" A half digit, which can only show 1, counts as a digit.",
			body: [lines],
			buttons: [...again ? [this.leadsTo("Cancel", view, this.screen)] : [], button("Add a line", () => addLine()),
				once("Next", () => this.go("answer", { text: text() }), "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	askParts(view) {
		const differs = view.kind === "proof", [title, hint] = PARTS_QUESTIONS[view.kind];
		const parts = html("div", {}, ...markParts(view, this.icons, this.marked));
		const form = new IconForm(view.lines, async request => {
			/** @type {{icons: Icon[]}} */
			const { icons } = await call("map/icon", { ...request, ...this.request() });

			this.addIcons(icons);
			if (icons.length === 1)
				this.marked.add(icons[0].label);
			parts.replaceChildren(...markParts(view, this.icons, this.marked));
			this.updateEditor(view, this.askParts);
			return icons;
		});
		const next = async () => await form.submit() && this.go("answer", { seen: [...this.marked] });

		return {
			title, hint,
			body: [parts, form.element],
			buttons: [...this.back ? [] : [this.leadsTo("Change the digits", view, this.askLines)],
				...differs ? [this.leadsTo("Cancel", view, this.screen)] : [],
				once("Next", next, "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	askPicture(view) {
		const proof = view.kind === "proof";

		return {
			title: "Does the glass look like this?",
			hint: proof ? view.caption : "The other digits seem to be wired like the ones that you have clicked.",
			body: [draw(view.lines, {
				style: part => view.expected.includes(part) ? "lit" :
					/point|colon|minus|plus/.test(part) && !view.known.includes(part) ? null : "",
				words: (proof ? view.icons : []).filter(({ label }) => view.known.includes(label))
					.map(({ label, caption }) => ({ name: caption, symbol: false, steps: [view.expected.includes(label)] })),
			}), legend({ ink: "Should be lit", ghost: "Should be dark" })],
			buttons: [...proof ? [this.leadsTo("Skip verification", view, this.finish),
				this.leadsTo("It differs", view, this.askParts)] : [this.answers("No", "n")],
			this.answers("Yes", "y", "primary")],
		};
	}

	/**
	 * @param {string} title
	 * @param {string} hint
	 * @returns {Screen}
	 */
	askYesOrNo(title, hint) {
		return { title, hint, body: [], buttons: [this.answers("No", "n"), this.answers("Yes", "y")] };
	}

	/** @param {string} question */
	startOver(question) {
		return button("Start over", async () => {
			if (!question || await confirmed(question, "Start over")) {
				this.icons = [];
				await this.go("restart");
			}
		}, question ? "" : "primary");
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	finish(view) {
		const saved = html("div", { role: "status" });
		const write = async () => {
			if (view.doubts.length && !await confirmed(`Save it although ${view.doubts.join(", and ")}?`, "Save anyway"))
				return;
			await save("map/save", this.request(), saved);
			await this.accept?.(view.named);
		};

		return {
			title: view.proved ? "The wiring is verified" : "The wiring is unverified",
			hint: (view.proved ? "Every part lit where it should." :
				view.kind === "done" ? "The answers contradict each other, so some of the wiring may be wrong." :
					"Some pictures have not been compared with the glass, so some of the wiring may be wrong.") +
				(view.corrections.length ? ` Verification found mistakes in ${this.back ? "the table" : "your answers"}: ` +
					`${view.corrections.join("; ")}.` : ""),
			body: [drawPicture(view.picture), html("ul", { class: "open" },
				...view.doubts.map(doubt => html("li", {}, doubt))), mountingField(saved), saved],
			buttons: [view.kind === "done" ? this.startOver("Start again from the first question?") :
				this.leadsTo("Continue verification", view, this.screen), once("Save", write, "primary")],
		};
	}

	/**
	 * @param {View} view
	 * @returns {Screen}
	 */
	screen(view) {
		if (view.kind === "unusable")
			return {
				title: "The saved answers do not suit this display",
				hint: `${view.trouble} If you start over, the saved answers are kept under another name.`,
				body: [], buttons: [this.startOver("")],
			};
		if (view.trouble)
			return {
				title: "The glass cannot be lit",
				hint: "Your answers are saved. Try again when the board is back.",
				body: [], buttons: [button("Try again", () => this.open(), "primary")],
			};
		switch (view.kind) {
		case "lines":
			return this.askLines(view);
		case "name":
		case "find":
		case "piece":
			return this.askParts(view);
		case "any":
			return this.askYesOrNo("Is anything lit on the glass?", "This skips the outputs that are not connected.");
		case "several":
			return this.askYesOrNo(`Is ${view.unit} made of several pieces?`,
				"No single element fits your answers about this unit. Answer Yes if only a part of it is sometimes " +
				"lit, such as a degree sign without its letter. Answer No if an earlier answer was a mistake.");
		case "whole":
			return this.askYesOrNo(`Is the whole of ${view.unit} lit, and nothing else?`,
				"If not, you are asked about each piece again.");
		case "done":
			return this.finish(view);
		default:
			return this.askPicture(view);
		}
	}

	/** @param {Icon[]} icons */
	addIcons(icons) {
		this.icons = [...new Map([...this.icons, ...icons].map(icon => [icon.label, icon])).values()];
	}

	/**
	 * List the icons that can be renamed or removed. Doing so keeps the screen and its marks, if the question stays.
	 * @param {View} view
	 * @param {(view: View) => Screen} screen
	 */
	updateEditor(view, screen) {
		/** @param {View & {renamed?: Record<string, Icon | null>}} next */
		const showRenamed = next => {
			const renamed = next.renamed || {};
			const marked = [...this.marked].flatMap(label => label in renamed ? renamed[label]?.label || [] : label);

			this.icons = this.icons.flatMap(icon => icon.label in renamed ? renamed[icon.label] || [] : icon);
			if (next.kind === view.kind && String(next.lit) === String(view.lit))
				this.show(next, screen, marked);
			else
				this.show(next, this.screen);
		};
		const forms = renameForms(this.icons.filter(({ label }) => !view.fixed?.includes(label)),
			(labels, name) => this.go("rename", { labels, name }, showRenamed));

		this.editor.hidden = !forms.length;
		this.editor.replaceChildren(html("summary", {}, "Rename or remove an icon"), ...forms);
	}

	/**
	 * @param {View} view
	 * @param {(view: View) => Screen} screen
	 * @param {string[]} [marked]
	 */
	show(view, screen, marked = view.expected) {
		this.marked = new Set(marked);
		this.addIcons(view.icons || []);
		this.updateEditor(view, screen);

		const { title, hint, body, buttons } = screen.call(this, view);
		const heading = html("h2", { tabindex: -1 }, title), usable = view.kind !== "unusable";
		const undo = once("Undo", () => this.undo(), "aside");
		const sameTitle = this.place.querySelector("h2")?.textContent === title;

		this.step = view.step;
		undo.disabled = !view.count;
		say(usable ? view.trouble : "");
		this.place.replaceChildren(html("section", { class: "card narrow map" }, heading,
			html("p", { class: "notice", hidden: !view.notice }, view.notice),
			html("p", { class: "hint" }, hint), ...body,
			html("div", { class: "buttons" }, ...this.back ? [button("Back to the table", this.back)] : [],
				undo, ...buttons), this.editor,
			html("div", { hidden: !usable },
				html("h3", {}, view.kind === "done" ? `${view.count} answers` : `Question ${view.count + 1}`),
				html("p", { class: "last-answer", hidden: !view.meaning }, `Your last answer: ${view.meaning}`),
				html("progress", { value: view.progress || 0, "aria-label": "Progress" }))));
		// The buttons stay under the pointer, unless there is another kind of question to read.
		heading.focus({ preventScroll: sameTitle });
	}
}

/**
 * @param {HTMLElement} place
 * @param {string} display
 */
export function map(place, display) {
	return new Mapping(place, { display }).open();
}

/**
 * @param {HTMLElement} place
 * @param {{display: string}} table
 * @param {() => unknown} back
 * @param {Accept} [accept]
 */
export function prove(place, table, back, accept) {
	return new Mapping(place, table, back, accept).open();
}
