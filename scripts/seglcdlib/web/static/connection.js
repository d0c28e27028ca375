// SPDX-License-Identifier: GPL-2.0-only
// Calls to seglcd web, and the banner that shows while the server or the board is not answering.
// The token is part of the web UI's own address.
import { find, Reported } from "./dom.js";

/** Show the banner if a call takes longer than this. With the server's RECENT_S, that is within 5 s. */
const SLOW_MS = 3000;
const PING_MS = 400, RETRY_MS = 2000;
/** The HTTP status of a call that could not reach the board */
const UNREACHABLE = 503;
const NO_BOARD = "The board is not answering. Your answers are saved, and you can continue when it is back.";
const NO_SERVER = "seglcd web is not answering. Your answers are saved. Is it still running?";

/** Calls go one after the other, so that no reply overtakes another. */
let last = Promise.resolve();
/** The timers of the calls that are overdue */
const overdue = new Set();
/** Why a call has failed since the last successful ping */
let outage = "";

function updateBanner() {
	const banner = find("#waiting"), text = outage || (overdue.size ? NO_BOARD : "");

	// A screen reader would announce the same text again.
	if (banner.textContent !== text)
		banner.textContent = text;
	banner.hidden = !text;
	document.body.classList.toggle("waiting", Boolean(text));
}

/**
 * @param {string} name
 * @param {object} request
 */
async function send(name, request) {
	const timer = setTimeout(() => {
		// Attaching a display is slow even when the board answers.
		if (!document.body.hasAttribute("aria-busy"))
			overdue.add(timer);
		updateBanner();
	}, SLOW_MS);
	const reply = await fetch(name, { method: "POST", body: JSON.stringify(request) }).catch(() => null);

	clearTimeout(timer);
	overdue.delete(timer);
	if (!reply || reply.status === UNREACHABLE) {
		outage = reply ? NO_BOARD : NO_SERVER;
		updateBanner();
		throw new Reported(outage);
	}
	if (name === "ping")
		outage = "";
	updateBanner();

	const result = await reply.json();

	if (!reply.ok)
		throw new Error(result.error);
	return result;
}

/**
 * @param {string} name
 * @param {object} [request]
 * @returns {Promise<any>}
 */
export function call(name, request = {}) {
	const result = last.then(() => send(name, request));

	last = result.catch(() => undefined);
	return result;
}

/**
 * Ping the board for as long as the tab is open. Pings do not wait for other calls.
 * @param {() => void} answered called after each successful ping
 */
export async function monitor(answered) {
	for (;;) {
		if (!document.hidden)
			await send("ping", {}).then(answered, () => undefined);
		await new Promise(resolve => setTimeout(resolve, outage ? RETRY_MS : PING_MS));
	}
}
