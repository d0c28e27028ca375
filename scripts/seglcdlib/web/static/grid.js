// SPDX-License-Identifier: GPL-2.0-only
// The editable grid of the Table view (table.js). It behaves like a small spreadsheet.
//
// The grid holds the pin table of an LCD panel. Row 0 has the headings, and each other row describes one pin:
//
//   PIN  SEG  COM1  COM2  ...
//   5    0    1A    1B
//
// PIN is the number of the panel's pin. SEG is the controller output that the pin is wired to, and may be empty.
// Each COM (backplane) column names the segment that the pin lights on that backplane.
import { button, html, reportErrors } from "./dom.js";

const PIN_COLUMN = 0, SEG_COLUMN = 1, FIRST_COM_COLUMN = 2;
const MAX_ROWS = 1024;
/** Matches the number of a SEG output, such as "3", "S3" or "SEG 3" */
const OUTPUT_NUMBER = /^(s|seg)? ?\d+$/i;
/** Matches the name of a backplane, such as "COM1" or "BP 0" */
const COM_NAME = /^(com|bp) ?\d$/i;
/** Matches text that names at least two backplanes, as the headings of a whole table do */
const TWO_COM_NAMES = /(com|bp) ?\d.*(com|bp) ?\d/is;
/**
 * Matches the "?" in "?1A", but not a "?" alone or "??". When the server reads a table file, it adds this prefix to
 * each guessed heading, and to each cell that it could not assign to a column with certainty.
 */
const GUESS_PREFIX = /^\?(?=[^?])/;

/**
 * Split text from the clipboard into rows and cells. As in a spreadsheet, only tabs separate cells.
 * @param {string} text
 */
function splitIntoCells(text) {
	const lines = text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/);

	return lines.map(line => line.split("\t").map(cell => cell.trim()));
}

/**
 * Return whether pasted rows have no SEG column, so that the COM columns directly follow the pin number.
 * Most data sheets have that layout.
 * @param {string[][]} pastedRows rows that start with a pin number
 * @param {number} gridWidth the number of columns in the grid
 */
function lacksSegColumn(pastedRows, gridWidth) {
	// Empty cells and the names of backplanes could be in either layout, so ignore them.
	const secondCells = pastedRows.map(row => row[SEG_COLUMN]).filter(text => text && !COM_NAME.test(text));

	if (secondCells.length)
		return !secondCells.some(text => OUTPUT_NUMBER.test(text) || /^seg$/i.test(text));
	// The second column gives no evidence. Assume that SEG is missing if the rows are narrower than the grid.
	return pastedRows.some(row => row.length > 1) && pastedRows.every(row => row.length < gridWidth);
}

/**
 * Return how far a key moves the current cell, as [rows down, columns to the right].
 * @param {KeyboardEvent} event
 */
function movementFor(event) {
	const { value, selectionStart, selectionEnd } = /** @type {HTMLInputElement} */ (event.target);

	if (event.key === "ArrowUp")
		return [-1, 0];
	if (event.key === "ArrowDown" || event.key === "Enter")
		return [1, 0];
	// The left and right keys leave the cell only when the caret is at that end of the text.
	if (event.key === "ArrowLeft" && selectionStart === 0)
		return [0, -1];
	if (event.key === "ArrowRight" && selectionEnd === value.length)
		return [0, 1];
	return [0, 0];
}

/** The grid and its buttons. Throughout this class, y is a row index and x is a column index. */
export class Grid {
	/**
	 * @param {object} callbacks
	 * @param {() => unknown} callbacks.onChange called after any cell has changed
	 * @param {() => unknown} callbacks.onSelect called after the user has moved to a cell
	 * @param {(event: ClipboardEvent) => unknown} callbacks.onPasteTable handles the paste of a whole table
	 */
	constructor(callbacks) {
		this.callbacks = callbacks;
		/** @type {string[][]} The text of each cell */
		this.rows = [];
		/** @type {(HTMLInputElement | null)[][]} The input of each cell. The headings PIN and SEG have none. */
		this.inputs = [];
		/** @type {{json: string, onUndo?: () => unknown}[]} For each change, the earlier rows as JSON */
		this.history = [];
		/** The current cell, which is the grid's only stop for the Tab key */
		this.y = 1;
		this.x = PIN_COLUMN;
		/** False until the user first moves to a cell */
		this.hasSelection = false;
		/** Whether the user has typed in the current cell. All that typing is undone as one change. */
		this.isTyping = false;
		this.table = html("table");
		this.undoButton = button("Undo", () => this.undo());

		const acceptButton = button("Accept the guesses", () => this.edit(() => {
			this.rows = this.rows.map(row => row.map(text => text.replace(GUESS_PREFIX, "")));
		}));

		this.guessHint = html("div", { class: "guesses" }, "A ? before a name marks a guess.", acceptButton);
		this.element = html("div", { class: "sheet" }, this.guessHint, this.table, html("div", { class: "row" },
			button("Add pin", () => this.insertRow(this.rows.length)),
			button("Insert row", () => this.insertRow(Math.max(this.y, 1))),
			button("Remove row", () => this.removeRow()),
			button("Clear column", () => this.clearColumn()), this.undoButton));
		// Listen on the whole document, because the focus may be outside the grid when the user presses Ctrl-Z.
		document.addEventListener("keydown", event => reportErrors(() => this.handleUndoKey(event)));
	}

