// SPDX-License-Identifier: GPL-2.0-only
// Keep what the user has entered across a reload.
//
// Each tab has its own copy in sessionStorage, so that tabs do not overwrite each other's work.
// A new tab starts from the most recent copy of any tab, which is in localStorage.

/**
 * Return the storage key. The path holds the server's token, so each run of the server starts empty.
 * @param {string} name
 */
function keyFor(name) {
	return `${name} ${location.pathname}`;
}

/**
 * Return the value that was stored under a name, or the fallback if there is none.
 * @template T
 * @param {string} name
 * @param {T} fallback
 * @returns {T}
 */
export function restore(name, fallback) {
	const key = keyFor(name);
	const json = sessionStorage.getItem(key) || localStorage.getItem(key) || JSON.stringify(fallback);

	sessionStorage.setItem(key, json);
	return JSON.parse(json);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function store(name, value) {
	for (const storage of [sessionStorage, localStorage])
		storage.setItem(keyFor(name), JSON.stringify(value));
}
