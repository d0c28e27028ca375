#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Attach and detach panel descriptions on a running kernel.
#
# A description gives the wiring of a segment LCD panel. It is a device-tree node written
# as text: a line for each property, and child nodes in braces. To attach a description is
# to write it to configfs and bind the seglcd driver, which reads it, to a device.
#
# This script runs on the board that has the display, and needs only BusyBox. The
# commands "seglcd attach" and "seglcd detach" send the script to the board's shell.
# "seglcd attach --keep" also stores the description and a copy of this script in
# /etc/seglcd/kept, so that udev can attach the description again at every boot.
#
# Commands:
#   buses                 List the I2C, SPI and GPIO buses. See print_bus().
#   attach (FILE BUS)...  Attach each description FILE on its BUS. If one attach
#                         fails, roll all of them back. BUS is a kernel name: i2c-7,
#                         spi0, or the label of a GPIO controller.
#   detach DEVICE         Remove the description of a device, such as 7-0038.
#   recover               Clean up after interrupted runs and unplugged devices.
#   kept                  Attach each description in /etc/seglcd/kept whose bus is present.
#   plugged               Do what "kept" does, but as a service if systemd is running. The
#                         udev rule uses this command, because systemd does not let udev's
#                         own child processes mount configfs.
#
# A description starts with a header of comment lines, "# FIELD VALUE". Descriptions are
# stored on users' boards, so the field names must not change:
#   format    The version of the header, which is 1. Not used by this script.
#   key       The display's ID in the names of stored files. Not used by this script.
#   bus       The bus type: i2c, spi or gpio.
#   name      The bus's stable name, such as "CP2112 SMBus Bridge". Unlike the kernel name,
#             a stable name has no numbers that change when an adapter is plugged in again.
#   place     The bus's stable path: its sysfs path without such numbers.
#   alone     "yes" if no other bus had that stable name when the header was written.
#   address   The I2C address or SPI chip select. A chip on GPIO pins is a platform device
#             such as ht1621.17, and its "address" is the instance number, here 17.
#   fixed     The whole device name, if it cannot be built from the bus and the address.
#             An example is a platform device from the device tree. The field "name" then
#             repeats the device name. For other devices, "fixed" is empty.
#   driver    The name of the chip's driver.
#   module    The kernel module that contains the driver.
#   how       The word to write to the device's configfs file "attach". The words "spi" and
#             "gpio" make the kernel create the device, or reconfigure an unbound SPI device.
#             The word "glass" (the LCD panel) makes the kernel only use the description.
#   found     The expected modalias. An existing device with another modalias is rejected.
#   create    The chip type, such as pcf85176, if a missing device may be created. If the
#             field is empty, a missing device is an error.
#
# When the script writes a description to configfs, it puts two more fields first, in the
# form "#! FIELD VALUE". They record what a detach must undo:
#   made      "yes" if the attach created the device, otherwise "no".
#   override  The value that the device's driver_override file had before the attach.
# A description in configfs without these fields is "hand-written": a user put it there.
# Its comments are not header fields, and recover() does not remove it if its device is gone.
#
# Changing a display takes several writes to sysfs and configfs, and the script may be
# killed between any two. So the script first saves the device's old description in a
# "pending record", and deletes the record when the change is complete. A run that finds
# a pending record rolls the interrupted attach back, or completes the interrupted
# detach. The same code rolls back an attach that fails.
#
# A record's first line is ACTION|ENABLE|HOW|DRIVER|PATH, and the old description follows:
#   ACTION             "attach" or "detach"
#   ENABLE             The old value of the sysfs file "enable", which turns the display on
#                      (1) or off (0). Rebinding resets that file. Empty if not bound.
#   HOW, DRIVER, PATH  The values of $how, $driver and $path
#
# The functions share these global variables:
#   $text           The description that is being processed. Each field of its header is in
#                   a variable with the field's name.
#   $device, $path  The name and the sysfs directory of the device.
#
# Keep the code short: it is sent as one SSH command, which the Dropbear server limits to
# 9000 bytes. run_script() in buses.py strips the comments and the functions it lists.
set -u
PATH=$PATH:/usr/sbin:/sbin

