// SPDX-License-Identifier: GPL-2.0-only
// Draw a glass (an LCD panel) as SVG, for all the views of the web UI. web/glass_json.py supplies the data.
//
// A part is a segment, decimal point, colon or sign. Its label is the digit's number followed by the part's name, as
// in "1a" or "2point". Digits are numbered from 1, across all the rows. The part "lead" is a decimal point before the
// first digit of a row, and the part "half" is a printed ".5" after the last digit.
// An element is one area that the controller can light, where a backplane (COM) crosses a SEG output.
import { html, oneTabStop, svg } from "./dom.js";

/**
 * A row of digits.
 * @typedef {object} Line
 * @property {number} first the number of its first digit
 * @property {number} count the number of digits
 * @property {number} kind the number of segments per digit: 7, 14 or 16
 */

/**
 * An icon, a bar graph, or a printed symbol such as °C. Its real shape is unknown, so it is drawn as its name.
 * @typedef {object} Indicator
 * @property {string} name
 * @property {boolean} symbol true for a printed symbol
 * @property {boolean[]} steps whether each step of a bar is lit. An icon or a symbol has one step.
 * @property {number[]} [elements] the elements that light the indicator
 */

/**
 * A glass and what it shows.
 * @typedef {object} Picture
 * @property {Line[]} lines
 * @property {string[]} wired the labels of all the parts that the glass has
 * @property {string[]} lit the labels of the lit parts
 * @property {Indicator[]} indicators
 */

/**
 * The shape of a digit, in SVG units.
 * @typedef {object} Geometry
 * @property {number} width
 * @property {number} height
 * @property {number} pitch the distance from one digit to the next
 * @property {Record<number, Record<string, string>>} outlines polygon points, by segment count and segment name
 * @property {string[]} halfStep the points of the polygons that form a ".5" after the digit
 * @property {number} halfStepWidth the width that a ".5" adds to a row
 */

/**
 * @typedef {object} DrawOptions
 * @property {(part: string) => string | null} classOf returns a part's CSS class ("" for dark), or null to omit it
 * @property {(part: string) => void} [onToggle] makes the parts clickable, and is called with a clicked part's label
 * @property {Indicator[]} [indicators]
 */

/**
 * A function that creates the SVG shapes of one part, with a given CSS class.
 * @typedef {(className: string) => Element[]} ShapeMaker
 */

// Sizes in SVG units
const LEFT_MARGIN = 16, SIGN_WIDTH = 38;
/** The height that a drawing adds to its digits, without and with the buttons below the digits */
const EXTRA_HEIGHT = 22, EXTRA_HEIGHT_WITH_BUTTONS = 46;
/** The size of each square of drawMatrix(), and the distance from one square to the next */
const SQUARE_SIZE = 12, SQUARE_PITCH = 14;
/** Digits lean to the right, as they do on most panels. */
const SLANT = "skewX(-6)";
/** @type {Record<string, string>} */
const NON_SEGMENT_NAMES = {
	point: "decimal point", colon: "colon", minus: "minus sign", plus: "plus sign",
	lead: "leading decimal point", half: "half step (.5)",
};

/** @type {Geometry} */
let geometry;

/**
 * Set the shape of a digit. Call this before drawing anything.
 * @param {Geometry} newGeometry
 */
export function setGeometry(newGeometry) {
	geometry = newGeometry;
}

/**
 * Return [name, ShapeMaker] for every part that a digit can have.
 * @param {number} number the digit's number
 * @param {Line} line
 * @returns {[string, ShapeMaker][]}
 */
