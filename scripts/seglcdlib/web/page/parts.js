// SPDX-License-Identifier: GPL-2.0-only
// Let the user say what is lit: strokes by clicks, and icons, units and bars by name.
import { choice, confirmed, html, oneTabStop } from "./dom.js";
import { draw, legend } from "./glass.js";

/**
 * @typedef {{label: string, caption: string}} Icon
 * @typedef {(text: string) => Promise<{labels: string[], icons: Icon[], slips: string[]}>} Names
 */

const KINDS = [["icon", "An icon"], ["unit", "A unit, which text lights"], ["bar", "A bar, with steps"]];

export class Parts {
	/**
	 * @param {{lines: import("./glass.js").Line[], known: string[]}} view
	 * @param {string[]} lit what is marked to begin with
	 * @param {Map<string, string>} icons their captions; new ones are added
	 * @param {Names} names asks the server what a text means
	 */
	constructor({ lines, known }, lit, icons, names) {
		this.lines = lines;
		this.known = known;
		this.seen = new Set(lit);
		this.icons = icons;
		this.names = names;
		this.drawing = html("div");
		this.name = html("input", {
			type: "text", "aria-label": "Name of an icon, a unit or a bar", autocapitalize: "none",
			placeholder: "bell, °C, battery",
		});
		this.kind = choice(lines.length ? KINDS : [KINDS[0], KINDS[2]],
			{ name: "kind", "aria-label": "What it is", change: () => this.fit() });
		this.line = choice([["", "Of which line?"], ...lines.map(({ first }, at) => [String(first), `Of line ${at + 1}`])],
			{ name: "line", "aria-label": "The line that it stands beside" });
		this.steps = html("input", { type: "number", name: "steps", min: 2, max: 256, value: 4 });
		this.stepsField = html("label", {}, this.steps, "steps");
		this.element = html("div", {}, this.drawing, html("form", {
			class: "row", submit: event => { event.preventDefault(); return this.addTyped(); },
		}, this.name, this.kind, this.line, this.stepsField, html("button", {}, "Add")));
		this.fit();
		this.redraw();
	}

	fit() {
		this.line.hidden = this.kind.value !== "unit" || this.lines.length < 2;
		this.stepsField.hidden = this.kind.value !== "bar";
	}

	/** @param {string} part */
	toggle(part) {
		if (!this.seen.delete(part))
			this.seen.add(part);
	}

	redraw() {
		const { seen } = this;

		this.drawing.replaceChildren(
			draw(this.lines, {
				toggle: part => this.toggle(part),
				style: part => seen.has(part) ? "lit" : this.known.includes(part) ? "known" : "",
			}),
			legend({ ink: "Marked as lit", ghost: "Not lit", known: "Not lit, already identified" }),
			oneTabStop(html("div", { class: "row" }, ...[...this.icons].map(([label, caption]) => html("button", {
				type: "button", "data-icon": label, "aria-pressed": String(seen.has(label)),
				click: ({ target }) => {
					this.toggle(label);
					target.setAttribute("aria-pressed", String(seen.has(label)));
				},
			}, caption))), "button"));
	}

	/** What has been typed and chosen, as an answer in a terminal would have it. */
	text() {
		const name = this.name.value.trim(), word = name.replace(/\s+/g, "-");

		if (this.kind.value === "bar")
			return Array.from({ length: Math.min(Math.max(Number(this.steps.value), 2), 256) },
				(_, at) => `icon:${word.toLowerCase()}#${at + 1}`).join(" ");
		if (this.kind.value !== "unit")
			return name;
		if (!this.line.hidden && !this.line.value)
			throw new Error(`choose the line that ${name} stands beside`);
		return `${this.line.value || 1}unit:${name.replace(/\s+/g, "")}`;
	}

	/** Resolves to whether the answer is whole: a new bar's steps are still to be marked. */
	async addTyped() {
		if (!this.name.value.trim())
			return true;

		const isBar = this.kind.value === "bar", text = this.text();
		const { labels, icons, slips } = await this.names(text);

		if (this.lines.length > 1 && !text.includes(":") && labels.some(label => label.startsWith("unit:"))) {
			this.kind.value = "unit";
			this.fit();
			this.line.focus();
			return false;
		}
		for (const slip of slips)
			if (!await confirmed(`Is "${slip}" the name of an icon?`, "It is"))
				return false;
		icons.forEach(({ label, caption }) => this.icons.set(label, caption));
		if (!isBar)
			labels.forEach(label => this.seen.add(label));
		this.name.value = this.line.value = "";
		this.kind.value = "icon";
		this.fit();
		this.redraw();
		return !isBar;
	}
}