CONFIGFS=/sys/kernel/config/seglcd
KEPT_DIR=/etc/seglcd/kept
LOCK=/run/seglcd-attach.lock
# The directory of pending records. Each record is named after its device.
PENDING=/run/seglcd-attach.pending
TAB=$(printf '\t')

fail() {
	echo "$*" >&2
	exit 1
}

# Set $text to the description $1, and set a variable for each field of its header.
read_header() {
	text=$1
	bus='' name='' place='' alone='' address='' fixed='' driver='' module=''
	how='' found='' create='' made='' override=''
	# shellcheck disable=SC2034 # eval uses the value
	while read -r prefix field value; do
		# The header ends at the first line that starts with neither "#" nor "#!".
		[ "${prefix%!}" = '#' ] || break
		case $field in
		bus | name | place | alone | address | fixed | driver | module | \
			how | found | create | made | override) eval "$field=\$value" ;;
		esac
	done <<EOF
$text
EOF
}

# Print the stable name of the bus whose full name is $1. For example:
#   CP2112 SMBus Bridge on hidraw2      ->  CP2112 SMBus Bridge
#   i2c-tiny-usb at bus 001 device 005  ->  i2c-tiny-usb
#   i2c-3-mux (chan_id 0)               ->  mux (chan_id 0)
#   dln2-i2c-1-2:1.0-0                  ->  dln2-i2c
stable_name() {
	echo "$1" | sed -E 's/ on hidraw[0-9]+| (at )?bus [0-9]+ device [0-9]+//
		s/^(i2c-)?[0-9]+-//
		s/^(dln2-i2c)-.*/\1/
		s/ +$//'
}

# Print the stable path of the sysfs directory $1. USB port numbers remain in the path. The
# substitutions remove the prefix /sys/devices, and then these numbers:
#   the bus number in a device name    /1-2:1.0             ->  /2:1.0
#   the number of a bus                /usb1, /i2c-7        ->  /usb, /i2c-
#   an automatic platform device ID    dln2-i2c.3.auto      ->  dln2-i2c
#   the sequence number of a HID       0003:10C4:EA90.0005  ->  0003:10C4:EA90
stable_path() {
	readlink -f "$1" | sed -E 's#^/sys/devices##
		s#/[0-9]+-#/#g
		s#/(usb|i2c-|spi)[0-9]+#/\1#g
		s#\.[0-9]+\.auto##g
		s#(:[0-9A-F]{4})\.[0-9A-F]{4,}#\1#g'
}

# Usage: print_bus TYPE KERNEL_NAME FULL_NAME SYSFS_DIRECTORY
#
# Print one row of the bus list. The row has six columns, separated by tabs: type, stable
# name, stable path, kernel name, device-tree node (empty if there is no node), full name.
print_bus() {
	node=
	if [ -e "$4/of_node" ]; then
		node=$(readlink -f "$4/of_node")
	fi
	printf '%s\t%s\t%s\t%s\t%s\t%s\n' \
		"$1" "$(stable_name "$3")" "$(stable_path "$4")" "$2" "$node" "$3"
}

# Print the sysfs directory of each GPIO controller. New kernels call a controller chipN, and
# may list it again as gpiochipN. To avoid duplicates, use chipN only without any gpiochipN.
gpio_directories() {
	set -- /sys/class/gpio/gpiochip*
	[ -d "$1" ] || set -- /sys/class/gpio/chip[0-9]*
	[ -d "$1" ] && echo "$@"
}

# Print a row for each I2C adapter, SPI controller and GPIO controller.
list_buses() {
	for dir in /sys/bus/i2c/devices/i2c-[0-9]*; do
		[ -d "$dir" ] || continue
		print_bus i2c "${dir##*/}" "$(cat "$dir/name")" "$dir"
	done
	for dir in /sys/class/spi_master/*; do
		[ -d "$dir" ] || continue
		# An SPI controller has no name file, so use the name of its driver.
		spi_driver=$(basename "$(readlink "$dir/device/driver")")
		print_bus spi "${dir##*/}" "$spi_driver" "$dir"
	done
	for dir in $(gpio_directories); do
		# A GPIO controller's label is both its kernel name and its full name.
		label=$(cat "$dir/label")
		print_bus gpio "$label" "$label" "$dir/device"
	done
}