	/** Return whether all the cells below the COM headings are empty. */
	get isEmpty() {
		return this.rows.slice(1).every(row => row.slice(FIRST_COM_COLUMN).every(text => !text));
	}

	/**
	 * Add empty COM columns until there are `count`. The server ignores empty columns at the end of the grid.
	 * @param {number} count
	 */
	offerComColumns(count) {
		const [headings] = this.rows;
		const oldLength = headings.length;

		// Add none after a heading such as "?", because that column may itself be the missing COM.
		while (headings.length < FIRST_COM_COLUMN + count && COM_NAME.test(headings[headings.length - 1])) {
			const heading = `COM${Number(headings[headings.length - 1].slice(-1)) + 1}`;

			this.rows.forEach((row, y) => row.push(y ? "" : heading));
		}
		if (headings.length > oldLength)
			this.draw();
	}

	/**
	 * Add the current rows to the undo history.
	 * @param {() => unknown} [onUndo] see edit()
	 */
	saveForUndo(onUndo) {
		this.history.push({ json: JSON.stringify(this.rows), onUndo });
		this.undoButton.disabled = false;
	}

	/**
	 * Make a change that can be undone, and redraw the grid.
	 * @param {() => unknown} change modifies this.rows
	 * @param {() => unknown} [onUndo] reverts anything else that `change` modifies
	 */
	edit(change, onUndo) {
		this.saveForUndo(onUndo);
		change();
		this.draw();
		return this.callbacks.onChange();
	}

	/** Undo the last change, if there is one. */
	undo() {
		const previous = this.history.pop();

		if (!previous)
			return undefined;
		this.rows = JSON.parse(previous.json);
		previous.onUndo?.();
		this.draw();
		return this.callbacks.onChange();
	}

	/**
	 * Undo on Ctrl-Z. Leave the key alone in a dialog, and in a text field outside the grid, which has its own undo.
	 * @param {KeyboardEvent} event
	 */
	handleUndoKey(event) {
		const target = /** @type {HTMLElement} */ (event.target);
		const isUndo = event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
		const isInOtherField = target.matches("textarea, [type=text], dialog *") && !this.table.contains(target);

		if (!isUndo || isInOtherField || !this.element.isConnected)
			return undefined;
		event.preventDefault();
		return this.undo();
	}

	/**
	 * Return an empty row for position y. Its pin number is that of the row above plus 1, unless that pin exists.
	 * @param {number} y
	 */
	newRow(y) {
		const pin = String((Number(this.rows[y - 1][PIN_COLUMN]) || 0) + 1);
		const row = this.rows[0].map(() => "");

		if (!this.rows.some(other => other[PIN_COLUMN] === pin))
			row[PIN_COLUMN] = pin;
		return row;
	}

	/**
	 * Insert an empty row at position y.
	 * @param {number} y
	 */
	insertRow(y) {
		return this.edit(() => this.rows.splice(y, 0, this.newRow(y)));
	}

	/** Remove the row of the current cell. */
	removeRow() {
		if (!this.hasSelection || this.y === 0)
			throw new Error("select a cell of the row first");
		return this.edit(() => this.rows.splice(this.y, 1));
	}

	/** Clear the column of the current cell, except for its heading. */
	clearColumn() {
		if (!this.hasSelection)
			throw new Error("select a cell of the column first");
		return this.edit(() => this.rows.slice(1).forEach(row => { row[this.x] = ""; }));
	}

	/**
	 * Set the text of a cell, and enlarge the grid if the cell lies outside it.
	 * @param {number} y at most one row beyond the last row
	 * @param {number} x
	 * @param {string} text
	 */
	setCell(y, x, text) {
		if (y === this.rows.length)
			this.rows.push(this.newRow(y));
		// Do not lose text beyond the last column. Add columns with the heading "?", for the user to correct.
		while (text && x >= this.rows[0].length)
			this.rows.forEach((row, index) => row.push(index === 0 ? "?" : ""));
		if (x < this.rows[0].length)
			this.rows[y][x] = text;
	}

