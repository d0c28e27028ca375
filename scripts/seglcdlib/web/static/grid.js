// SPDX-License-Identifier: GPL-2.0-only
// A grid of text cells that works as a spreadsheet does. Its first row is the heading.
import { attempt, button, html } from "./dom.js";

const PIN = 0, SEG = 1, FIRST_COM = 2, MAX_ROWS = 1024;
const OUTPUT_NUMBER = /^(s|seg)? ?\d+$/i, COM_NAME = /^(com|bp) ?\d$/i;
/** The table reader puts a question mark before a heading or a cell whose place it had to guess. */
const GUESS = /^\?(?=[^?])/;

/**
 * Split text from the clipboard into rows and cells. As in a spreadsheet, only tabs separate cells.
 * @param {string} text
 */
function splitBlock(text) {
	return text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/).map(line => line.split("\t").map(cell => cell.trim()));
}

/**
 * Return whether rows that start with a pin number go straight on to the COMs, as in most data sheets.
 * The second column decides, or if that could be either, the number of columns.
 * @param {string[][]} block
 * @param {number} width the number of columns in the grid
 */
function lacksSegColumn(block, width) {
	const second = block.map(row => row[SEG]).filter(text => text && !COM_NAME.test(text));

	if (second.length)
		return !second.some(text => OUTPUT_NUMBER.test(text) || /^seg$/i.test(text));
	return block.some(row => row.length > 1) && block.every(row => row.length < width);
}

export class Grid {
	/**
	 * @param {object} on
	 * @param {() => unknown} on.change
	 * @param {() => unknown} on.select
	 * @param {(event: ClipboardEvent) => unknown} on.table a paste that is a whole table
	 */
	constructor(on) {
		this.on = on;
		/** @type {string[][]} */
		this.rows = [];
		/** @type {(HTMLInputElement | null)[][]} The headings PIN and SEG have no input. */
		this.inputs = [];
		/** @type {{json: string, revert?: () => unknown}[]} The rows before each change */
		this.history = [];
		/** The current cell, which is the grid's only Tab stop */
		this.y = 1;
		this.x = PIN;
		/** Whether the user has been to that cell */
		this.selected = false;
		/** Whether the history has the grid as it was before this cell was typed in */
		this.typing = false;
		this.table = html("table");
		this.undoButton = button("Undo", () => this.undo());

		const accept = button("Accept the guesses", () => this.edit(() => {
			this.rows = this.rows.map(row => row.map(text => text.replace(GUESS, "")));
		}));

		this.guesses = html("div", { class: "guesses" }, "A ? before a name marks a guess.", accept);
		this.element = html("div", { class: "sheet" }, this.guesses, this.table, html("div", { class: "row" },
			button("Add pin", () => this.insert(this.rows.length)),
			button("Insert row", () => this.insert(this.y || 1)),
			button("Remove row", () => this.remove()),
			button("Clear column", () => this.clearColumn()), this.undoButton));
		// The focus may be on a button, or nowhere, when the user wants to undo.
		document.addEventListener("keydown", event => attempt(() => this.undoKey(event)));
	}

	get isEmpty() {
		return this.rows.slice(1).every(row => !row.slice(FIRST_COM).join(""));
	}

	/** @param {() => unknown} [revert] */
	remember(revert) {
		this.history.push({ json: JSON.stringify(this.rows), revert });
		this.undoButton.disabled = false;
	}

	/**
	 * Change the rows in a way that can be undone.
	 * @param {() => unknown} edit
	 * @param {() => unknown} [revert] undoes what the edit changes besides the rows
	 */
	edit(edit, revert) {
		this.remember(revert);
		edit();
		this.draw();
		return this.on.change();
	}

	undo() {
		const last = this.history.pop();

		if (!last)
			return undefined;
		this.rows = JSON.parse(last.json);
		if (last.revert)
			last.revert();
		this.draw();
		return this.on.change();
	}

	/**
	 * Undo on Ctrl-Z, except in a text field outside the grid, which has its own history.
	 * @param {KeyboardEvent} event
	 */
	undoKey(event) {
		const target = /** @type {HTMLElement} */ (event.target);
		const isUndo = event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
		const inOtherField = target.matches("textarea, [type=text], dialog *") && !this.table.contains(target);

		if (!isUndo || inOtherField || !this.element.isConnected)
			return undefined;
		event.preventDefault();
		return this.undo();
	}

	/**
	 * A row with no names, whose pin follows the one above it if that number is free.
	 * @param {number} y
	 */
	blank(y) {
		const number = String((Number(this.rows[y - 1][0]) || 0) + 1);

		return this.rows[0].map((_, x) => x || this.rows.some(row => row[0] === number) ? "" : number);
	}

	/** @param {number} y */
	insert(y) {
		return this.edit(() => this.rows.splice(y, 0, this.blank(y)));
	}

	remove() {
		if (!this.selected || !this.y)
			throw new Error("select a cell of the row first");
		return this.edit(() => this.rows.splice(this.y, 1));
	}