function digitParts(number, line) {
	const { width, height, pitch } = geometry;
	/** @type {(heights: number[], cx?: number) => ShapeMaker} Dots, by default in the gap after the digit */
	const dots = (heights, cx = (width + pitch) / 2) => className => heights.map(
		cy => svg("circle", { class: className, cx, cy, r: 5 }));
	/** @type {(outlines: string[]) => ShapeMaker} */
	const polygons = outlines => className => outlines.map(points => svg("polygon", { class: className, points }));
	/** @type {(boxes: number[][]) => ShapeMaker} Boxes as [x, y, width, height], with y = 0 at half height */
	const bars = boxes => className => boxes.map(([x, y, w, h]) =>
		svg("rect", { class: className, x, y: y + height / 2, width: w, height: h, rx: 3 }));
	/** @type {[string, ShapeMaker][]} */
	const parts = Object.entries(geometry.outlines[line.kind]).map(([name, points]) => [name, polygons([points])]);

	parts.push(["point", dots([height])], ["colon", dots([height * 0.3, height * 0.7])]);
	// The part "plus" is only the vertical bar, in two halves above and below the minus sign.
	if (number === line.first)
		parts.unshift(["plus", bars([[-30, -17, 8, 10], [-30, 7, 8, 10]])],
			["minus", bars([[-40, -4, 28, 8]])], ["lead", dots([height], (width - pitch) / 2)]);
	if (number === line.first + line.count - 1)
		parts.push(["half", polygons(geometry.halfStep)]);
	return parts;
}

/**
 * Return the attributes that make an SVG shape respond to a click, the space bar and the Enter key.
 * @param {string} role the ARIA role
 * @param {string} description the text for a screen reader
 * @param {() => void} onActivate
 */
function controlAttributes(role, description, onActivate) {
	return {
		role, tabindex: 0, "aria-label": description, click: onActivate,
		keydown: (/** @type {KeyboardEvent} */ event) => {
			if (event.key === " " || event.key === "Enter") {
				event.preventDefault();
				onActivate();
			}
		},
	};
}

/**
 * Return the SVG groups of one digit. A clickable digit also gets a button that selects all its segments.
 * @param {number} number
 * @param {Line} line
 * @param {DrawOptions} options
 */
function drawDigit(number, line, { classOf, onToggle }) {
	const digit = svg("g", { transform: SLANT });
	// These invisible, enlarged copies of the parts catch a click that narrowly misses a part. They lie behind
	// the visible parts, so they never take a click away from a neighbouring part.
	const clickMargins = svg("g", { transform: SLANT });
	const updateClasses = () => [...digit.children].forEach(group => {
		const className = classOf(String(group.getAttribute("data-part")));

		group.setAttribute("class", `part ${className}`);
		if (onToggle)
			group.setAttribute("aria-checked", String(className === "lit"));
	});
	/** @param {string[]} parts */
	const toggle = parts => {
		parts.forEach(part => onToggle?.(part));
		updateClasses();
	};

	for (const [name, makeShapes] of digitParts(number, line)) {
		const part = `${number}${name}`;
		const description = `digit ${number}, ${NON_SEGMENT_NAMES[name] || `segment ${name}`}`;
		const attributes = onToggle ? controlAttributes("checkbox", description, () => toggle([part])) : {};

		if (classOf(part) === null)
			continue;
		digit.append(svg("g", { "data-part": part, ...attributes }, ...makeShapes(""), svg("title", {}, description)));
		clickMargins.append(svg("g", { click: () => toggle([part]) }, ...makeShapes("margin")));
	}
	updateClasses();
	if (!onToggle)
		return [digit];

	const segments = Object.keys(geometry.outlines[line.kind]).map(name => `${number}${name}`);
	// Turn all the segments on. If they are all on already, turn them all off.
	const toggleAll = () => {
		const darkSegments = segments.filter(part => classOf(part) !== "lit");

		toggle(darkSegments.length ? darkSegments : segments);
	};
	const allButton = svg("g",
		{ class: "all", "data-all": number, ...controlAttributes("button", `all segments of digit ${number}`, toggleAll) },
		svg("rect", { x: -10, y: geometry.height + 13, width: geometry.width, height: 20, rx: 5 }),
		svg("text", { x: geometry.width / 2 - 10, y: geometry.height + 27 }, `digit ${number}`));

	return [clickMargins, digit, allButton];
}

/**
 * Return the drawing of one row of digits.
 * @param {Line} line
 * @param {DrawOptions} options
 */
