// SPDX-License-Identifier: GPL-2.0-only
// The Map view, which finds out how a glass (an LCD panel) is wired. web/map_view.py is its server side.
//
// The server lights a few elements on the real glass, and the user clicks the same parts in a drawing. The server
// saves each answer. The last questions are the verification: the user compares the glass with test pictures, and the
// server searches for any parts that differ. The Table view also uses this file, to verify a data sheet's pin table.
//
// An element is one area that the controller can light. A part is something that the user can see: a segment, a
// decimal point or an icon. "Icon" includes each step of a bar graph, and printed units such as °C. A unit may consist
// of several elements, called its pieces. A label such as "1a" or "icon:bell" identifies a part.
// A line is a row of digits. The board is the Linux system that has the display, and may be reached over ssh.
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
 * If the saved answers cannot be used, `kind` is "unusable", and only the first five properties are present.
 * @typedef {object} Reply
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
 * @property {import("./glass.js").Line[]} lines
 * @property {Wiring} wiring the wiring that is known so far
 * @property {string[]} identified all the parts in `wiring`
 * @property {Icon[]} icons the icons that the user has named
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
 * @typedef {(reply: Reply) => Screen} ScreenMaker a method of Mapping that builds a screen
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
		"The tool is searching for the parts that differed from a test picture. If nothing is lit, press Next."],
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
	 * @param {TableCallbacks} [tableCallbacks] given only if a pin table is being verified
	 */
	constructor(container, openRequest, tableCallbacks) {
		this.container = container;
		this.openRequest = openRequest;
		this.tableCallbacks = tableCallbacks;
		this.isVerifyingTable = Boolean(tableCallbacks);
		/** The revision of the reply that is on the screen */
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
		return { display: this.openRequest.display, table: this.isVerifyingTable, revision: this.revision };
	}

	/**
	 * Make a call to the server, and show its reply. Do nothing if an earlier call is still running.
	 * @param {string} name the name of the call, without "map/"
	 * @param {object} [request]
	 * @param {(reply: any) => void} [onReply] called instead of showing the reply's default screen
	 */
	async callAndShow(name, request = {}, onReply = reply => this.show(reply, this.defaultScreen)) {
		if (this.isWaitingForServer)
			return;
		this.isWaitingForServer = true;
		this.container.setAttribute("aria-busy", "true");
		try {
			/** @type {Reply} */
			const reply = await call(`map/${name}`, { ...request, ...this.commonArguments() });

			if (reply.verified)
				await this.tableCallbacks?.applyWiring(reply.wiring);
			onReply(reply);
		} finally {
			this.isWaitingForServer = false;
			this.container.removeAttribute("aria-busy");
		}
	}

	/** Start or resume the mapping. */
	open() {
		return this.callAndShow(this.isVerifyingTable ? "verify-table" : "open", this.openRequest);
	}

	/** Remove the last answer. Then drop each group of icons that the server no longer lists. */
	undo() {
		return this.callAndShow("undo", {}, (/** @type {Reply} */ reply) => {
			// All the steps of a bar graph have the same `group`. Any other icon is a group by itself.
			this.icons = this.icons.filter(({ group }) => reply.icons?.some(icon => icon.group === group));
			this.show(reply, this.defaultScreen);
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
	 * @param {Reply} reply
	 * @param {ScreenMaker} makeScreen
	 */
	screenButton(title, reply, makeScreen) {
		return singleClickButton(title, () => this.show(reply, makeScreen));
	}

	/**
	 * Return a button that discards the answers and starts again.
	 * @param {boolean} shouldConfirm whether to ask the user first
	 * @param {string} [className]
	 */
	startOverButton(shouldConfirm, className) {
		return button("Start over", async () => {
			if (!shouldConfirm || await askToConfirm("Start again from the first question?", "Start over")) {
				this.icons = [];
				await this.callAndShow("restart");
			}
		}, className);
	}

	/**
	 * Build the screen that asks how many digits each line has. The user can return to it from later questions.
	 * @param {Reply} reply
	 * @returns {Screen}
	 */
	digitCountScreen(reply) {
		const isCorrection = reply.kind !== "digit_count";
		const lineFields = html("div");
		/** @type {{digits: HTMLInputElement, segments: HTMLSelectElement}[]} */
		const controls = [];
		const addLine = (digitCount = 4, segmentCount = 7) => {
			const digits = html("input", { type: "number", min: 0, max: 256, value: digitCount });
			const segments = select(["7", "14", "16"], {});

			segments.value = String(segmentCount);
			controls.push({ digits, segments });
			lineFields.append(html("div", { class: "fields" },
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

		reply.lines.forEach(({ count, kind: segmentCount }) => addLine(count, segmentCount));
		if (!reply.lines.length)
			addLine();
		if (isCorrection)
			buttons.unshift(this.screenButton("Cancel", reply, this.defaultScreen));
		return {
			title: "How many digits does the glass have?",
			hint: `${introduction} A half digit, which can only show 1, counts as a digit.`,
			body: [lineFields], buttons,
		};
	}

	/**
	 * Build the screen on which the user selects the lit parts.
	 * @param {Reply} reply
	 * @returns {Screen}
	 */
	partsScreen(reply) {
		const [title, hint] = PARTS_SCREEN_TEXTS[reply.kind];
		const selector = html("div", {}, ...partSelector(reply, this.icons, this.selected));
		const iconForm = new IconForm(reply.lines, async newIcon => {
			/** @type {{icons: Icon[]}} */
			const { icons } = await call("map/icon", { ...newIcon, ...this.commonArguments() });

			this.addIcons(icons);
			// Select the new icon, because the user adds only lit icons. A bar graph arrives as one icon for each
			// step, and the user must select the lit steps.
			if (icons.length === 1)
				this.selected.add(icons[0].label);
			selector.replaceChildren(...partSelector(reply, this.icons, this.selected));
			this.updateIconEditor(reply, this.partsScreen);
			return icons;
		});
		const submit = async () => {
			// Include an icon name that the user has typed without pressing Add.
			if (await iconForm.submit())
				await this.callAndShow("answer", { seen: [...this.selected] });
		};
		const buttons = [];

		if (!this.isVerifyingTable)
			buttons.push(this.screenButton("Change the digits", reply, this.digitCountScreen));
		if (reply.kind === "verify_picture")
			buttons.push(this.screenButton("Cancel", reply, this.defaultScreen));
		buttons.push(singleClickButton("Next", submit, "primary"));
		return { title, hint, body: [selector, iconForm.element], buttons };
	}

	/**
	 * Build the screen that compares the glass with a test picture, or with the digits that the server has guessed.
	 * @param {Reply} reply
	 * @returns {Screen}
	 */
	pictureScreen(reply) {
		const isVerification = reply.kind === "verify_picture";
		/** @type {(part: string) => string | null} The CSS class: "" draws a part dark, and null omits the part. */
		const classOf = part => {
			if (reply.expected.includes(part))
				return "lit";
			// Draw every segment. Draw the other parts only if the glass is known to have them.
			const isSegment = !/point|colon|minus|plus|lead|half/.test(part);

			return isSegment || reply.identified.includes(part) ? "" : null;
		};
		const icons = isVerification ? reply.icons.filter(({ label }) => reply.identified.includes(label)) : [];
		// draw() shows an icon as an "indicator": a name, with a lit or dark box for each item of `steps`.
		const indicators = icons.map(({ label, caption }) =>
			({ name: caption, symbol: false, steps: [reply.expected.includes(label)] }));
		const otherButtons = isVerification ?
			[this.screenButton("Skip verification", reply, this.resultScreen),
				this.screenButton("It differs", reply, this.partsScreen)] :
			[this.answerButton("No", "n")];

		return {
			title: "Does the glass look like this?",
			hint: isVerification ? reply.caption :
				"The other digits seem to be wired like the ones that you have clicked.",
			body: [draw(reply.lines, { classOf, indicators }),
				legend({ lit: "Should be lit", unlit: "Should be dark" })],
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
	 * @param {Reply} reply
	 * @returns {Screen}
	 */
	resultScreen(reply) {
		const isFinished = reply.kind === "done";
		const saveStatus = html("div", { role: "status" });
		const save = async () => {
			const question = `Save the overlay although ${reply.warnings.join(", and ")}?`;

			if (reply.warnings.length && !await askToConfirm(question, "Save anyway"))
				return;
			await saveOverlay("map/save", this.commonArguments(), saveStatus);
			await this.tableCallbacks?.applyWiring(reply.wiring);
		};
		const warnings = html("ul", { class: "problems" }, ...reply.warnings.map(text => html("li", {}, text)));
		const otherButton = isFinished ? this.startOverButton(true) :
			this.screenButton("Continue verification", reply, this.defaultScreen);
		let hint;

		if (reply.verified)
			hint = "The glass matched every test picture.";
		else if (isFinished)
			hint = "The answers contradict each other, so some of the wiring may be wrong.";
		else
			hint = "Some pictures have not been compared with the glass, so some of the wiring may be wrong.";
		if (reply.corrections.length)
			hint += ` Verification found mistakes in ${this.isVerifyingTable ? "the table" : "your answers"}: ` +
				`${reply.corrections.join("; ")}.`;
		return {
			title: reply.verified ? "The wiring is verified" : "The wiring is unverified", hint,
			body: [drawPicture(reply.picture), warnings, upsideDownField(saveStatus), saveStatus],
			buttons: [otherButton, singleClickButton("Save", save, "primary")],
		};
	}

	/**
	 * Build the first screen for the question in a reply.
	 * @param {Reply} reply
	 * @returns {Screen}
	 */
	defaultScreen(reply) {
		if (reply.kind === "unusable")
			return {
				title: "The saved answers do not match this display",
				hint: `${reply.problem} If you start over, the saved answers are kept under another name.`,
				body: [], buttons: [this.startOverButton(false, "primary")],
			};
		if (reply.problem)
			return {
				title: "The glass cannot be lit",
				hint: "Your answers are saved. Try again when the board is back.",
				body: [], buttons: [button("Try again", () => this.open(), "primary")],
			};
		switch (reply.kind) {
		case "digit_count":
			return this.digitCountScreen(reply);
		case "what_is_lit":
		case "locate_parts":
		case "which_units":
			return this.partsScreen(reply);
		case "is_anything_lit":
			return this.yesOrNoScreen("Is anything lit on the glass?",
				"This question lets the tool skip the outputs that are not connected.");
		case "has_pieces":
			return this.yesOrNoScreen(`Is ${reply.unit} made of several pieces?`,
				"Your answers about this unit do not fit together. Answer Yes if you have seen one piece lit alone, " +
				"such as a degree sign without its letter. Answer No if an earlier answer was a mistake.");
		case "is_unit_complete":
			return this.yesOrNoScreen(`Is the whole of ${reply.unit} lit, and nothing else?`,
				"If you answer No, the tool asks about each piece again.");
		case "done":
			return this.resultScreen(reply);
		default: // "check_guesses" and "verify_picture"
			return this.pictureScreen(reply);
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
	 * @param {Reply} reply
	 * @param {ScreenMaker} makeScreen the current screen, which is shown again after an icon is renamed
	 */
	updateIconEditor(reply, makeScreen) {
		/** @param {Reply & {renamed?: Record<string, Icon | null>}} newReply */
		const showAfterRename = newReply => {
			// The new icon for each old label, or null for a removed icon. flatMap() drops the removed icons.
			const renamed = newReply.renamed || {};
			const selected = [...this.selected].flatMap(label => label in renamed ? renamed[label]?.label || [] : label);

			this.icons = this.icons.flatMap(icon => icon.label in renamed ? renamed[icon.label] || [] : icon);

			// Keep the screen and the user's selection, unless the rename has led to a different question.
			if (newReply.kind === reply.kind && String(newReply.lit) === String(reply.lit))
				this.show(newReply, makeScreen, selected);
			else
				this.show(newReply, this.defaultScreen);
		};
		const editableIcons = this.icons.filter(({ label }) => !reply.tableIcons?.includes(label));
		const forms = renameForms(editableIcons,
			(labels, name) => this.callAndShow("rename", { labels, name }, showAfterRename));

		this.iconEditor.hidden = !forms.length;
		this.iconEditor.replaceChildren(html("summary", {}, "Rename or remove an icon"), ...forms);
	}

	/**
	 * Show a screen, together with the controls that every screen has.
	 * @param {Reply} reply
	 * @param {ScreenMaker} makeScreen
	 * @param {string[]} [selected] the labels of the parts that start out selected
	 */
	show(reply, makeScreen, selected = reply.expected) {
		this.selected = new Set(selected);
		this.addIcons(reply.icons || []);
		this.updateIconEditor(reply, makeScreen);

		const { title, hint, body, buttons } = makeScreen.call(this, reply);
		const heading = html("h2", { tabindex: -1 }, title);
		const isUsable = reply.kind !== "unusable";
		const undoButton = singleClickButton("Undo", () => this.undo(), "align-left");
		const backButtons = this.tableCallbacks ? [button("Back to the table", this.tableCallbacks.goBack)] : [];
		const count = reply.answerCount;
		const hasSameTitle = this.container.querySelector("h2")?.textContent === title;

		this.revision = reply.revision;
		undoButton.disabled = !count;
		showMessage(isUsable ? reply.problem : "");
		this.container.replaceChildren(html("section", { class: "card narrow map" }, heading,
			html("p", { class: "notice", hidden: !reply.notice }, reply.notice),
			html("p", { class: "hint" }, hint), ...body,
			html("div", { class: "buttons" }, ...backButtons, undoButton, ...buttons), this.iconEditor,
			html("div", { hidden: !isUsable },
				html("h3", {}, reply.kind === "done" ? `${count} answers` : `Question ${count + 1}`),
				html("p", { class: "last-answer", hidden: !reply.lastAnswer }, `Your last answer: ${reply.lastAnswer}`),
				html("progress", { value: reply.progress || 0, "aria-label": "Progress" }))));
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
