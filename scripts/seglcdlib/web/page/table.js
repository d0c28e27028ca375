// SPDX-License-Identifier: GPL-2.0-only
// Table: a grid of pins by COMs, beside the glass that it describes.
import { attempt, button, choice, field, html, say } from "./dom.js";
import { draw } from "./glass.js";
import { call, mountingField, save } from "./server.js";

/**
 * @typedef {{text: string, cell: number[] | null}} Remark
 * @typedef {{cell: number[], labels: string[], element: number | null, doubled: boolean}} Cell
 * @typedef {{picture: import("./glass.js").Picture | null, cells: Cell[], missing: string[],
 *	open: Remark[], notes: Remark[]}} Check
 * @typedef {{rows: string[][], trouble: string}} Sheet
 * @typedef {{chips: string[], chip: string | null, table: Sheet | null,
 *	options: Record<string, string | boolean>}} Start
 */

const MAX_BYTES = 256 * 1024, TYPING_MS = 200, BLANK_ROWS = 8;
/** The options of seglcd overlay: each one's name here, and an example. */
const OPTIONS = {
	wiring: ["Pins to outputs", "5-14=0-9"], lines: ["Digits in each line", "4,2"],
	colon: ["Colon after digit", "2"], points: ["Points stand", "after or before"],
	coms: ["COM order", "3,2,1,0"], strokes: ["Stroke letters", "a b c d e f g"],
	right_to_left: ["Digits count from the right", ""], partial: ["Digits may lack strokes", ""],
};

export class Table {
	/** @param {Start} start */
	constructor({ chips, chip, options, table }) {
		this.display = "";
		this.options = options;
		/** @type {string[][]} */
		this.rows = [];
		/** @type {HTMLInputElement[][]} */
		this.inputs = [];
		/** @type {Check} */
		this.checked = { picture: null, cells: [], missing: [], open: [], notes: [] };
		this.selected = "";
		this.timer = 0;
		this.grid = html("table");
		this.trouble = html("p", { class: "open" });
		this.drawing = html("div");
		this.remarks = html("div");
		this.mounting = html("div");
		this.saved = html("div", { role: "status" });
		this.chip = choice(chips, { change: () => this.check() });
		this.chip.value = chip || "pca85276";
		this.chipField = field("Chip", this.chip);
		this.saveButton = button("Save", () => save("table/save", this.request(), this.saved), "primary");
		this.element = html("div", { class: "columns" },
			html("section", { class: "card" }, html("h2", {}, "The pin table"),
				html("p", { class: "hint" }, "Paste it, open a file, or type it in from a picture."),
				this.sources(), this.trouble, this.grid,
				html("div", { class: "buttons" }, button("Add a pin", () => this.addPin(), "aside"))),
			html("section", { class: "card sticky" }, html("h2", {}, "The glass that it describes"),
				this.drawing, this.fields(), this.remarks, this.mounting,
				html("div", { class: "buttons" }, this.saveButton), this.saved));
		this.fill(table || { rows: [["PIN", "SEG", "COM1", "COM2", "COM3", "COM4"]], trouble: "" });
	}

	/** The ways to bring a table in. */
	sources() {
		/** @type {HTMLInputElement} */
		const file = html("input", {
			type: "file", hidden: true,
			change: () => file.files && file.files[0] && this.read(file.files[0], true),
		});
		const pasted = html("textarea", {
			rows: 2, "aria-label": "Paste a table here", placeholder: "Paste a table here",
			paste: event => this.paste(event),
		});

		return html("div", {}, pasted, file, html("div", { class: "row" },
			button("Open a file", () => { file.value = ""; file.click(); }),
			button("Read the text above", () => this.read(new Blob([pasted.value]), false))));
	}

	fields() {
		return html("div", { class: "fields" }, this.chipField,
			...Object.entries(OPTIONS).map(([name, [label, placeholder]]) => {
				const value = this.options[name], flag = typeof value === "boolean";

				return field(label, html("input", {
					type: flag ? "checkbox" : "text", name, placeholder,
					[flag ? "checked" : "value"]: value,
					input: ({ target }) => {
						this.options[name] = flag ? target.checked : target.value;
						this.checkSoon();
					},
				}));
			}));
	}