function drawLine(line, options) {
	const isClickable = Boolean(options.onToggle);
	// A leading decimal point is drawn below the sign, in the same column.
	const hasSignColumn = ["minus", "plus", "lead"].some(name => options.classOf(`${line.first}${name}`) !== null);
	const hasHalfStep = options.classOf(`${line.first + line.count - 1}half`) !== null;
	const left = LEFT_MARGIN + (hasSignColumn ? SIGN_WIDTH : 0);
	const width = left + geometry.pitch * line.count + (hasHalfStep ? geometry.halfStepWidth : 0);
	const height = geometry.height + (isClickable ? EXTRA_HEIGHT_WITH_BUTTONS : EXTRA_HEIGHT);
	const drawing = svg("svg", {
		viewBox: `0 -10 ${width} ${height}`, role: isClickable ? "group" : "img", "aria-label": `${line.count} digits`,
	});

	for (let index = 0; index < line.count; index++)
		drawing.append(svg("g", { transform: `translate(${left + index * geometry.pitch})` },
			...drawDigit(line.first + index, line, options)));
	// Clickable segments must stay large enough for a finger. On a narrow screen, the row scrolls sideways instead.
	drawing.style.minWidth = `${width * (isClickable ? 0.8 : 0.25)}px`;
	return html("div", { class: "digits" }, drawing);
}

/**
 * Return the drawing of an indicator: its name. An icon or a bar also gets one small box for each step.
 * @param {Indicator} indicator
 */
function drawIndicator({ name, symbol, steps }) {
	const boxes = symbol ? [] : steps.map(isLit => html("i", { class: isLit ? "lit" : "" }));

	return html("span", { class: `${symbol ? "symbol" : ""} ${steps.includes(true) ? "lit" : ""}` }, ...boxes, name);
}

/**
 * Return the drawing of a glass: its rows of digits, and below them its indicators.
 * @param {Line[]} lines
 * @param {DrawOptions} options
 */
export function draw(lines, options) {
	const indicators = html("div", { class: "words" }, ...(options.indicators || []).map(drawIndicator));
	const glass = html("div", { class: "glass" }, ...lines.map(line => drawLine(line, options)), indicators);

	return oneTabStop(glass, "[tabindex]");
}

/**
 * Return a legend that explains the colours of a drawing.
 * @param {Record<string, string>} meanings the text for each colour. The key "lit" means --lcd-lit in style.css.
 */
export function legend(meanings) {
	return html("div", { class: "legend" }, ...Object.entries(meanings).map(([colour, meaning]) => {
		const swatch = html("i");

		swatch.style.background = `var(--lcd-${colour})`;
		return html("span", {}, swatch, meaning);
	}));
}

/**
 * Return the drawing of a picture, without the parts that the glass does not have.
 * @param {Picture} picture
 */
export function drawPicture({ lines, wired, lit, indicators }) {
	/** @param {string} part */
	const classOf = part => {
		if (lit.includes(part))
			return "lit";
		return wired.includes(part) ? "" : null;
	};

	return draw(lines, { classOf, indicators });
}

/**
 * Return a matrix with one square for each element, for a glass whose wiring is unknown.
 * Each column is a SEG output, and each row is a backplane.
 * @param {number} columns
 * @param {number} rows
 * @param {number[]} lit the numbers of the lit elements, where a number is rows * column + row
 */
export function drawMatrix(columns, rows, lit) {
	const squares = Array.from({ length: rows * columns }, (_, element) => svg("rect", {
		class: lit.includes(element) ? "part lit" : "part",
		x: SQUARE_PITCH * Math.floor(element / rows), y: SQUARE_PITCH * (element % rows),
		width: SQUARE_SIZE, height: SQUARE_SIZE,
	}));
	const viewBox = `0 0 ${SQUARE_PITCH * columns} ${SQUARE_PITCH * rows}`;

	return html("div", { class: "glass" }, svg("svg", { viewBox, role: "img", "aria-label": "elements" }, ...squares));
}
