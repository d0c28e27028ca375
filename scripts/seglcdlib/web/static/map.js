// SPDX-License-Identifier: GPL-2.0-only
// The Map view, which finds out how a glass (an LCD panel) is wired. web/map_view.py is its server side.
//
// The server lights a few elements on the real glass, and the user clicks the same parts in a drawing. The last
// questions verify the result against test pictures. The Table view also uses this file, to verify the pin table
// from a data sheet.
//
// An element is one area that the controller can light. A part is something that the user can see: a segment, a
// decimal point, an icon, or a printed unit such as °C. A label such as "1a" or "icon:bell" identifies a part.
import { call } from "./connection.js";
import { askToConfirm, button, field, html, select, showMessage, singleClickButton } from "./dom.js";
import { draw, drawPicture, legend } from "./glass.js";
import { IconForm, renameForms } from "./icons.js";
import { partSelector } from "./parts.js";
import { saveOverlay, upsideDownField } from "./save.js";

/**
 * @typedef {import("./icons.js").Icon} Icon
 * @typedef {{element: number, labels: string[]}[]} Wiring the parts that each element lights
 */

/**
 * The server's reply to most calls. It describes the current question and the state of the mapping.
 * If `kind` is "unusable", the reply has only the first five properties.
 * @typedef {object} View
 * @property {string} kind the type of the question. See Mapping.defaultScreen() for the values.
 * @property {number} revision a checksum of the answers, with which the server detects an outdated request
 * @property {number} answerCount
 * @property {string} problem why the question cannot be asked, or ""
 * @property {string} notice a message to show above the question, or ""
 * @property {string} lastAnswer how the server understood the previous answer, or ""
 * @property {number[]} lit the elements that are lit for the question
 * @property {string[]} expected for a question about a picture, the parts that should be lit
 * @property {string} caption for a test picture, its number and what it shows
 * @property {string} unit for a question about a unit, the unit's name
 * @property {number} progress from 0 to 1
 * @property {import("./glass.js").Line[]} lines the rows of digits
 * @property {Wiring} wiring the wiring that is known so far
 * @property {string[]} identified all the parts in `wiring`
 * @property {Icon[]} icons the icons, units and bar steps that have been named
 * @property {string[]} tableIcons the labels of the icons from a pin table, which cannot be renamed here
 * @property {boolean} verified whether the glass has matched every test picture
 * @property {string[]} corrections the mistakes that verification has corrected
 * @property {string[]} warnings suspected mistakes, such as a digit that lacks a segment
 * @property {import("./glass.js").Picture} picture the mapped glass, with everything lit
 */

/**
 * A screen is what the user sees for a question. One question can have several screens. For example, a test picture
 * has one screen to compare the picture, and another screen to click the parts that differ.
 * @typedef {{title: string, hint: string, body: Node[], buttons: HTMLElement[]}} Screen
 * @typedef {(view: View) => Screen} ScreenMaker a method of Mapping that builds a screen
 */

/**
 * The functions with which the Table view takes part in the verification of its table.
 * @typedef {object} TableCallbacks
 * @property {() => unknown} goBack returns to the Table view
 * @property {(wiring: Wiring) => unknown} applyWiring copies the corrected wiring into the table
 */

/** @type {Record<string, string[]>} [title, hint] for each type of question that is answered by selecting parts */
const PARTS_SCREEN_TEXTS = {
	what_is_lit: ["Click everything that is lit on the glass",
		"Add each lit icon, unit or bar by name, even if only a piece of it is lit. If nothing is lit, press Next."],
	locate_parts: ["Click everything that is lit on the glass",
		"This question looks for the parts that differed. If nothing is lit, press Next."],
	which_units: ["Which units does the lit piece belong to?",
		"Select every unit that uses the piece. A degree sign may belong to both °C and °F. " +
		"If no piece of a unit is lit, press Next."],
	verify_picture: ["Click the parts that differ",
		"Click parts until the drawing looks like the glass. The tool then looks for their wiring."],
};