# Print the kernel name of the bus that the stored description $text belongs on. Print an
# empty line if the bus is absent. $bus_list must hold the output of list_buses().
#
# Normally the bus must match both the "name" and the "place" field. But a user may move
# an adapter to another USB port. So the name is enough if all of these are true:
#   - The bus was the only one with that name when the description was stored.
#   - The bus is still the only one with that name.
#   - No stored description has the new stable path of the bus in its "place" field.
find_bus() {
	# select_device() ignores the bus if "fixed" is set, so any non-empty result will do.
	if [ -n "$fixed" ]; then
		echo "$name"
		return
	fi
	# Without /sys/class/gpio, the list has no GPIO controllers. Rely on the stored label.
	if [ "$bus" = gpio ] && [ ! -d /sys/class/gpio ]; then
		echo "$name"
		return
	fi

	rows_with_name=$(echo "$bus_list" | grep -F "$bus$TAB$name$TAB")
	row_count=$(echo "$rows_with_name" | wc -l)
	row=$(echo "$rows_with_name" | grep -F "$TAB$place$TAB")
	if [ -z "$row" ] && [ "$alone" = yes ] && [ "$row_count" = 1 ]; then
		new_place=$(echo "$rows_with_name" | cut -f 3)
		if ! grep -qxF "# place $new_place" "$KEPT_DIR"/*.glass; then
			row=$rows_with_name
		fi
	fi
	echo "$row" | cut -f 4 | head -n 1
}

# Set $device and $path for the description $text on the bus with the kernel name $1.
# Unless the "fixed" field gives the name, $device is like 7-0038, spi0.1 or ht1621.17.
select_device() {
	device=$fixed subsystem=$bus
	case $bus in
	i2c) device=${device:-${1#i2c-}-$address} ;;
	spi) device=${device:-$1.$address} ;;
	gpio) device=${device:-$driver.$address} subsystem=platform ;;
	esac
	path=/sys/bus/$subsystem/devices/$device
}

# Set $device to the name $1, and search for the device to set $path. If there is no such
# device, $path is set to a directory that does not exist.
find_device() {
	device=$1
	for subsystem in i2c spi platform; do
		path=/sys/bus/$subsystem/devices/$device
		[ -e "$path" ] && return
	done
}

# Succeed if a seglcd driver is bound to $device. The driver creates the file "frame".
is_bound() {
	[ -e "$path/frame" ]
}

# Print the description that $device has in configfs, if any.
description() {
	cat "$CONFIGFS/$device/description" 2>/dev/null || true
}

# Succeed if this script wrote the description $1 to configfs.
is_script_written() {
	[ "${1#'#! made '}" != "$1" ]
}

is_hand_written() {
	[ -n "$1" ] && ! is_script_written "$1"
}

# Print the sysfs directory of the I2C adapter that $device is on.
adapter() {
	echo "/sys/bus/i2c/devices/i2c-${device%-*}"
}

# Write the description $1 to configfs, and bind the driver to $device. Fail if the driver
# is not bound afterwards.
write_and_bind() {
	mkdir "$CONFIGFS/$device" || return
	printf '%s\n' "$1" >"$CONFIGFS/$device/description" || return

	# Release the device from its current driver, which may be spidev.
	if [ -n "$override" ]; then
		echo >"$path/driver_override"
	fi
	if [ -e "$path/driver" ]; then
		echo "$device" >"$path/driver/unbind"
	fi
	echo "$how" >"$CONFIGFS/$device/attach" || return

	# An existing device may need an explicit bind, and a new I2C device must be created
	# here. A new SPI or GPIO device was already created by the write to "attach".
	if [ "$made" != yes ]; then
		is_bound || echo "$device" >"${path%/devices/*}/drivers/$driver/bind"
	elif [ "$bus" = i2c ]; then
		echo "$create 0x${device#*-}" >"$(adapter)/new_device"
	fi
	is_bound
}

# Attach the description $text to $device, with new "#! made" and "#! override" fields.
add_description() {
	made=yes override=
	if [ -e "$path" ]; then
		made=no
		modalias=$(cat "$path/modalias")
		[ "$modalias" = "$found" ] || fail "$device is already in use by $modalias"
		if [ "$how" = spi ]; then
			# The file may read "(null)" when no override is set.
			override=$(grep -vx '(null)' "$path/driver_override")
		fi
	elif [ -z "$create" ]; then
		fail "the device $device does not exist"
	fi
	write_and_bind "$(
		printf '#! made %s\n#! override %s\n' "$made" "$override"
		printf '%s\n' "$text" | grep -v '^#!'
	)"
}

# Remove the description of $device from configfs. The device is deleted if the attach
# created it, and is otherwise left unbound. The body is a subshell, so that the caller's
# $text and header variables do not change.
remove_description() (
	[ -d "$CONFIGFS/$device" ] || exit 0
	read_header "$(description)"
	if [ -e "$path" ] && ! is_hand_written "$text"; then
		if [ -n "$override" ]; then
			echo "$override" >"$path/driver_override"
		fi
		if [ "$bus" = i2c ] && [ "$made" = yes ]; then
			echo "0x${device#*-}" >"$(adapter)/delete_device"
		fi
	fi
	# This step is last because an interrupted run needs the header to repeat the others.
	rmdir "$CONFIGFS/$device"
)

# Attach the saved description $1 to $device again, as part of a rollback.
restore() (
	if is_hand_written "$1"; then
		# There is no header, so $how and $driver keep their values from the pending record.
		made=no override=
		write_and_bind "$1"
		exit
	fi
	read_header "$1"
	# Before creating an I2C device, check that its bus number has not been reassigned to
	# an adapter with another name.
	if [ "$bus" = i2c ] && [ ! -e "$path" ]; then
		[ "$(stable_name "$(cat "$(adapter)/name")")" = "$name" ] || exit
	fi
	add_description
)

# Write the pending record for $device, with $1 as ACTION and $2 as ENABLE.
write_record() {
	mkdir -p "$PENDING" || return
	{
		echo "$1|$2|${how-}|${driver-}|$path"
		description
	} >"$PENDING/.new" || return
	mv "$PENDING/.new" "$PENDING/$device"
}

# Roll back the attach, or complete the detach, that the pending record $1 describes. Then
# delete the record. It is safe to interrupt this function and run it again.
resolve_record() {
	device=${1##*/}
	IFS='|' read -r action enable how driver path <"$1"
	saved=$(tail -n +2 "$1")
	current=$(description)
	to_restore=$saved
	if [ "$action" = detach ]; then
		to_restore=
		# Report the device to "seglcd detach", which needs the header and the property
		# "label". Both come before the first child node, where sed cuts the text off.
		printf '@detached %s\n%s\n' "$device" "$saved" | sed '/{$/,$d'
	fi

	if is_bound && is_hand_written "$current" && [ "$current" != "$saved" ]; then
		# The user has set the display up by hand since the record was written. Leave the
		# display as it is, including its "enable" setting.
		enable=
	elif [ -n "$to_restore" ] && [ "$current" = "$to_restore" ] && is_bound; then
		# The display already works with its old description.
		:
	else
		remove_description || return
		if [ -n "$to_restore" ]; then
			restore "$to_restore" 2>/dev/null ||
				echo "$device: the previous description could not be restored" >&2
		fi
		# If the device is left unbound, let the kernel bind its original driver.
		if [ -e "$path" ] && [ ! -e "$path/driver" ]; then
			echo "$device" >"${path%/devices/*}/drivers_probe"
		fi
	fi
	if [ -n "$enable" ]; then
		echo "$enable" 2>/dev/null >"$path/enable"
	fi
	rm "$1"
}