	/**
	 * Take several cells from the clipboard as a new table.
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
			file, wiring: this.options.wiring,
		});

		// What has been typed is worth more than an empty grid.
		if (sheet.rows.length < 2)
			throw new Error(sheet.trouble);
		say("");
		this.fill(sheet);
		await this.check();
	}

	/** @param {Sheet} sheet */
	fill({ rows: [heading, ...pins], trouble }) {
		this.rows = [heading];
		this.inputs = [[]];
		this.selected = "";
		this.trouble.textContent = trouble && `The reader got this far. It stopped at ${trouble}`;
		this.grid.replaceChildren(html("tr", {},
			...heading.map(name => html("th", { scope: "col" }, name))));
		pins.forEach(row => this.addRow(row));
		while (!pins.length && this.rows.length <= BLANK_ROWS)
			this.addPin();
	}

	addPin() {
		const number = (Number(this.rows[this.rows.length - 1][0]) || 0) + 1;

		this.addRow(this.rows[0].map((_, x) => x ? "" : String(number)));
	}

	/** @param {string[]} row */
	addRow(row) {
		const y = this.rows.push(row) - 1;

		this.inputs.push(row.map((value, x) => html("input", {
			type: "text", value, "aria-label": `Row ${y}, ${this.rows[0][x]}`,
			autocapitalize: "characters", spellcheck: "false", size: 3,
			input: ({ target }) => { row[x] = target.value; this.checkSoon(); },
			focus: () => this.select(`${y},${x}`),
			paste: event => this.paste(event),
			keydown: event => {
				const down = event.key === "ArrowUp" ? -1 : Number(["ArrowDown", "Enter"].includes(event.key));

				if (event.key === "Enter" && y + 1 === this.rows.length)
					this.addPin();
				if (down && this.inputs[y + down] && this.inputs[y + down][x]) {
					event.preventDefault();
					this.inputs[y + down][x].select();
					this.inputs[y + down][x].focus();
				}
			},
		})));
		this.grid.append(html("tr", {}, ...this.inputs[y].map(input => html("td", {}, input))));
	}

	request() {
		return { rows: this.rows, options: this.options, display: this.display, chip: this.chip.value };
	}

	cell() {
		return this.checked.cells.find(each => String(each.cell) === this.selected);
	}

	/**
	 * Mark a cell's parts in the drawing, and light them on the real glass.
	 * @param {string} place
	 */
	async select(place) {
		this.selected = place;
		this.redraw();

		const cell = this.cell();

		if (this.display && place)
			await call("table/light", {
				display: this.display, elements: cell && cell.element !== null ? [cell.element] : [],
			});
	}

	redraw() {
		const { picture, cells, missing } = this.checked, cell = this.cell();
		const lit = cell ? cell.labels : [];
		const doubled = cells.flatMap(each => each.doubled ? each.labels : []);
		/** @param {string} name */
		const chosen = name => lit.some(label => label.replace(/^\w+:|#\d+$/g, "") === name);

		this.drawing.replaceChildren(draw(picture ? picture.lines : [], {
			words: picture ? picture.words.map(word =>
				({ ...word, steps: word.steps.map(() => chosen(word.name)) })) : [],
			style: part => lit.includes(part) ? "lit" : doubled.includes(part) ? "doubled" :
				missing.includes(part) ? "missing" :
					picture && picture.wired.includes(part) ? "known" : null,
		}));
	}

	checkSoon() {
		this.saveButton.disabled = true;
		this.saved.replaceChildren();
		clearTimeout(this.timer);
		this.timer = setTimeout(() => attempt(() => this.check()), TYPING_MS);
	}

	async check() {
		this.checked = await call("table/check", this.request());

		const { cells, open, notes } = this.checked;
		const wrong = [...cells.filter(each => each.doubled), ...open].map(each => String(each.cell));
		/** @param {Remark[]} remarks */
		const items = remarks => remarks.map(({ text }) => html("li", {}, text));

		this.inputs.forEach((row, y) => row.forEach((input, x) =>
			input.setAttribute("aria-invalid", String(wrong.includes(`${y},${x}`)))));
		this.remarks.replaceChildren(html("ul", { class: "open", "aria-live": "polite" }, ...items(open)),
			html("ul", { class: "hint" }, ...items(notes)));
		this.saveButton.disabled = open.length > 0;
		await this.select(this.selected);
	}

	/**
	 * Put the table on the page. It keeps its cells while it is away.
	 * @param {HTMLElement} place
	 * @param {string} display
	 */
	show(place, display) {
		this.display = display;
		this.chipField.hidden = Boolean(display);
		this.mounting.replaceChildren(mountingField());
		place.append(this.element);
		return this.check();
	}
}
