// SPDX-License-Identifier: GPL-2.0-only
// Keep what the user has entered in the web UI when the browser reloads it.
//
// Each tab has its own copy in sessionStorage, so that tabs do not overwrite each other's work.
// A new tab starts from the most recent copy of any tab, which is in localStorage.

/**
 * Return the storage key for a name. The key includes the URL's path, which contains a random token that changes
 * whenever the server starts. Values from an earlier run of the server are therefore not restored.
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

	// Give this tab its own copy, so that later changes in other tabs do not affect it.
	sessionStorage.setItem(key, json);
	return JSON.parse(json);
}

/**
 * Store a value under a name, for this tab and for new tabs.
 * @param {string} name
 * @param {unknown} value
 */
export function store(name, value) {
	for (const storage of [sessionStorage, localStorage])
		storage.setItem(keyFor(name), JSON.stringify(value));
}
