// SPDX-License-Identifier: GPL-2.0-only
// Make calls to the server (seglcd web), and show a banner while the server or the board is not answering.
//
// The board is the Linux system that has the display. The server may reach the board over ssh.
// A call is a POST request with a JSON body. The web UI's address ends in a secret token, /TOKEN/, which every
// request needs. A call's name, such as "map/undo", is used as a relative URL, so it includes that token.
import { AlreadyReported, find } from "./dom.js";

/**
 * Show the banner if a call takes longer than this. For 1 s after the board has answered, the server replies to pings
 * without asking the board. An outage therefore shows within 1 s + PING_INTERVAL_MS + OVERDUE_MS, which is under 5 s.
 */
const OVERDUE_MS = 3000;
/** The pause between pings, normally and during an outage */
const PING_INTERVAL_MS = 400, RETRY_INTERVAL_MS = 2000;
/** The HTTP status with which the server reports that it cannot reach the board */
const BOARD_UNREACHABLE = 503;
const NO_BOARD = "The board is not answering. Your answers are saved, and you can continue when it is back.";
const NO_SERVER = "seglcd web is not answering. Your answers are saved. Is it still running?";

/** Resolves when the last queued call has ended. Calls run in sequence, so that their replies arrive in order. */
let queueTail = Promise.resolve();
/** One timer ID for each call that has taken longer than OVERDUE_MS and has not ended */
const overdueCalls = new Set();
/** NO_BOARD or NO_SERVER after a failed call. The next successful ping resets this to "". */
let outageMessage = "";

/** Show or hide the banner, according to outageMessage and overdueCalls. */
function updateBanner() {
	const banner = find("#waiting");
	const text = outageMessage || (overdueCalls.size ? NO_BOARD : "");

	// Do not set unchanged text, because a screen reader would announce it again.
	if (banner.textContent !== text)
		banner.textContent = text;
	banner.hidden = !text;
	document.body.classList.toggle("waiting", Boolean(text));
}

/**
 * Send a call at once, and return its result. Throw an Error with the server's message if the call fails.
 * @param {string} name
 * @param {object} request
 */
async function send(name, request) {
	const timer = setTimeout(() => {
		// save.js sets aria-busy while the server reconfigures a display, which is slow even without an outage.
		if (!document.body.hasAttribute("aria-busy"))
			overdueCalls.add(timer);
		updateBanner();
	}, OVERDUE_MS);
	const reply = await fetch(name, { method: "POST", body: JSON.stringify(request) }).catch(() => null);

	clearTimeout(timer);
	overdueCalls.delete(timer);
	if (!reply || reply.status === BOARD_UNREACHABLE) {
		outageMessage = reply ? NO_BOARD : NO_SERVER;
		updateBanner();
		throw new AlreadyReported(outageMessage);
	}
	if (name === "ping")
		outageMessage = "";
	updateBanner();

	const result = await reply.json();

	if (!reply.ok)
		throw new Error(result.error);
	return result;
}

/**
 * Send a call after all the earlier calls have ended, and return its result.
 * @param {string} name such as "map/undo"
 * @param {object} [request]
 * @returns {Promise<any>}
 */
export function call(name, request = {}) {
	const result = queueTail.then(() => send(name, request));

	queueTail = result.catch(() => undefined);
	return result;
}

/**
 * Ping the board repeatedly, whenever the tab is visible. Pings bypass the queue of calls.
 * @param {() => void} onReply called after each successful ping
 */
export async function monitorBoard(onReply) {
	for (;;) {
		// Ignore a failure here, because send() has already shown the banner for an outage.
		if (!document.hidden)
			await send("ping", {}).then(onReply, () => undefined);
		await new Promise(resolve => setTimeout(resolve, outageMessage ? RETRY_INTERVAL_MS : PING_INTERVAL_MS));
	}
}