class Mapping {
	/**
	 * @param {HTMLElement} container the DOM element in which to show the questions
	 * @param {{display: string}} openRequest the argument of the first call: the display, and any table to verify
	 * @param {TableCallbacks} [table] given only if a pin table is being verified
	 */
	constructor(container, openRequest, table) {
		this.container = container;
		this.openRequest = openRequest;
		this.table = table;
		/** The revision of the view that is on the screen */
		this.revision = 0;
		this.isWaitingForServer = false;
		/** @type {Icon[]} The server's icons, and the icons that the user has added but not yet used in an answer */
		this.icons = [];
		/** @type {Set<string>} The labels of the parts that the user has selected for the current question */
		this.selected = new Set();
		this.iconEditor = html("details");
	}

	/** Return the arguments that every call needs, to identify the mapping and the question. */
	commonArguments() {
		return { display: this.openRequest.display, table: Boolean(this.table), revision: this.revision };
	}

	/**
	 * Make a call that returns a View, and show that view. Do nothing if an earlier call is still running.
	 * @param {string} name the name of the call, without "map/"
	 * @param {object} [request]
	 * @param {(view: any) => void} [showView] shows the view in a different way
	 */
	async callAndShow(name, request = {}, showView = view => this.show(view, this.defaultScreen)) {
		if (this.isWaitingForServer)
			return;
		this.isWaitingForServer = true;
		this.container.setAttribute("aria-busy", "true");
		try {
			/** @type {View} */
			const view = await call(`map/${name}`, { ...request, ...this.commonArguments() });

			if (view.verified)
				await this.table?.applyWiring(view.wiring);
			showView(view);
		} finally {
			this.isWaitingForServer = false;
			this.container.removeAttribute("aria-busy");
		}
	}

	/** Start or resume the mapping. */
	open() {
		return this.callAndShow(this.table ? "verify-table" : "open", this.openRequest);
	}

	/** Remove the last answer, and forget the icons that no remaining answer uses. */
	undo() {
		return this.callAndShow("undo", {}, (/** @type {View} */ view) => {
			this.icons = this.icons.filter(({ group }) => view.icons?.some(icon => icon.group === group));
			this.show(view, this.defaultScreen);
		});
	}

	/**
	 * Return a button that sends a fixed answer.
	 * @param {string} title
	 * @param {string} text the answer, "y" or "n"
	 * @param {string} [className]
	 */
	answerButton(title, text, className) {
		return singleClickButton(title, () => this.callAndShow("answer", { text }), className);
	}

	/**
	 * Return a button that switches to another screen for the same question.
	 * @param {string} title
	 * @param {View} view
	 * @param {ScreenMaker} makeScreen
	 */
	screenButton(title, view, makeScreen) {
		return singleClickButton(title, () => this.show(view, makeScreen));
	}

	/**
	 * Return a button that discards the answers and starts again.
	 * @param {string} confirmation a question to ask first. With "", ask nothing and highlight the button.
	 */
	startOverButton(confirmation) {
		return button("Start over", async () => {
			if (!confirmation || await askToConfirm(confirmation, "Start over")) {
				this.icons = [];
				await this.callAndShow("restart");
			}
		}, confirmation ? "" : "primary");
	}

