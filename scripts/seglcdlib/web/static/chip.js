// SPDX-License-Identifier: GPL-2.0-only
// The fields that say which chip there is, and how it is connected.
import { choice, field, html, options } from "./dom.js";

/** @typedef {{name: string, bus: string, address: string, gpios: string}} Chip */

/** @type {Record<string, string>} */
const BUSES = { gpio: "Three GPIO pins", i2c: "I²C", spi: "SPI" };

export class ChipFields {
	/**
	 * @param {Record<string, string[]>} chips the buses of each
	 * @param {Chip} start
	 * @param {() => unknown} changed
	 */
	constructor(chips, start, changed) {
		const change = () => { this.fit(); return changed(); };

		this.chips = chips;
		this.name = choice(Object.keys(chips), { name: "chip", change });
		this.bus = choice([], { name: "bus", change });
		this.address = html("input", { type: "text", name: "address", input: changed });
		this.gpios = html("input", { type: "text", name: "gpios", input: changed });
		this.addressHelp = html("small");
		this.busField = field("Bus", this.bus);
		this.addressField = field("Address", this.address);
		this.addressField.append(this.addressHelp);
		this.gpiosField = field("CS, WR and DATA pins", this.gpios);
		this.gpiosField.append(html("small", {}, "For example, 17,27,22"));
		this.element = html("div", { class: "fields" }, field("Chip", this.name),
			this.busField, this.addressField, this.gpiosField);
		this.value = start;
	}

	/**
	 * Offer the buses that the chip has. Its own pins come first, if it can have them.
	 * @param {string} [wanted]
	 */
	fit(wanted = this.fitted === this.name.value ? this.bus.value : "") {
		const own = this.chips[this.name.value];
		const buses = own.includes("gpio") ? [...own].sort() : own.includes("spi") ? [...own, "gpio"] : own;

		/** @type {string} */
		this.fitted = this.name.value;
		this.bus.replaceChildren(...options(buses.map(bus => [bus, BUSES[bus]])));
		this.bus.value = buses.includes(wanted) ? wanted : buses[0];
		this.addressField.hidden = this.bus.value === "gpio";
		this.gpiosField.hidden = !this.addressField.hidden;
		this.addressHelp.textContent = this.bus.value === "spi" ? "Chip select. Default: 0" : "Default: the lowest";
	}

	/** @returns {Chip} */
	get value() {
		return { name: this.name.value, bus: this.bus.value, address: this.address.value, gpios: this.gpios.value };
	}

	set value({ name, bus, address, gpios }) {
		this.name.value = name in this.chips ? name : "pca85276";
		this.address.value = address;
		this.gpios.value = gpios;
		this.fit(bus);
	}
}
