// SPDX-License-Identifier: GPL-2.0-only
// Elements, messages and questions. All text goes in as text, never as markup.

/** @typedef {Record<string, string | number | boolean | ((event: any) => unknown)>} Attributes */

/**
 * Give an element attributes and children. A function handles an event.
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
	for (const [name, value] of Object.entries(attributes)) {
		if (typeof value === "function")
			element.addEventListener(name, event => {
				// A message is about the last thing that the user did.
				if (["click", "change", "input", "submit", "paste"].includes(name))
					say("");
				attempt(() => value(event));
			});
		else if (value !== false)
			element.setAttribute(name, value === true ? "" : String(value));
	}
	element.append(...children);
	return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function html(tag, attributes = {}, ...children) {
	return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
	return fill(document.createElementNS("http://www.w3.org/2000/svg", tag),
		attributes, children);
}

/** @param {string} selector */
export function find(selector) {
	return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * @param {string} text
 * @param {(event: MouseEvent) => unknown} click
 * @param {string} [kind]
 */
export function button(text, click, kind = "") {
	return html("button", { type: "button", class: kind, click }, text);
}

/**
 * A control under its name.
 * @param {string} name
 * @param {HTMLElement} control
 */
export function field(name, control) {
	return html("label", {}, html("span", {}, name), control);
}

/**
 * A select's options. A pair is a value, and what it is called.
 * @param {(string | string[])[]} values
 */
export function options(values) {
	return values.map(each => typeof each === "string" ? [each, each] : each)
		.map(([value, name]) => html("option", { value }, name));
}

/**
 * @param {(string | string[])[]} values
 * @param {Attributes} attributes
 */
export function choice(values, attributes) {
	return html("select", attributes, ...options(values));
}

/**
 * Make many controls one stop for Tab. The arrow keys move among them.
 * @param {HTMLElement} group
 * @param {string} selector
 */
export function oneTabStop(group, selector) {
	const controls = /** @type {HTMLElement[]} */ ([...group.querySelectorAll(selector)]);
	/** @type {Record<string, number>} */
	const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -8, ArrowDown: 8 };
	/** @param {unknown} stop */
	const stopAt = stop => controls.forEach(each => { each.tabIndex = each === stop ? 0 : -1; });

	stopAt(controls[0]);
	controls.forEach((control, at) => {
		control.addEventListener("focus", () => stopAt(control));
		control.addEventListener("keydown", event => {
			if (event.key in steps) {
				event.preventDefault();
				controls[Math.max(0, Math.min(at + steps[event.key], controls.length - 1))].focus();
			}
		});
	});
	return group;
}

/**
 * Show a message at the top, or for "" none.
 * @param {string} text
 */
export function say(text) {
	find("#message").textContent = text;
	find("#message").hidden = !text;
}

/** An error that the user can already see, so attempt() does not show it again. */
export class Reported extends Error {}

/**
 * Do something, and show why if it fails.
 * @param {() => unknown} action
 */
export async function attempt(action) {
	try {
		await action();
	} catch (error) {
		if (!(error instanceof Reported))
			say(error instanceof Error ? error.message : String(error));
	}
}

/**
 * @param {string} question
 * @param {string} agree what the button for yes says
 * @returns {Promise<boolean>}
 */
export function confirmed(question, agree) {
	const dialog = /** @type {HTMLDialogElement} */ (find("dialog"));

	find("#question").textContent = question;
	find("#agree").textContent = agree;
	find("#agree").onclick = () => dialog.close("yes");
	find("#refuse").onclick = () => dialog.close();
	dialog.returnValue = "";
	dialog.showModal();
	return new Promise(resolve => {
		dialog.onclose = () => resolve(dialog.returnValue === "yes");
	});
}
