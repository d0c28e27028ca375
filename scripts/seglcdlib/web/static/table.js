// SPDX-License-Identifier: GPL-2.0-only
// Table: a grid of pins by COMs, beside the glass that it describes.
import { call } from "./connection.js";
import { attempt, button, confirmed, html } from "./dom.js";
import { draw } from "./glass.js";
import { Grid } from "./grid.js";
import { prove } from "./map.js";
import { mounting, save } from "./server.js";
import { Settings } from "./settings.js";
import { restore, store } from "./storage.js";

// The COM columns of an empty grid
const DEFAULT_COMS = ["COM1", "COM2", "COM3", "COM4"];

/**
 * @typedef {{text: string, cell: number[] | null, choices?: string[][]}} Remark
 * @typedef {{cell: number[], labels: string[], element: number, doubled: boolean}} Cell
 * @typedef {{picture: import("./glass.js").Picture | null, cells: Cell[], missing: string[],
 *	open: Remark[], guesses: Remark[], notes: Remark[], warnings: string[]}} Check
 * @typedef {{rows: string[][], trouble: string, ignored?: string}} Sheet
 * @typedef {{chips: Record<string, string[]>, chip: import("./chip.js").Chip,
 *	table: Sheet | null, options: import("./settings.js").Options}} Start
 */

const MAX_BYTES = 256 * 1024, TYPING_MS = 200, BLANK_ROWS = 8;

export class Table {
	/** @param {Start} start */
	constructor({ chips, chip, options, table }) {
		const sheet = table || { rows: [["PIN", "SEG", ...DEFAULT_COMS]], trouble: "" };
		const kept = restore("table", { sheet, chip, options });

		this.display = "";
		/** @type {HTMLElement} */
		this.place = html("div");
		/** @type {Check} */
		this.checked = { picture: null, cells: [], missing: [], open: [], guesses: [], notes: [], warnings: [] };
		this.timer = 0;
		this.grid = new Grid({
			change: () => this.changed(), select: () => this.select(), table: event => this.paste(event),
		});
		this.settings = new Settings(chips, kept, () => this.changed());
		this.trouble = html("p", { class: "open" });
		this.notice = html("p", { class: "notice" });
		this.drawing = html("div");
		this.remarks = html("div");
		this.notes = html("div");
		this.saved = html("div", { role: "status" });
		this.saveButton = button("Save", () => this.save());
		this.verifyButton = button("Verify on the glass", () => this.verify(), "primary");

		const pinned = html("section", { class: "card sticky" },
			html("h2", {}, "Preview"), this.drawing);

		new ResizeObserver(() => this.grid.element.style.setProperty("--drawing-height",
			`${pinned.offsetHeight}px`)).observe(pinned);
		this.element = html("div", { class: "columns" },
			html("section", { class: "card" }, html("h2", {}, "Pin table"),
				html("p", { class: "hint" }, "The data sheet of the glass (the LCD panel) has a table of the segment " +
					"that each pin and COM light. Paste that table, open a file, or type into the grid."),
				this.sources(), this.trouble, this.notice, this.grid.element),
			html("div", { class: "side" }, pinned,
				html("section", { class: "card" }, this.settings.element, this.remarks, this.settings.folded, this.notes,
					html("div", { class: "buttons" }, this.saveButton, this.verifyButton), this.saved)));
		this.fill(kept.sheet);
		this.grid.draw();
	}

	/** The ways to bring a table in, and to take it away. */
	sources() {
		/** @type {HTMLInputElement} */
		const file = html("input", {
			type: "file", hidden: true,
			change: () => file.files && file.files[0] && this.read(file.files[0], true),
		});
		const pasted = html("textarea", {
			rows: 2, "aria-label": "Paste a table here", placeholder: "Paste a table here",
			paste: event => this.paste(event), input: ({ target }) => store("pasted", target.value),
		}, restore("pasted", ""));

		return html("div", {}, pasted, file, html("div", { class: "row" },
			button("Open a file", () => { file.value = ""; file.click(); }),
			button("Read the text above", () => this.read(new Blob([pasted.value]), false)),
			button("Download as CSV", () => this.download())));
	}

	/**
	 * Take several lines from the clipboard as a new table.
	 * @param {ClipboardEvent} event
	 */
	paste(event) {
		const data = event.clipboardData;
		const markup = data ? data.getData("text/html") : "", text = data ? data.getData("text/plain") : "";

		if (!text.trim().includes("\n"))
			return undefined;
		event.preventDefault();
		return this.read(new Blob([/<t[dh][\s>]/i.test(markup) && markup.length < MAX_BYTES ?
			markup : text]), false);
	}

	/**
	 * @param {Blob} blob
	 * @param {boolean} file
	 */
	async read(blob, file) {
		if (blob.size > MAX_BYTES)
			throw new Error(`a table may have ${MAX_BYTES / 1024} KiB at most`);

		const bytes = new Uint8Array(await blob.arrayBuffer());
		/** @type {Sheet} */
		const sheet = await call("table/read", {
			data: btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join("")),
			file, wiring: this.settings.options.wiring,
		});

