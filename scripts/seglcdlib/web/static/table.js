// SPDX-License-Identifier: GPL-2.0-only
// The Table view, which turns a pin table into a device-tree overlay. web/table_view.py is its server side.
//
// A pin table is the table in the data sheet of a glass (an LCD panel). It has a row for each pin and a column for
// each backplane (COM), and each cell names a part: a segment, a decimal point or an icon. The view shows the table
// in an editable grid (grid.js). After each change, the server checks the grid, and the view draws the resulting
// glass. A label such as "1a" identifies a part, and an element is one area that the controller can light.
import { call } from "./connection.js";
import { askToConfirm, button, html, reportErrors } from "./dom.js";
import { FirmwareFields } from "./firmware.js";
import { draw } from "./glass.js";
import { Grid } from "./grid.js";
import { verifyTable } from "./map.js";
import { saveOptions, saveOverlay } from "./save.js";
import { Settings } from "./settings.js";
import { restore, store } from "./storage.js";

/**
 * A table that the server has read from a file or from pasted text.
 * @typedef {object} Sheet
 * @property {string[][]} rows the cells, with the headings in row 0
 * @property {string} trouble why some cells could not be placed, or ""
 * @property {string} [ignored] the end of a sentence, such as 'ignored as titles or remarks: "Type 4711"', or ""
 */

/**
 * A message from the server about the grid.
 * @typedef {object} Remark
 * @property {string} text
 * @property {number[] | null} cell the [row, column] that the message is about
 * @property {string[][]} [choices] [button text, new text of the cell] for each suggested answer
 */

/**
 * The meaning of one cell.
 * @typedef {object} Cell
 * @property {number[]} cell its [row, column]
 * @property {string[]} labels the parts that it names
 * @property {number} element the element that lights those parts
 * @property {boolean} doubled whether too many cells name the same part
 */

/**
 * The server's analysis of the grid.
 * @typedef {object} CheckResult
 * @property {import("./glass.js").Picture | null} picture the glass, or null if the grid cannot be read
 * @property {Cell[]} cells
 * @property {string[]} missing the labels of the segments that no cell names
 * @property {Remark[]} open errors and open questions, which prevent saving
 * @property {Remark[]} guesses questions for which the server has assumed an answer
 * @property {Remark[]} notes other assumptions, and anything that looks suspicious
 * @property {string[]} warnings warnings about the resulting overlay
 * @property {number} backplanes the most backplanes that the selected chip can drive
 */

/** An empty grid has these headings, and this many rows below them. */
const DEFAULT_HEADINGS = ["PIN", "SEG", "COM1", "COM2", "COM3", "COM4"], DEFAULT_ROW_COUNT = 8;
const MAX_TABLE_BYTES = 256 * 1024;
/** Check the grid when the user has stopped typing for this long. */
const CHECK_DELAY_MS = 200;

export class Table {
	/** @param {import("./main.js").Start} start the initial values, from the server's command line */
	constructor({ chips, chip, options, table, firmware }) {
		const sheet = table || { rows: [DEFAULT_HEADINGS], trouble: "" };
		// After a reload, use what the user had entered instead.
		const initial = restore("table", { sheet, chip, options });

		/** The name of the display on which to light elements, or "" if there is none */
		this.display = "";
		/** @type {HTMLElement} */
		this.container = html("div");
		/** @type {CheckResult} */
		this.lastCheck = {
			picture: null, cells: [], missing: [], open: [], guesses: [], notes: [], warnings: [], backplanes: 0,
		};
		this.checkTimer = 0;
		this.grid = new Grid({
			onChange: () => this.handleChange(), onSelect: () => this.highlightSelectedCell(),
			onPasteTable: event => this.pasteTable(event),
		});
		this.settings = new Settings(chips, initial, () => this.handleChange());
		this.firmware = new FirmwareFields(firmware, values => this.importFirmware(values));
		// The error and the notice that appear above the grid
		this.gridError = html("p", { class: "problems" });
		this.gridNotice = html("p", { class: "notice" });
		this.drawing = html("div");
		this.remarks = html("div");
		this.notes = html("div");
		this.saveStatus = html("div", { role: "status" });
		this.saveButton = button("Save", () => this.save());
		this.verifyButton = button("Verify on the glass", () => this.verify(), "primary");

		const preview = html("section", { class: "card sticky" }, html("h2", {}, "Preview"), this.drawing);

		// On a phone, style.css needs the height of the preview to keep the grid's headings just below it.
		new ResizeObserver(() => this.grid.element.style.setProperty("--drawing-height",
			`${preview.offsetHeight}px`)).observe(preview);
		this.element = html("div", { class: "columns" },
			html("section", { class: "card" }, html("h2", {}, "Pin table"),
				html("p", { class: "hint" }, "The data sheet of the glass (the LCD panel) has a table that names the " +
					"segment at each pin and COM. Paste that table, open a file, or type into the grid."),
				this.createFileControls(), this.firmware.element, this.gridError, this.gridNotice, this.grid.element),
			html("div", { class: "side" }, preview,
				html("section", { class: "card" }, this.settings.element, this.remarks, this.settings.moreSettings,
					this.notes, html("div", { class: "buttons" }, this.saveButton, this.verifyButton), this.saveStatus)));
		this.setSheet(initial.sheet);
		this.grid.draw();
	}

