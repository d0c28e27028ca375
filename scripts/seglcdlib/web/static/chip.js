// SPDX-License-Identifier: GPL-2.0-only
// The form fields that select an LCD controller chip and say how it is connected.
// The Table view uses them (settings.js), and so does the form that creates a display (main.js).
import { field, html, options, select } from "./dom.js";

/**
 * The values of the fields.
 * @typedef {object} Chip
 * @property {string} name such as "pca85276"
 * @property {string} bus "i2c", "spi" or "gpio", or "" for the chip's default bus
 * @property {string} address the I²C address or the SPI chip select, or "" for the default
 * @property {string} gpios three GPIO numbers, such as "17,27,22"
 */

/** @type {Record<string, string>} */
const BUS_TITLES = { gpio: "Three GPIO pins", i2c: "I²C", spi: "SPI" };
const DEFAULT_CHIP = "pca85276";

/**
 * Return the buses to offer for a chip, with the default bus first.
 * @param {string[]} supported the buses that the driver supports for the chip
 */
function busesToOffer(supported) {
	// If the driver can bit-bang this chip, make "gpio" the default. Sorting puts "gpio" first.
	if (supported.includes("gpio"))
		return [...supported].sort();
	// Any other SPI chip can use GPIO pins through the kernel's spi-gpio driver.
	return supported.includes("spi") ? [...supported, "gpio"] : supported;
}

export class ChipFields {
	/**
	 * Create the fields. The caller adds this.element to the document.
	 * @param {Record<string, string[]>} busesByChip the supported buses, by chip name
	 * @param {Chip} initialValue
	 * @param {() => unknown} onChange called when the user changes any field
	 */
	constructor(busesByChip, initialValue, onChange) {
		const change = () => { this.updateBusFields(); return onChange(); };

		this.busesByChip = busesByChip;
		/** The chip whose buses the Bus field currently lists */
		this.listedChip = "";
		this.name = select(Object.keys(busesByChip), { name: "chip", change });
		this.bus = select([], { name: "bus", change });
		this.address = html("input", { type: "text", name: "address", input: onChange });
		this.gpios = html("input", { type: "text", name: "gpios", input: onChange });
		this.addressHelp = html("small");
		this.busField = field("Bus", this.bus);
		this.addressField = field("Address", this.address);
		this.addressField.append(this.addressHelp);
		this.gpiosField = field("GPIO pins", this.gpios);
		this.gpiosField.append(html("small", {}, "For chip select, clock and data, such as 17,27,22"));
		this.element = html("div", { class: "fields" }, field("Chip", this.name),
			this.busField, this.addressField, this.gpiosField);
		this.value = initialValue;
	}

	/**
	 * List the buses of the selected chip, and show the fields that the selected bus needs.
	 * @param {string} [bus] the bus to select. If omitted, keep the selected bus unless the chip has changed.
	 */
	updateBusFields(bus) {
		const buses = busesToOffer(this.busesByChip[this.name.value]);

		if (bus === undefined)
			bus = this.listedChip === this.name.value ? this.bus.value : "";
		this.listedChip = this.name.value;
		this.bus.replaceChildren(...options(buses.map(name => [name, BUS_TITLES[name]])));
		this.bus.value = buses.includes(bus) ? bus : buses[0];
		this.addressField.hidden = this.bus.value === "gpio";
		this.gpiosField.hidden = this.bus.value !== "gpio";
		this.addressHelp.textContent = this.bus.value === "spi" ?
			"Chip select. Default: 0" : "Default: the chip's lowest address";
	}

	/** @returns {Chip} */
	get value() {
		return { name: this.name.value, bus: this.bus.value, address: this.address.value, gpios: this.gpios.value };
	}

	set value({ name, bus, address, gpios }) {
		this.name.value = name in this.busesByChip ? name : DEFAULT_CHIP;
		this.address.value = address;
		this.gpios.value = gpios;
		this.updateBusFields(bus);
	}
}
