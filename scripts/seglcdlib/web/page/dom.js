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
			element.addEventListener(name, event => attempt(() => value(event)));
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
 * @param {() => unknown} click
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
 * @param {string[]} values
 * @param {Attributes} attributes
 */
export function choice(values, attributes) {
	return html("select", attributes,
		...values.map(value => html("option", { value }, value)));
}

/**
 * Show a message at the top, or for "" none.
 * @param {string} text
 */
export function say(text) {
	find("#message").textContent = text;
	find("#message").hidden = !text;
}

/**
 * Do something, and show why if it fails.
 * @param {() => unknown} action
 */
export async function attempt(action) {
	try {
		await action();
	} catch (error) {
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