	/** Return the controls that paste, open and download a table. */
	createFileControls() {
		/** @type {HTMLInputElement} */
		const fileInput = html("input", {
			type: "file", hidden: true,
			change: () => fileInput.files?.[0] ? this.importTable(fileInput.files[0], true) : undefined,
		});
		const pasteBox = html("textarea", {
			rows: 2, "aria-label": "Paste a table here", placeholder: "Paste a table here",
			paste: event => this.pasteTable(event), input: ({ target }) => store("pasted", target.value),
		}, restore("pasted", ""));

		return html("div", {}, pasteBox, fileInput, html("div", { class: "row" },
			// Clear the input first, so that choosing the same file again also causes a change event.
			button("Open a file", () => { fileInput.value = ""; fileInput.click(); }),
			button("Read the text above", () => this.importTable(new Blob([pasteBox.value]), false)),
			button("Download as CSV", () => this.download())));
	}

	/**
	 * Import the clipboard as a new table, if it has several lines of text.
	 * @param {ClipboardEvent} event
	 */
	pasteTable(event) {
		const markup = event.clipboardData?.getData("text/html") || "";
		const text = event.clipboardData?.getData("text/plain") || "";
		// Prefer the HTML version if it has <td> or <th> elements, because these show where each cell is.
		const isHtmlTable = /<t[dh][\s>]/i.test(markup) && markup.length < MAX_TABLE_BYTES;

		if (!text.trim().includes("\n"))
			return undefined;
		event.preventDefault();
		return this.importTable(new Blob([isHtmlTable ? markup : text]), false);
	}

	/**
	 * Have the server read a table, and put the result into the grid.
	 * @param {Blob} blob
	 * @param {boolean} isFile the server applies its --encoding option only to files
	 */
	async importTable(blob, isFile) {
		if (blob.size > MAX_TABLE_BYTES)
			throw new Error(`the table is too large; the limit is ${MAX_TABLE_BYTES / 1024} KiB`);

		const bytes = new Uint8Array(await blob.arrayBuffer());
		const base64 = btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(""));
		/** @type {Sheet} */
		const sheet = await call("table/read", { data: base64, file: isFile, wiring: this.settings.options.wiring });