# Resolve all pending records. Then remove each description that this script wrote for a
# device that no longer exists.
recover() {
	for record in "$PENDING"/*; do
		[ -f "$record" ] || continue
		resolve_record "$record" || return
	done
	for dir in "$CONFIGFS"/*; do
		find_device "${dir##*/}"
		if [ ! -e "$path" ] && is_script_written "$(description)"; then
			remove_description || return
		fi
	done
}

# Print the last kernel message about $device that is newer than the dmesg line $1, without
# its timestamp. Skip the kernel's generic "probe ... failed" message, because the driver's
# own message gives the reason.
last_log_message() {
	start=$(dmesg | grep -nxF -e "$1" | tail -n 1 | cut -d : -f 1)
	dmesg | tail -n "+$((${start:-0} + 1))" |
		grep -F " $device: " |
		grep -v ': probe \(of\|with\)' |
		tail -n 1 |
		sed 's/^\[[^]]*\] *//'
}

# Load the kernel module $1. It is not an error if modprobe fails but the module is present.
load_module() {
	modprobe "$1" 2>/dev/null && return
	[ -d "/sys/module/$(echo "$1" | tr - _)" ] ||
		fail "cannot load the module $1. Install seglcd for this kernel: sudo make dkms-install"
}

# Exit with an error if $device has a hand-written description. "seglcd attach" may replace
# one only if its device exists. The command "kept" never replaces one.
reject_hand_written() {
	if is_hand_written "$(description)"; then
		fail "$device has a hand-written description, but no working" \
			"display. To replace it, first run: rmdir $CONFIGFS/$device"
	fi
}