	/**
	 * Build the screen that asks how many digits each row has. The user can return to it from later questions.
	 * @param {View} view
	 * @returns {Screen}
	 */
	digitCountScreen(view) {
		const isCorrection = view.kind !== "digit_count";
		const rows = html("div");
		/** @type {{digits: HTMLInputElement, segments: HTMLSelectElement}[]} */
		const controls = [];
		const addLine = (digitCount = 4, segmentCount = 7) => {
			const digits = html("input", { type: "number", min: 0, max: 256, value: digitCount });
			const segments = select(["7", "14", "16"], {});

			segments.value = String(segmentCount);
			controls.push({ digits, segments });
			rows.append(html("div", { class: "fields" },
				field(`Digits in line ${controls.length}`, digits), field("Segments per digit", segments)));
		};
		// The answer looks like "4x7 2x14". At a later question, the prefix "lines" marks it as a correction.
		const submit = () => {
			const counts = controls.map(({ digits, segments }) => `${digits.value}x${segments.value}`).join(" ");

			return this.callAndShow("answer", { text: isCorrection ? `lines ${counts}` : counts });
		};
		const buttons = [button("Add a line", () => addLine()), singleClickButton("Next", submit, "primary")];
		const introduction = isCorrection ? "Your other answers are kept. To remove a line, give it 0 digits." :
			"Everything on the glass (the LCD panel) is lit now.";

		view.lines.forEach(({ count, kind }) => addLine(count, kind));
		if (!view.lines.length)
			addLine();
		if (isCorrection)
			buttons.unshift(this.screenButton("Cancel", view, this.defaultScreen));
		return {
			title: "How many digits does the glass have?",
			hint: `${introduction} A half digit, which can only show 1, counts as a digit.`,
			body: [rows], buttons,
		};
	}

	/**
	 * Build the screen on which the user selects the lit parts.
	 * @param {View} view
	 * @returns {Screen}
	 */
	partsScreen(view) {
		const [title, hint] = PARTS_SCREEN_TEXTS[view.kind];
		const selector = html("div", {}, ...partSelector(view, this.icons, this.selected));
		const iconForm = new IconForm(view.lines, async newIcon => {
			/** @type {{icons: Icon[]}} */
			const { icons } = await call("map/icon", { ...newIcon, ...this.commonArguments() });

			this.addIcons(icons);
			// The user adds an icon because it is lit. For a bar, the user must still say which steps are lit.
			if (icons.length === 1)
				this.selected.add(icons[0].label);
			selector.replaceChildren(...partSelector(view, this.icons, this.selected));
			this.updateIconEditor(view, this.partsScreen);
			return icons;
		});
		const submit = async () => {
			// Include an icon name that the user has typed without pressing Add.
			if (await iconForm.submit())
				await this.callAndShow("answer", { seen: [...this.selected] });
		};
		const buttons = [];

		if (!this.table)
			buttons.push(this.screenButton("Change the digits", view, this.digitCountScreen));
		if (view.kind === "verify_picture")
			buttons.push(this.screenButton("Cancel", view, this.defaultScreen));
		buttons.push(singleClickButton("Next", submit, "primary"));
		return { title, hint, body: [selector, iconForm.element], buttons };
	}

	/**
	 * Build the screen that compares the glass with a test picture, or with the digits that the server has guessed.
	 * @param {View} view
	 * @returns {Screen}
	 */
	pictureScreen(view) {
		const isVerification = view.kind === "verify_picture";
		/** @param {string} part */
		const classOf = part => {
			if (view.expected.includes(part))
				return "lit";
			// Draw every segment. Draw the other parts only if the glass is known to have them.
			const isSegment = !/point|colon|minus|plus/.test(part);

			return isSegment || view.identified.includes(part) ? "" : null;
		};
		const icons = isVerification ? view.icons.filter(({ label }) => view.identified.includes(label)) : [];
		const indicators = icons.map(({ label, caption }) =>
			({ name: caption, symbol: false, steps: [view.expected.includes(label)] }));
		const otherButtons = isVerification ?
			[this.screenButton("Skip verification", view, this.resultScreen),
				this.screenButton("It differs", view, this.partsScreen)] :
			[this.answerButton("No", "n")];

		return {
			title: "Does the glass look like this?",
			hint: isVerification ? view.caption : "The other digits seem to be wired like the ones that you have clicked.",
			body: [draw(view.lines, { classOf, indicators }), legend({ lit: "Should be lit", unlit: "Should be dark" })],
			buttons: [...otherButtons, this.answerButton("Yes", "y", "primary")],
		};
	}