		// If the server found no pins, keep the current grid.
		if (sheet.rows.length < 2)
			throw new Error(sheet.trouble);
		this.grid.edit(() => this.setSheet(sheet));
		// Show the messages again, because edit() has cleared them through handleChange().
		this.showImportMessages(sheet);
	}

	/**
	 * Have the server build a table from a font and digit addresses, and put the result into the grid.
	 * @param {import("./firmware.js").Firmware} firmware
	 * @returns {Promise<string[]>} what the server assumed
	 */
	async importFirmware(firmware) {
		const { rows, notes } = await call("table/from-firmware", { ...this.request(), ...firmware });
		const { grid, settings } = this;
		const oldOptions = settings.options;

		// The new grid has the chip's own SEG and COM numbers, so the wiring of an earlier table must not apply.
		grid.edit(() => {
			this.setSheet({ rows, trouble: "" });
			settings.options = { ...oldOptions, wiring: "", coms: "", strokes: "" };
		}, () => { settings.options = oldOptions; });
		return notes;
	}

	/**
	 * Show which text the server ignored in a table, and which cells it could not place.
	 * @param {Sheet} sheet
	 */
	showImportMessages({ trouble, ignored }) {
		this.gridNotice.textContent = ignored ? `The table was read. Text that was ${ignored}` : "";
		this.gridError.textContent = trouble ? `Some cells could not be placed, so check the grid: ${trouble}.` : "";
	}

	/**
	 * Replace the grid's cells. If the sheet has only headings, add some empty rows.
	 * @param {Sheet} sheet
	 */
	setSheet(sheet) {
		const { grid } = this;

		grid.rows = sheet.rows;
		grid.y = 1;
		grid.x = 0;
		grid.hasSelection = false;
		if (grid.rows.length < 2)
			while (grid.rows.length <= DEFAULT_ROW_COUNT)
				grid.rows.push(grid.newRow(grid.rows.length));
		this.showImportMessages(sheet);
	}

	/** Download the grid as a CSV file. */
	async download() {
		const { text } = await call("table/download", { rows: this.grid.rows });
		const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));

		html("a", { href, download: "pin-table.csv" }).click();
	}

	/** Return the grid and all the settings, as the argument for a call to the server. */
	request() {
		const { options, chip } = this.settings;

		return { rows: this.grid.rows, options, display: this.display, chip: chip.value, ...saveOptions };
	}

	/** Highlight the selected cell's part in the drawing, and light it on the real glass. */
	async highlightSelectedCell() {
		const { y, x, hasSelection } = this.grid;

		this.drawPreview();
		if (this.display && hasSelection && this.element.isConnected)
			await call("table/light", { ...this.request(), row: y, column: x });
	}

	/** Draw the glass from the last check, with the selected cell's part lit. */
	drawPreview() {
		const { picture, cells, missing } = this.lastCheck;

		if (!picture) {
			this.drawing.replaceChildren(html("p", { class: "hint" }, "The glass is drawn here once the grid can be read."));
			return;
		}

		const selectedCells = cells.filter(({ cell: [y, x] }) => y === this.grid.y && x === this.grid.x);
		const litParts = selectedCells.flatMap(({ labels }) => labels);
		const litElement = selectedCells[0]?.element;
		const duplicateParts = cells.filter(({ doubled }) => doubled).flatMap(({ labels }) => labels);
		/** @param {string} part */
		const classOf = part => {
			if (litParts.includes(part))
				return "lit";
			if (duplicateParts.includes(part))
				return "doubled";
			if (missing.includes(part))
				return "missing";
			return picture.wired.includes(part) ? "known" : null;
		};
		// A bar graph has one step for each element. An icon or symbol is lit if any of its elements is.
		const indicators = picture.indicators.map(({ name, symbol, steps, elements = [] }) => ({
			name, symbol,
			steps: steps.length === 1 ? [elements.includes(litElement)] : elements.map(element => element === litElement),
		}));

		this.drawing.replaceChildren(draw(picture.lines, { classOf, indicators }));
	}

	/** Store the grid and the settings after a change, clear the outdated messages, and schedule a check. */
	handleChange() {
		const { rows, chip, options } = this.request();

		store("table", { sheet: { rows, trouble: "" }, chip, options });
		this.saveButton.disabled = this.verifyButton.disabled = true;
		this.saveStatus.replaceChildren();
		this.gridError.textContent = this.gridNotice.textContent = "";
		clearTimeout(this.checkTimer);
		this.checkTimer = setTimeout(() => reportErrors(() => this.check()), CHECK_DELAY_MS);
	}

	/**
	 * Return the list item for a remark, with a button for each suggested answer.
	 * A button writes its answer into the cell, so that a downloaded CSV file includes the answer.
	 * @param {Remark} remark
	 */
	remarkItem({ text, cell, choices = [] }) {
		const [y, x] = cell || [0, 0];

		return html("li", {}, text, this.settings.buttonForSettingIn(text), ...choices.map(([title, value]) =>
			button(title, () => this.grid.edit(() => { this.grid.rows[y][x] = value; }))));
	}

	/** Have the server check the grid, and show the result. */
	async check() {
		const requestJson = JSON.stringify(this.request());
		/** @type {CheckResult} */
		const result = await call("table/check", this.request());

		// Ignore the result if the user has changed something meanwhile. That change has scheduled another check.
		if (requestJson !== JSON.stringify(this.request()))
			return;

		const { cells, open: problems, guesses, notes, warnings } = result;
		const invalidCells = [...cells.filter(({ doubled }) => doubled), ...problems]
			.flatMap(({ cell }) => cell ? [cell] : []);

		this.lastCheck = result;
		this.grid.offerComColumns(result.backplanes);
		// Highlight each invalid cell, and the pin number in column 0 of its row.
		this.grid.markInvalid((y, x) => invalidCells.some(([row, column]) => y === row && (x === column || x === 0)));
		this.remarks.replaceChildren(
			html("ul", { class: "problems", "aria-live": "polite" }, ...problems.map(remark => this.remarkItem(remark))),
			html("ul", { class: "warning" }, ...warnings.map(text => html("li", {}, text))),
			html("ul", { class: "notice" }, ...guesses.map(remark => this.remarkItem(remark))));
		this.notes.hidden = !notes.length;
		this.notes.replaceChildren(html("h3", {}, "Notes"),
			html("ul", { class: "hint" }, ...notes.map(({ text }) => html("li", {}, text))));
		this.saveButton.disabled = this.verifyButton.disabled = problems.length > 0 || !result.picture;
		await this.highlightSelectedCell();
	}

	/** If the server has had to assume an answer, ask the user whether to continue. Resolve to true to continue. */
	async confirmGuesses() {
		const [guess] = this.lastCheck.guesses;

		return !guess || askToConfirm(`This question has no answer yet: ${guess.text}`, "Continue anyway");
	}

	/** Write the overlay. */
	async save() {
		if (await this.confirmGuesses())
			await saveOverlay("table/save", this.request(), this.saveStatus);
	}

	/** Replace this view with the verification, which compares the real glass with test pictures (see map.js). */
	async verify() {
		// Make a deep copy, because applyWiring() changes the grid while the verification still needs the original.
		const request = JSON.parse(JSON.stringify(this.request()));

		if (await this.confirmGuesses())
			await verifyTable(this.container, request, {
				goBack: () => this.show(this.container, this.display),
				applyWiring: wiring => this.applyWiring(request, wiring),
			});
	}

	/**
	 * Change the grid and the settings to match the result of a verification, as one change that can be undone.
	 * @param {object} request the grid and the settings that were verified
	 * @param {import("./map.js").Wiring} wiring the parts that each element really lights
	 */
	async applyWiring(request, wiring) {
		const { rows, options, trouble } = await call("table/correct", { ...request, named: wiring });
		const { grid, settings } = this;
		const oldOptions = settings.options;

		if (JSON.stringify([rows, options]) !== JSON.stringify([grid.rows, oldOptions])) {
			grid.edit(() => { grid.rows = rows; settings.options = options; }, () => { settings.options = oldOptions; });
			this.gridNotice.textContent = "The grid now has the corrections from the verification. Undo reverts them.";
		}
		this.gridError.textContent = trouble;
	}

	/**
	 * Show the view. The grid still has the cells that it had when the view was last shown.
	 * @param {HTMLElement} container
	 * @param {string} display the name of a display, or "" to work without hardware
	 */
	show(container, display) {
		this.container = container;
		this.display = display;
		this.verifyButton.hidden = !display;
		this.saveButton.className = display ? "" : "primary";
		this.saveButton.textContent = display ? "Save unverified" : "Save";
		this.saveStatus.replaceChildren();
		this.settings.show(display, this.saveStatus);
		container.replaceChildren(this.element);
		return this.check();
	}
}