# Exit with an error if several GPIO controllers have the label $1. The kernel looks up GPIO
# lines by label alone, so it would always drive the pins of the first controller.
reject_shared_label() {
	count=$(for dir in $(gpio_directories); do cat "$dir/label"; done | grep -cxF -e "$1")
	if [ "$count" = 0 ]; then
		# A kernel without /sys/class/gpio still lists the controllers in debugfs.
		count=$(grep '^gpiochip' /sys/kernel/debug/gpio 2>/dev/null |
			grep -cF -e ", $1," -e ", $1:")
	fi
	[ "$count" -le 1 ] ||
		fail "$count GPIO controllers have the label $1, and the kernel cannot" \
			"tell them apart. Unplug all but the one with the display"
}

# Check that $text can be attached on the bus $1, and write the pending record. This is the
# first of the two steps of an attach.
prepare_attach() {
	[ -d "$CONFIGFS" ] || load_module seglcd-attach
	if [ ! -d "$CONFIGFS" ]; then
		mount -t configfs configfs "${CONFIGFS%/*}" || exit
	fi
	load_module "$module"

	[ -e "$path" ] || reject_hand_written
	if [ "$how" = gpio ]; then
		reject_shared_label "$1"
	fi

	enable=
	if is_bound; then
		read -r enable <"$path/enable"
		# Record the current driver for a rollback. The new chip may use another driver.
		driver=$(basename "$(readlink "$path/driver")")
	fi
	write_record attach "$enable" || exit

	# If the chip has stopped answering, the driver is still bound, but a new probe would
	# fail. Both the attach and its rollback need a new probe. So toggle "enable" first, to
	# check that the chip answers.
	if [ -n "$enable" ]; then
		echo $((1 - enable)) 2>/dev/null >"$path/enable" ||
			fail "$device: the chip does not answer, so nothing was changed." \
				"Run 'seglcd doctor'"
		echo "$enable" >"$path/enable"
	fi
}

# Replace the description of $device with $text, on the bus $1. This is the second step of
# an attach.
apply_attach() {
	if [ "$how" = gpio ]; then
		# Put the GPIO controller's label after the header, in place of any old label. In a
		# description, a backslash is written as \x5c and a space as \x20.
		label=$(printf %s "$1" | sed 's/[\]/\\x5c/g; s/ /\\x20/g')
		text=$(
			printf '%s\n' "$text" | grep '^# '
			printf 'gpio-controller-label %s\n' "$label"
			printf '%s\n' "$text" | grep -v -e '^#' -e '^gpio-controller-label '
		)
	fi
	remove_description || exit

	log_end=$(dmesg | tail -n 1)
	output=$(add_description 2>&1) && return

	# The kernel log usually explains a failure better than the shell's error message does.
	reason=$(last_log_message "$log_end")
	reason=${reason:-$output}
	fail "${reason:-the driver did not bind to $device, and logged no reason}"
}