	/**
	 * Paste a block of cells, starting at the current cell.
	 * @param {ClipboardEvent} event
	 */
	paste(event) {
		const text = event.clipboardData ? event.clipboardData.getData("text/plain") : "";
		const pastedRows = splitIntoCells(text);
		const isSingleCell = !/[\t\r\n]/.test(text);

		// While the user is typing, let the browser insert a single cell's text at the caret.
		if (!text || (this.isTyping && isSingleCell))
			return undefined;
		if (this.isEmpty && pastedRows.length > 1 && TWO_COM_NAMES.test(text))
			return this.callbacks.onPasteTable(event);
		event.preventDefault();
		if (this.y + pastedRows.length > MAX_ROWS)
			throw new Error(`the grid can have at most ${MAX_ROWS} rows`);
		// If the pasted rows have no SEG column, give them the grid's current SEG values.
		if (this.x === PIN_COLUMN && lacksSegColumn(pastedRows, this.rows[0].length))
			pastedRows.forEach((row, down) => row.splice(SEG_COLUMN, 0, this.rows[this.y + down]?.[SEG_COLUMN] || ""));
		return this.edit(() => pastedRows.forEach((row, down) =>
			row.forEach((cell, across) => this.setCell(this.y + down, this.x + across, cell))));
	}

	/**
	 * Move the focus to a cell, if the cell exists and can be edited.
	 * @param {number} y
	 * @param {number} x
	 */
	focus(y, x) {
		this.inputs[y]?.[x]?.focus();
	}

	/**
	 * Move to another cell on an arrow key or Enter. In the last row, Enter adds a row.
	 * @param {KeyboardEvent} event
	 */
	handleKey(event) {
		const [down, across] = movementFor(event);

		if (event.key === "Enter" && this.y + 1 === this.rows.length)
			this.insertRow(this.rows.length);
		if ((down || across) && !event.shiftKey) {
			event.preventDefault();
			this.focus(this.y + down, this.x + across);
		}
	}

	/**
	 * Create the text input for a cell.
	 * @param {number} y
	 * @param {number} x
	 */
	createInput(y, x) {
		return html("input", {
			type: "text", value: this.rows[y][x],
			autocapitalize: "characters", spellcheck: "false",
			input: ({ target }) => {
				if (!this.isTyping)
					this.saveForUndo();
				this.isTyping = true;
				this.rows[y][x] = target.value;
				this.updateAttributes();
				return this.callbacks.onChange();
			},
			focus: ({ target }) => {
				// If the user returns from another window in the middle of a word, do not select the text.
				if (this.isTyping)
					return undefined;
				target.select();
				this.y = y;
				this.x = x;
				this.hasSelection = true;
				this.updateAttributes();
				return this.callbacks.onSelect();
			},
			blur: ({ target }) => {
				// The input remains the active element if the user has only switched to another window.
				if (document.activeElement !== target)
					this.isTyping = false;
			},
			paste: event => this.paste(event),
			keydown: event => this.handleKey(event),
		});
	}

	/**
	 * Call a function for each cell that can be edited.
	 * @param {(input: HTMLInputElement, y: number, x: number) => void} action
	 */
	forEachInput(action) {
		this.inputs.forEach((row, y) => row.forEach((input, x) => {
			if (input)
				action(input, y, x);
		}));
	}

	/** Update the cells' names for screen readers, the stop for the Tab key, and the hint about guessed cells. */
	updateAttributes() {
		this.guessHint.hidden = !this.rows.flat().some(text => GUESS_PREFIX.test(text));
		this.forEachInput((input, y, x) => {
			input.setAttribute("aria-label", y > 0 ? `Row ${y}, ${this.rows[0][x]}` : `Heading of column ${x + 1}`);
			input.tabIndex = y === this.y && x === this.x ? 0 : -1;
		});
	}

	/** Rebuild the HTML table from this.rows. */
	draw() {
		const hadFocus = this.table.contains(document.activeElement);
		/** @param {number} y */
		const firstEditableColumn = y => y === 0 ? FIRST_COM_COLUMN : PIN_COLUMN;

		// Rows or columns may have been removed, so move the current cell back into the grid.
		this.y = Math.min(this.y, this.rows.length - 1);
		this.x = Math.min(Math.max(this.x, firstEditableColumn(this.y)), this.rows[0].length - 1);
		this.isTyping = false;
		this.undoButton.disabled = !this.history.length;
		this.inputs = this.rows.map((row, y) =>
			row.map((_, x) => x >= firstEditableColumn(y) ? this.createInput(y, x) : null));
		this.updateAttributes();

		const [headings, ...body] = this.inputs.map((row, y) => html("tr", {}, ...row.map((input, x) => {
			const content = input || this.rows[y][x];

			return y === 0 ? html("th", { scope: "col" }, content) : html("td", {}, content);
		})));

		this.table.replaceChildren(html("thead", {}, headings), html("tbody", {}, ...body));
		if (hadFocus)
			this.focus(this.y, this.x);
	}

	/**
	 * Highlight the cells that have a mistake.
	 * @param {(y: number, x: number) => boolean} isInvalid
	 */
	markInvalid(isInvalid) {
		this.forEachInput((input, y, x) => input.setAttribute("aria-invalid", String(isInvalid(y, x))));
	}
}
