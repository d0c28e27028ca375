// SPDX-License-Identifier: GPL-2.0-only
// Helpers for all the views of the web UI: create DOM elements, show error messages, and ask for confirmation.
// Strings are always inserted as text and never parsed as HTML, so they need no escaping.

/**
 * The attributes of a new element. A function becomes a listener for the event of that name. The value true sets an
 * empty attribute, and false omits the attribute. An example is { type: "text", hidden: false, input: onInput }.
 * @typedef {Record<string, string | number | boolean | ((event: any) => unknown)>} Attributes
 */

/** These events start a new action by the user, so they clear the error message about the previous action. */
const ACTION_EVENTS = ["click", "change", "input", "submit", "paste"];

/**
 * How far each arrow key moves the focus through a group of controls. Up and Down jump by about one digit in a
 * drawing of a display, where each segment is a control.
 * @type {Record<string, number>}
 */
const ARROW_STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -8, ArrowDown: 8 };

/**
 * Add attributes, listeners and children to an element, and return the element.
 * If a listener throws an error, the user sees its message.
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function populate(element, attributes, children) {
	for (const [name, value] of Object.entries(attributes)) {
		if (typeof value === "function")
			element.addEventListener(name, event => {
				if (ACTION_EVENTS.includes(name))
					showMessage("");
				reportErrors(() => value(event));
			});
		else if (value !== false)
			element.setAttribute(name, value === true ? "" : String(value));
	}
	element.append(...children);
	return element;
}

/**
 * Create an HTML element.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function html(tag, attributes = {}, ...children) {
	return populate(document.createElement(tag), attributes, children);
}

/**
 * Create an SVG element.
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
	return populate(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Return the element that matches a CSS selector. The element must exist.
 * @param {string} selector
 */
export function find(selector) {
	return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * Create a button that does not submit a form.
 * @param {string} text
 * @param {(event: MouseEvent) => unknown} onClick
 * @param {string} [className]
 */
export function button(text, onClick, className = "") {
	return html("button", { type: "button", class: className, click: onClick }, text);
}

/**
 * Create a button that ignores the second click of a double click. Use this if the first click replaces the button,
 * because the second click would press the button that takes its place.
 * @param {string} text
 * @param {() => unknown} onClick
 * @param {string} [className]
 */
export function singleClickButton(text, onClick, className) {
	// event.detail is the number of consecutive clicks.
	return button(text, event => event.detail < 2 ? onClick() : undefined, className);
}

/**
 * Create a form field: a label that contains a title and a control.
 * @param {string} title
 * @param {HTMLElement} control
 */
export function field(title, control) {
	return html("label", {}, html("span", {}, title), control);
}

/**
 * Create the <option> elements of a drop-down list.
 * @param {(string | string[])[]} items each item is [value, text], or one string that serves as both
 */
export function options(items) {
	return items.map(item => {
		const [value, text] = typeof item === "string" ? [item, item] : item;

		return html("option", { value }, text);
	});
}

/**
 * Create a drop-down list.
 * @param {(string | string[])[]} items see options()
 * @param {Attributes} attributes
 */
export function select(items, attributes) {
	return html("select", attributes, ...options(items));
}

/**
 * Make a group of controls a single stop for the Tab key, and return the group.
 * The arrow keys then move the focus within the group (a "roving tabindex").
 * @param {HTMLElement} group
 * @param {string} selector matches the controls in the group
 */
export function oneTabStop(group, selector) {
	const controls = /** @type {HTMLElement[]} */ ([...group.querySelectorAll(selector)]);
	/** @param {unknown} tabStop */
	const setTabStop = tabStop => controls.forEach(control => { control.tabIndex = control === tabStop ? 0 : -1; });

	setTabStop(controls[0]);
	controls.forEach((control, index) => {
		control.addEventListener("focus", () => setTabStop(control));
		control.addEventListener("keydown", event => {
			if (event.key in ARROW_STEPS) {
				const newIndex = index + ARROW_STEPS[event.key];

				event.preventDefault();
				controls[Math.max(0, Math.min(newIndex, controls.length - 1))].focus();
			}
		});
	});
	return group;
}

/**
 * Show an error message at the top of the window. An empty string hides the message.
 * @param {string} text
 */
export function showMessage(text) {
	find("#message").textContent = text;
	find("#message").hidden = !text;
}

/** An error that the user can already see, such as a lost connection. reportErrors() does not show it again. */
export class AlreadyReported extends Error {}

/**
 * Run a function, which may be asynchronous. If it throws an error, show the error's message.
 * @param {() => unknown} action
 */
export async function reportErrors(action) {
	try {
		await action();
	} catch (error) {
		if (!(error instanceof AlreadyReported))
			showMessage(error instanceof Error ? error.message : String(error));
	}
}

/**
 * Ask a question in a modal dialog. Resolve to true if the user confirms, and to false if the user cancels.
 * @param {string} question
 * @param {string} confirmText the text of the button that confirms
 * @returns {Promise<boolean>}
 */
export function askToConfirm(question, confirmText) {
	const dialog = /** @type {HTMLDialogElement} */ (find("dialog"));

	find("#question").textContent = question;
	find("#confirm").textContent = confirmText;
	find("#confirm").onclick = () => dialog.close("yes");
	find("#cancel").onclick = () => dialog.close();
	dialog.returnValue = "";
	dialog.showModal();
	return new Promise(resolve => {
		dialog.onclose = () => resolve(dialog.returnValue === "yes");
	});
}