		// What has been typed is worth more than an empty grid.
		if (sheet.rows.length < 2)
			throw new Error(sheet.trouble);
		this.grid.edit(() => this.fill(sheet));
		this.showTrouble(sheet);
	}

	/** @param {Sheet} sheet */
	showTrouble({ trouble, ignored }) {
		this.notice.textContent = ignored ? `The table was read. Text that was ${ignored}` : "";
		this.trouble.textContent = trouble && `Some cells could not be placed, so check the grid: ${trouble}.`;
	}

	/** @param {Sheet} sheet */
	fill(sheet) {
		const { grid } = this;

		grid.rows = sheet.rows;
		[grid.y, grid.x, grid.selected] = [1, 0, false];
		if (grid.rows.length < 2)
			while (grid.rows.length <= BLANK_ROWS)
				grid.rows.push(grid.blank(grid.rows.length));
		this.showTrouble(sheet);
	}

	async download() {
		const { text } = await call("table/download", { rows: this.grid.rows });
		const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));

		html("a", { href, download: "pin-table.csv" }).click();
	}

	request() {
		const { options, chip } = this.settings;

		return { rows: this.grid.rows, options, display: this.display, chip: chip.value, ...mounting };
	}

	/** Mark the selected cell's element in the drawing, and light it on the real glass. */
	async select() {
		const { y, x, selected } = this.grid;

		this.redraw();
		if (this.display && selected && this.element.isConnected)
			await call("table/light", { ...this.request(), row: y, column: x });
	}

	redraw() {
		const { picture, cells, missing } = this.checked;
		const own = cells.filter(each => String(each.cell) === `${this.grid.y},${this.grid.x}`);
		const lit = own.flatMap(each => each.labels), element = own.length ? own[0].element : -1;
		const doubled = cells.flatMap(each => each.doubled ? each.labels : []);

		if (!picture) {
			this.drawing.replaceChildren(html("p", { class: "hint" }, "The glass is drawn here once the grid can be read."));
			return;
		}
		this.drawing.replaceChildren(draw(picture.lines, {
			words: picture.words.map(({ elements = [], ...word }) => ({
				...word, steps: word.symbol ? [elements.includes(element)] : elements.map(each => each === element),
			})),
			style: part => lit.includes(part) ? "lit" : doubled.includes(part) ? "doubled" :
				missing.includes(part) ? "missing" : picture.wired.includes(part) ? "known" : null,
		}));
	}

	/** Keep all that was typed, take back what it makes untrue, and check it soon. */
	changed() {
		const { rows, chip, options } = this.request();

		store("table", { sheet: { rows, trouble: "" }, chip, options });
		this.saveButton.disabled = this.verifyButton.disabled = true;
		this.saved.replaceChildren();
		this.trouble.textContent = this.notice.textContent = "";
		clearTimeout(this.timer);
		this.timer = setTimeout(() => attempt(() => this.check()), TYPING_MS);
	}

	/**
	 * Return the list item for a question. A chosen answer goes into the cell, and so into the CSV.
	 * @param {Remark} remark
	 */
	question({ text, cell, choices = [] }) {
		const [y, x] = cell || [0, 0];

		return html("li", {}, text, this.settings.linkFor(text), ...choices.map(([name, value]) =>
			button(name, () => this.grid.edit(() => { this.grid.rows[y][x] = value; }))));
	}

	async check() {
		const asked = JSON.stringify(this.request());
		/** @type {Check} */
		const checked = await call("table/check", this.request());
		const { cells, open, guesses, notes, warnings } = checked;
		const wrong = [...cells.filter(each => each.doubled), ...open].flatMap(each => each.cell ? [each.cell] : []);

		// Another check is on its way.
		if (asked !== JSON.stringify(this.request()))
			return;
		this.checked = checked;
		this.grid.mark((y, x) => wrong.some(cell => cell[0] === y && [0, cell[1]].includes(x)));
		this.remarks.replaceChildren(
			html("ul", { class: "open", "aria-live": "polite" }, ...open.map(each => this.question(each))),
			html("ul", { class: "warning" }, ...warnings.map(text => html("li", {}, text))),
			html("ul", { class: "notice" }, ...guesses.map(each => this.question(each))));
		this.notes.hidden = !notes.length;
		this.notes.replaceChildren(html("h3", {}, "Notes"),
			html("ul", { class: "hint" }, ...notes.map(each => html("li", {}, each.text))));
		this.saveButton.disabled = this.verifyButton.disabled = open.length > 0 || !checked.picture;
		await this.select();
	}

	/** Whether the user goes on, although there is a question that only they can answer. */
	async acceptsGuesses() {
		const [guess] = this.checked.guesses;

		return !guess || confirmed(`This question has no answer yet: ${guess.text}`, "Continue anyway");
	}

	async save() {
		if (await this.acceptsGuesses())
			await save("table/save", this.request(), this.saved);
	}

	async verify() {
		// A copy, because a correction changes the grid while the verification is still open.
		const table = JSON.parse(JSON.stringify(this.request()));

		if (await this.acceptsGuesses())
			await prove(this.place, table, () => this.show(this.place, this.display),
				named => this.correct(table, named));
	}

	/**
	 * Apply the result of a verification to the grid, as one step that can be undone.
	 * @param {object} table the request that was verified
	 * @param {{element: number, labels: string[]}[]} named
	 */
	async correct(table, named) {
		const { rows, options, trouble } = await call("table/correct", { ...table, named });
		const { grid, settings } = this, before = settings.options;

		if (JSON.stringify([rows, options]) !== JSON.stringify([grid.rows, before])) {
			grid.edit(() => { [grid.rows, settings.options] = [rows, options]; }, () => { settings.options = before; });
			this.notice.textContent = "The grid now has the corrections from the verification. Undo takes them back.";
		}
		this.trouble.textContent = trouble;
	}

	/**
	 * Put the table on the page. It keeps its cells while it is away.
	 * @param {HTMLElement} place
	 * @param {string} display
	 */
	show(place, display) {
		this.place = place;
		this.display = display;
		this.verifyButton.hidden = !display;
		this.saveButton.className = display ? "" : "primary";
		this.saveButton.textContent = display ? "Save unverified" : "Save";
		this.saved.replaceChildren();
		this.settings.show(display, this.saved);
		place.replaceChildren(this.element);
		return this.check();
	}
}