	/**
	 * Build a screen with only the buttons Yes and No.
	 * @param {string} title
	 * @param {string} hint
	 * @returns {Screen}
	 */
	yesOrNoScreen(title, hint) {
		return { title, hint, body: [], buttons: [this.answerButton("No", "n"), this.answerButton("Yes", "y")] };
	}

	/**
	 * Build the screen that shows the result, and saves it as a device-tree overlay.
	 * @param {View} view
	 * @returns {Screen}
	 */
	resultScreen(view) {
		const isFinished = view.kind === "done";
		const saveStatus = html("div", { role: "status" });
		const save = async () => {
			const question = `Save the overlay although ${view.warnings.join(", and ")}?`;

			if (view.warnings.length && !await askToConfirm(question, "Save anyway"))
				return;
			await saveOverlay("map/save", this.commonArguments(), saveStatus);
			await this.table?.applyWiring(view.wiring);
		};
		const warnings = html("ul", { class: "open" }, ...view.warnings.map(text => html("li", {}, text)));
		const secondButton = isFinished ? this.startOverButton("Start again from the first question?") :
			this.screenButton("Continue verification", view, this.defaultScreen);
		let hint;

		if (view.verified)
			hint = "The glass matched every test picture.";
		else if (isFinished)
			hint = "The answers contradict each other, so some of the wiring may be wrong.";
		else
			hint = "Some pictures have not been compared with the glass, so some of the wiring may be wrong.";
		if (view.corrections.length)
			hint += ` Verification found mistakes in ${this.table ? "the table" : "your answers"}: ` +
				`${view.corrections.join("; ")}.`;
		return {
			title: view.verified ? "The wiring is verified" : "The wiring is unverified", hint,
			body: [drawPicture(view.picture), warnings, upsideDownField(saveStatus), saveStatus],
			buttons: [secondButton, singleClickButton("Save", save, "primary")],
		};
	}

	/**
	 * Build the screen that a view shows first.
	 * @param {View} view
	 * @returns {Screen}
	 */
	defaultScreen(view) {
		if (view.kind === "unusable")
			return {
				title: "The saved answers do not match this display",
				hint: `${view.problem} If you start over, the saved answers are kept under another name.`,
				body: [], buttons: [this.startOverButton("")],
			};
		if (view.problem)
			return {
				title: "The glass cannot be lit",
				hint: "Your answers are saved. Try again when the board is back.",
				body: [], buttons: [button("Try again", () => this.open(), "primary")],
			};
		switch (view.kind) {
		case "digit_count":
			return this.digitCountScreen(view);
		case "what_is_lit":
		case "locate_parts":
		case "which_units":
			return this.partsScreen(view);
		case "is_anything_lit":
			return this.yesOrNoScreen("Is anything lit on the glass?",
				"This question lets the tool skip the outputs that are not connected.");
		case "has_pieces":
			return this.yesOrNoScreen(`Is ${view.unit} made of several pieces?`,
				"No single element fits your answers about this unit. Answer Yes if only a part of it is sometimes " +
				"lit, such as a degree sign without its letter. Answer No if an earlier answer was a mistake.");
		case "is_unit_complete":
			return this.yesOrNoScreen(`Is the whole of ${view.unit} lit, and nothing else?`,
				"If you answer No, the tool asks about each piece again.");
		case "done":
			return this.resultScreen(view);
		case "check_guesses":
		case "verify_picture":
		default:
			return this.pictureScreen(view);
		}
	}

	/**
	 * Add icons to this.icons, replacing any icon that has the same label.
	 * @param {Icon[]} icons
	 */
	addIcons(icons) {
		const iconsByLabel = new Map([...this.icons, ...icons].map(icon => [icon.label, icon]));

		this.icons = [...iconsByLabel.values()];
	}

