// SPDX-License-Identifier: GPL-2.0-only
// Draw a glass. Its parts go by their labels, such as 1a and 2point.
import { html, oneTabStop, svg } from "./dom.js";

/**
 * @typedef {{first: number, count: number, kind: number}} Line
 * @typedef {{name: string, symbol: boolean, steps: boolean[], elements?: number[]}} Word
 * @typedef {{lines: Line[], wired: string[], lit: string[], words: Word[]}} Picture
 * @typedef {{width: number, height: number, pitch: number,
 *	strokes: Record<number, Record<string, string>>}} Geometry
 * @typedef {object} Look
 * @property {(part: string) => string | null} style a part's class; null leaves it out
 * @property {(part: string) => void} [toggle] makes the parts clickable
 * @property {Word[]} [words]
 */

const SIGN_ROOM = 38;
/** @type {Record<string, string>} */
const MARKS = { point: "decimal point", colon: "colon", minus: "minus sign", plus: "plus sign" };

/** @type {Geometry} */
let geometry;

/** @param {Geometry} given */
export function useGeometry(given) {
	geometry = given;
}

/**
 * A digit's parts, each with a function that makes its shapes.
 * @param {number} kind
 * @param {boolean} signed
 * @returns {[string, (style: string) => Element[]][]}
 */
function shapes(kind, signed) {
	const { width, height, pitch } = geometry;
	/** @param {number[]} heights */
	const dots = heights => (/** @type {string} */ style) => heights.map(
		cy => svg("circle", { class: style, cx: (width + pitch) / 2, cy, r: 5 }));
	/** @param {number[][]} boxes */
	const bars = boxes => (/** @type {string} */ style) => boxes.map(([x, y, w, h]) =>
		svg("rect", { class: style, x, y: y + height / 2, width: w, height: h, rx: 3 }));
	/** @type {ReturnType<typeof shapes>} */
	const parts = Object.entries(geometry.strokes[kind]).map(([name, points]) =>
		[name, style => [svg("polygon", { class: style, points })]]);

	parts.push(["point", dots([height])], ["colon", dots([height * 0.3, height * 0.7])]);
	if (signed)
		parts.unshift(["plus", bars([[-30, -17, 8, 10], [-30, 7, 8, 10]])],
			["minus", bars([[-40, -4, 28, 8]])]);
	return parts;
}

/**
 * What a drawn shape needs to work by pointer and by keyboard.
 * @param {string} role
 * @param {string} label
 * @param {() => void} act
 */
function operable(role, label, act) {
	return {
		role, tabindex: 0, "aria-label": label, click: act,
		keydown: (/** @type {KeyboardEvent} */ event) => {
			if (event.key === " " || event.key === "Enter") {
				event.preventDefault();
				act();
			}
		},
	};
}

/**
 * One digit. Where it can be clicked, a button below it takes all its segments.
 * @param {number} number
 * @param {Line} line
 * @param {Look} look
 */
function drawDigit(number, line, look) {
	const digit = svg("g", { transform: "skewX(-6)" }), toggle = look.toggle;
	// A click near a part counts too, but never on top of another part.
	const margins = svg("g", { transform: "skewX(-6)" });
	/** @param {string[]} parts */
	const change = parts => {
		parts.forEach(part => toggle && toggle(part));
		restyle();
	};
	const restyle = () => [...digit.children].forEach(group => {
		const style = look.style(String(group.getAttribute("data-part")));

		group.setAttribute("class", `part ${style}`);
		if (toggle)
			group.setAttribute("aria-checked", String(style === "lit"));
	});

	for (const [name, make] of shapes(line.kind, number === line.first)) {
		const part = number + name, label = `digit ${number}, ${MARKS[name] || `segment ${name}`}`;

		if (look.style(part) === null)
			continue;
		digit.append(svg("g", {
			"data-part": part,
			...toggle && operable("checkbox", label, () => change([part])),
		}, ...make(""), svg("title", {}, label)));
		margins.append(svg("g", { click: () => change([part]) }, ...make("margin")));
	}
	restyle();
	if (!toggle)
		return [digit];

	const segments = Object.keys(geometry.strokes[line.kind]).map(name => number + name);
	const all = () => {
		const dark = segments.filter(part => look.style(part) !== "lit");

		change(dark.length ? dark : segments);
	};
	return [margins, digit, svg("g", {
		class: "all", "data-all": number, ...operable("button", `all segments of digit ${number}`, all),
	}, svg("rect", { x: -10, y: geometry.height + 13, width: geometry.width, height: 20, rx: 5 }),
	svg("text", { x: geometry.width / 2 - 10, y: geometry.height + 27 }, `digit ${number}`))];
}

/**
 * @param {Line} line
 * @param {Look} look
 */
function drawLine(line, look) {
	const { height, pitch } = geometry;
	const signed = ["minus", "plus"].some(sign => look.style(line.first + sign) !== null);
	const left = 16 + (signed ? SIGN_ROOM : 0), size = left + pitch * line.count;
	const drawing = svg("svg", {
		viewBox: `0 -10 ${size} ${height + (look.toggle ? 46 : 22)}`,
		role: look.toggle ? "group" : "img", "aria-label": `${line.count} digits`,
	});

	for (let at = 0; at < line.count; at++)
		drawing.append(svg("g", { transform: `translate(${left + at * pitch})` },
			...drawDigit(line.first + at, line, look)));
	// Segments stay large enough for a finger, and the line scrolls instead.
	drawing.style.minWidth = `${size * (look.toggle ? 0.8 : 0.25)}px`;
	return html("div", { class: "digits" }, drawing);
}

/** @param {Word} word */
function drawWord({ name, symbol, steps }) {
	return html("span", { class: `${symbol ? "symbol" : ""} ${steps.includes(true) ? "lit" : ""}` },
		...(symbol ? [] : steps).map(lit => html("i", { class: lit ? "lit" : "" })), name);
}

/**
 * @param {Line[]} lines
 * @param {Look} look
 */
export function draw(lines, look) {
	return oneTabStop(html("div", { class: "glass" }, ...lines.map(line => drawLine(line, look)),
		html("div", { class: "words" }, ...(look.words || []).map(drawWord))), "[tabindex]");
}

/**
 * Explain the colours of a drawing.
 * @param {Record<string, string>} meanings the meaning of each colour variable in style.css
 */
export function legend(meanings) {
	return html("div", { class: "legend" }, ...Object.entries(meanings).map(([colour, meaning]) => {
		const swatch = html("i");

		swatch.style.background = `var(--${colour})`;
		return html("span", {}, swatch, meaning);
	}));
}

/**
 * A glass with just the parts that it has.
 * @param {Picture} picture
 */
export function drawPicture({ lines, wired, lit, words }) {
	return draw(lines, {
		words,
		style: part => lit.includes(part) ? "lit" : wired.includes(part) ? "" : null,
	});
}

/**
 * A glass with no description: a dot for each element.
 * @param {number} outputs
 * @param {number} rows the controller's elements per SEG output
 * @param {number[]} lit
 */
export function drawMatrix(outputs, rows, lit) {
	return html("div", { class: "glass" }, svg("svg",
		{ viewBox: `0 0 ${14 * outputs} ${14 * rows}`, role: "img", "aria-label": "elements" },
		...Array.from({ length: rows * outputs }, (_, at) => svg("rect", {
			class: lit.includes(at) ? "part lit" : "part",
			x: 14 * Math.floor(at / rows), y: 14 * (at % rows), width: 12, height: 12,
		}))));
}