	clearColumn() {
		if (!this.selected)
			throw new Error("select a cell of the column first");
		return this.edit(() => this.rows.slice(1).forEach(row => { row[this.x] = ""; }));
	}

	/** @param {ClipboardEvent} event */
	paste(event) {
		const text = event.clipboardData ? event.clipboardData.getData("text/plain") : "";
		const cells = splitBlock(text);

		// While the user is typing in a cell, a word goes in at the caret.
		if (!text || this.typing && !/[\t\r\n]/.test(text))
			return undefined;
		if (this.isEmpty && cells.length > 1 && /(com|bp) ?\d.*(com|bp) ?\d/is.test(text))
			return this.on.table(event);
		event.preventDefault();
		if (this.y + cells.length > MAX_ROWS)
			throw new Error(`the grid takes ${MAX_ROWS} pins at most`);
		if (this.x === PIN && lacksSegColumn(cells, this.rows[0].length))
			cells.forEach((row, down) => row.splice(SEG, 0, (this.rows[this.y + down] || [])[SEG] || ""));
		return this.edit(() => cells.forEach((row, down) => row.forEach((cell, across) => {
			const y = this.y + down, x = this.x + across;

			if (y === this.rows.length)
				this.rows.push(this.blank(y));
			// What does not fit is kept, in a column that no COM has.
			while (cell && x >= this.rows[0].length)
				this.rows.forEach((each, at) => each.push(at ? "" : "?"));
			if (x < this.rows[0].length)
				this.rows[y][x] = cell;
		})));
	}

	/**
	 * @param {number} y
	 * @param {number} x
	 */
	focus(y, x) {
		const input = (this.inputs[y] || [])[x];

		if (input)
			input.focus();
	}

	/** @param {KeyboardEvent} event */
	key(event) {
		const { value, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (event.target);
		// Within a text, left and right move the caret.
		const [down, across] = /** @type {Record<string, number[]>} */ ({
			ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0],
			ArrowLeft: [0, selectionStart === 0 ? -1 : 0],
			ArrowRight: [0, selectionEnd === value.length ? 1 : 0],
		})[event.key] || [0, 0];

		if (event.key === "Enter" && this.y + 1 === this.rows.length)
			this.insert(this.rows.length);
		if ((down || across) && !event.shiftKey) {
			event.preventDefault();
			this.focus(this.y + down, this.x + across);
		}
	}

	/**
	 * @param {number} y
	 * @param {number} x
	 */
	input(y, x) {
		return html("input", {
			type: "text", value: this.rows[y][x],
			autocapitalize: "characters", spellcheck: "false",
			input: ({ target }) => {
				if (!this.typing)
					this.remember();
				this.typing = true;
				this.rows[y][x] = target.value;
				this.annotate();
				return this.on.change();
			},
			focus: ({ target }) => {
				// The user may be coming back from another window, in the middle of a word.
				if (this.typing)
					return undefined;
				target.select();
				[this.y, this.x, this.typing, this.selected] = [y, x, false, true];
				this.annotate();
				return this.on.select();
			},
			blur: ({ target }) => { this.typing = this.typing && document.activeElement === target; },
			paste: event => this.paste(event),
			keydown: event => this.key(event),
		});
	}

	/**
	 * Call a function for each cell that can be edited.
	 * @param {(input: HTMLInputElement, y: number, x: number) => void} act
	 */
	forEachInput(act) {
		this.inputs.forEach((row, y) => row.forEach((input, x) => input && act(input, y, x)));
	}

	/** Name each cell for a screen reader, make the current one the Tab stop, and point out guesses. */
	annotate() {
		this.guesses.hidden = !this.rows.flat().some(text => GUESS.test(text));
		this.forEachInput((input, y, x) => {
			input.setAttribute("aria-label", y ? `Row ${y}, ${this.rows[0][x]}` : `Heading of column ${x + 1}`);
			input.tabIndex = y === this.y && x === this.x ? 0 : -1;
		});
	}

	draw() {
		const focused = this.table.contains(document.activeElement);

		this.y = Math.min(this.y, this.rows.length - 1);
		this.x = Math.min(Math.max(this.x, this.y ? PIN : FIRST_COM), this.rows[0].length - 1);
		this.typing = false;
		this.undoButton.disabled = !this.history.length;
		this.inputs = this.rows.map((row, y) => row.map((_, x) => y || x >= FIRST_COM ? this.input(y, x) : null));
		this.annotate();

		const [headings, ...body] = this.inputs.map((row, y) => html("tr", {}, ...row.map((input, x) =>
			html(y ? "td" : "th", { scope: !y && "col" }, input || this.rows[y][x]))));

		this.table.replaceChildren(html("thead", {}, headings), html("tbody", {}, ...body));
		if (focused)
			this.focus(this.y, this.x);
	}

	/** @param {(y: number, x: number) => boolean} isWrong */
	mark(isWrong) {
		this.forEachInput((input, y, x) => input.setAttribute("aria-invalid", String(isWrong(y, x))));
	}
}