# Usage: for_each FUNCTION (FILE BUS)...
#
# For each pair, set the global variables from FILE, and call FUNCTION with the argument BUS.
# Stop at the first failure. Each call runs in a subshell, so fail() ends only that call.
for_each() {
	step=$1
	shift
	while [ $# -gt 1 ]; do
		(
			text=$(cat "$1") || exit
			read_header "$text"
			select_device "$2"
			"$step" "$2"
		) || return
		shift 2
	done
}

# Usage: attach (FILE BUS)...
#
# Attach all of the descriptions, or roll all of them back and fail.
attach() {
	if for_each prepare_attach "$@" && for_each apply_attach "$@"; then
		rm -f "$PENDING"/*
	else
		recover
		return 1
	fi
}

# Remove the description of the device $1, if the device has a description.
detach() {
	if [ -n "$1" ] && [ -d "$CONFIGFS/$1" ]; then
		find_device "$1"
		write_record detach '' && resolve_record "$PENDING/$device" >/dev/null
	fi
}

# Attach each stored description whose bus is present. If an attach fails, continue with the
# other descriptions, and fail at the end.
attach_kept() {
	status=0
	bus_list=$(list_buses)
	for file in "$KEPT_DIR"/*.glass; do
		[ -f "$file" ] || continue
		read_header "$(cat "$file")"
		kernel_name=$(find_bus)
		[ -n "$kernel_name" ] || continue
		select_device "$kernel_name"

		# Skip a display that is already attached and working.
		if [ -n "$(description)" ] && is_bound; then
			continue
		fi
		# Skip a device that has not appeared yet, unless this script creates it.
		if [ ! -e "$path" ] && [ -z "$create" ]; then
			continue
		fi
		# The subshell keeps a rejection from ending the whole script.
		if (reject_hand_written); then
			attach "$file" "$kernel_name" || status=1
		else
			status=1
		fi
	done
	return $status
}

# Wait until no other run of this script holds the lock, and then take the lock. udev starts
# several runs at once, because one USB adapter can add several buses.
#
# BusyBox may lack flock. Then each run opens the lock file as file descriptor 9, and looks
# in /proc for other processes that have done so. A run that finds none has taken the lock,
# and holds it until it exits or is killed. Each run opens the file before it looks, so two
# runs cannot miss each other. If two waiting runs see each other, the one with the higher
# process ID closes the file for a moment, which lets the other proceed.
lock() {
	exec 9>>"$LOCK"
	if command -v flock >/dev/null; then
		flock 9
		return
	fi
	# This script may run in a subshell, where $$ is the parent's process ID.
	read -r self _ </proc/self/stat
	while :; do
		busy=
		for fd in /proc/[0-9]*/fd/9; do
			pid=${fd#/proc/}
			pid=${pid%%/*}
			# shellcheck disable=SC3013 # dash and BusyBox have -ef
			if [ "$pid" != "$self" ] && [ "$fd" -ef "$LOCK" ]; then
				busy=yes
				[ "$self" -gt "$pid" ] && exec 9>&-
			fi
		done
		[ -z "$busy" ] && return
		# Some builds of BusyBox can only sleep for whole seconds.
		sleep 0.1 2>/dev/null || sleep 1
		exec 9>>"$LOCK"
	done
}

# Handle the commands that do not need the lock.
case ${1-} in
buses)
	list_buses
	exit
	;;
plugged)
	if [ -d /run/systemd/system ]; then
		exec systemd-run --quiet --no-block --collect "$0" kept
	fi
	set -- kept
	;;
esac

[ "$(id -u)" = 0 ] || fail "only root can attach or detach a display"
lock || exit
# A lost connection or Ctrl-C must not stop a change halfway.
trap '' HUP INT PIPE TERM

case ${1-} in
attach) shift && recover >/dev/null && attach "$@" ;;
detach) recover >/dev/null && detach "${2-}" ;;
recover) recover ;;
kept) recover >/dev/null && attach_kept ;;
*) fail "usage: $0 buses | attach (FILE BUS)... | detach DEVICE | recover | kept" ;;
esac