	/**
	 * Fill the section "Rename or remove an icon".
	 * @param {View} view
	 * @param {ScreenMaker} makeScreen the current screen, which is shown again after an icon is renamed
	 */
	updateIconEditor(view, makeScreen) {
		/** @param {View & {renamed?: Record<string, Icon | null>}} newView */
		const showAfterRename = newView => {
			const selected = new Set(this.selected);
			// The new icon for each old label, or null for a removed icon
			const renamed = newView.renamed || {};

			for (const oldLabel of Object.keys(renamed))
				selected.delete(oldLabel);
			for (const [oldLabel, newIcon] of Object.entries(renamed)) {
				if (newIcon && this.selected.has(oldLabel))
					selected.add(newIcon.label);
			}
			this.icons = this.icons.map(icon => icon.label in renamed ? renamed[icon.label] : icon)
				.flatMap(icon => icon ? [icon] : []);

			// Keep the screen and the user's selection, unless the rename has led to a different question.
			if (newView.kind === view.kind && String(newView.lit) === String(view.lit))
				this.show(newView, makeScreen, [...selected]);
			else
				this.show(newView, this.defaultScreen);
		};
		const editableIcons = this.icons.filter(({ label }) => !view.tableIcons?.includes(label));
		const forms = renameForms(editableIcons,
			(labels, name) => this.callAndShow("rename", { labels, name }, showAfterRename));

		this.iconEditor.hidden = !forms.length;
		this.iconEditor.replaceChildren(html("summary", {}, "Rename or remove an icon"), ...forms);
	}

	/**
	 * Show a screen, together with the controls that every screen has.
	 * @param {View} view
	 * @param {ScreenMaker} makeScreen
	 * @param {string[]} [selected] the labels of the parts that start out selected
	 */
	show(view, makeScreen, selected = view.expected) {
		this.selected = new Set(selected);
		this.addIcons(view.icons || []);
		this.updateIconEditor(view, makeScreen);

		const { title, hint, body, buttons } = makeScreen.call(this, view);
		const heading = html("h2", { tabindex: -1 }, title);
		const isUsable = view.kind !== "unusable";
		const undoButton = singleClickButton("Undo", () => this.undo(), "align-left");
		const backButtons = this.table ? [button("Back to the table", this.table.goBack)] : [];
		const hasSameTitle = this.container.querySelector("h2")?.textContent === title;

		this.revision = view.revision;
		undoButton.disabled = !view.answerCount;
		showMessage(isUsable ? view.problem : "");
		this.container.replaceChildren(html("section", { class: "card narrow map" }, heading,
			html("p", { class: "notice", hidden: !view.notice }, view.notice),
			html("p", { class: "hint" }, hint), ...body,
			html("div", { class: "buttons" }, ...backButtons, undoButton, ...buttons), this.iconEditor,
			html("div", { hidden: !isUsable },
				html("h3", {}, view.kind === "done" ? `${view.answerCount} answers` : `Question ${view.answerCount + 1}`),
				html("p", { class: "last-answer", hidden: !view.lastAnswer }, `Your last answer: ${view.lastAnswer}`),
				html("progress", { value: view.progress || 0, "aria-label": "Progress" }))));
		// Scroll to the heading only if it has changed. Otherwise, the buttons should stay under the pointer.
		heading.focus({ preventScroll: hasSameTitle });
	}
}

/**
 * Show the Map view for a display.
 * @param {HTMLElement} container
 * @param {string} display the name of the display
 */
export function showMap(container, display) {
	return new Mapping(container, { display }).open();
}

/**
 * Verify a pin table against the real glass.
 * @param {HTMLElement} container
 * @param {{display: string}} request the display, and the table's cells and settings
 * @param {TableCallbacks} callbacks
 */
export function verifyTable(container, request, callbacks) {
	return new Mapping(container, request, callbacks).open();
}
