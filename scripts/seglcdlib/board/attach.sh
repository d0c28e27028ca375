#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The board's side of seglcd attach, which needs no more than BusyBox.
#
#   buses                 list the buses: kind, name, place, number, node, full name
#   attach (FILE BUS)...  attach all of these descriptions, or change nothing
#   detach DEVICE         remove the description of a device
#   recover               clean up after interrupted runs and unplugged devices
#   kept                  attach each kept display whose bus is present
#   plugged               the same, for udev
#
# A description starts with comments, "# FIELD VALUE", that say where it goes.
# Documentation/attach.md lists them. For detach, this script adds "#! made"
# (whether it created the device) and "#! override" (the previous driver_override).
#
# Changing a display takes several writes to sysfs and configfs, and the script
# may be killed between any two. So it first saves the device's description in a
# record in $PENDING, and deletes the record when the change is complete. A run
# that finds a record rolls that attach back, or completes that detach. An attach
# that fails is rolled back by the same code.
set -u
PATH=$PATH:/usr/sbin:/sbin

CONFIG=/sys/kernel/config/seglcd
KEPT=/etc/seglcd/kept
LOCK=/run/seglcd-attach.lock
PENDING=/run/seglcd-attach.pending
TAB=$(printf '\t')

fail() {
	echo "$*" >&2
	exit 1
}

# Set $text to a description, and a variable for each of its fields.
take() {
	text=$1
	bus='' name='' place='' alone='' address='' fixed='' driver='' module=''
	how='' found='' create='' made='' override=''
	# shellcheck disable=SC2034 # eval uses the value
	while read -r hash field value && [ "${hash%!}" = '#' ]; do
		case $field in
		bus | name | place | alone | address | fixed | driver | module | \
			how | found | create | made | override) eval "$field=\$value" ;;
		esac
	done <<EOF
$text
EOF
}

# Print the bus name $1 without the numbers that depend on the order of plugging in.
stable_name() {
	echo "$1" | sed -E 's/ on hidraw[0-9]+| (at )?bus [0-9]+ device [0-9]+//
		s/^(i2c-)?[0-9]+-//; s/^(dln2-i2c)-.*/\1/; s/ +$//'
}

# Print one row of the list of buses. Its place is its sysfs path, without the
# numbers that change when a bridge is plugged in again.
# list_bus KIND NUMBER NAME DIRECTORY
list_bus() {
	printf '%s\t%s\t%s\t%s\t%s\t%s\n' "$1" "$(stable_name "$3")" \
		"$(readlink -f "$4" | sed -E 's#^/sys/devices##; s#/[0-9]+-#/#g
			s#/(usb|i2c-|spi)[0-9]+#/\1#g; s#\.[0-9]+\.auto##g
			s#(:[0-9A-F]{4})\.[0-9A-F]{4,}#\1#g')" \
		"$2" "$([ ! -e "$4/of_node" ] || readlink -f "$4/of_node")" "$3"
}

buses() {
	for d in /sys/bus/i2c/devices/i2c-[0-9]*; do
		[ ! -d "$d" ] || list_bus i2c "${d##*/}" "$(cat "$d/name")" "$d"
	done
	for d in /sys/class/spi_master/*; do
		[ ! -d "$d" ] ||
			list_bus spi "${d##*/}" "$(basename "$(readlink "$d/device/driver")")" "$d"
	done
	gpio_buses
}

gpio_buses() {
	# New kernels have chipN, and may also have gpiochipN for the same controller.
	set -- /sys/class/gpio/gpiochip*
	[ -d "$1" ] || set -- /sys/class/gpio/chip[0-9]*
	for d; do
		[ ! -d "$d" ] ||
			list_bus gpio "$(cat "$d/label")" "$(cat "$d/label")" "$d/device"
	done
}

# The bus that $text is for: by its name and its place, or if it was the only one
# of that name and still is, in any place that no other display is kept for.
find_bus() {
	if [ -n "$fixed" ] || { [ "$bus" = gpio ] && [ ! -d /sys/class/gpio ]; }; then
		echo "$name"
		return
	fi
	named=$(echo "$all" | grep -F "$bus$TAB$name$TAB")
	row=$(echo "$named" | grep -F "$TAB$place$TAB")
	if [ -z "$row" ] && [ "$alone" = yes ] && [ "$(echo "$named" | wc -l)" = 1 ]; then
		grep -qxF "# place $(echo "$named" | cut -f 3)" "$KEPT"/*.glass || row=$named
	fi
	echo "$row" | cut -f 4 | head -n 1
}

# Set $device and $path for $text on the bus $1.
locate() {
	device=$fixed subsystem=$bus
	case $bus in
	i2c) device=${device:-${1#i2c-}-$address} ;;
	spi) device=${device:-$1.$address} ;;
	gpio) device=${device:-$driver.$address} subsystem=platform ;;
	esac
	path=/sys/bus/$subsystem/devices/$device
}

# Set $device to the name $1, and $path to that device on whichever bus has it.
find_device() {
	device=$1
	for subsystem in i2c spi platform; do
		path=/sys/bus/$subsystem/devices/$device
		[ ! -e "$path" ] || break
	done
}

is_bound() {
	[ -e "$path/frame" ]
}

# Print the description that $device has now, if any.
description() {
	cat "$CONFIG/$device/description" 2>/dev/null || true
}

# Whether the description $1 was written to configfs by someone other than this
# script. Its comments are then not fields, and automatic cleanup leaves it alone.
is_hand_made() {
	case $1 in '' | '#! made '*) return 1 ;; esac
}

# Print the sysfs directory of the I2C adapter that $device is on.
adapter() {
	echo "/sys/bus/i2c/devices/i2c-${device%-*}"
}

# Write the description $1 to configfs, and bind $device with it.
activate() {
	mkdir "$CONFIG/$device" || return
	printf '%s\n' "$1" >"$CONFIG/$device/description" || return

	[ -z "$override" ] || echo >"$path/driver_override"
	[ ! -e "$path/driver" ] || echo "$device" >"$path/driver/unbind"
	echo "$how" >"$CONFIG/$device/attach" || return

	if [ "$made" != yes ]; then
		is_bound || echo "$device" >"${path%/devices/*}/drivers/$driver/bind"
	elif [ "$bus" = i2c ]; then
		echo "$create 0x${device#*-}" >"$(adapter)/new_device"
	fi
	is_bound
}

# Give $device the description $text, with a header that says what detach must undo.
bring_up() {
	made=yes override=
	if [ -e "$path" ]; then
		[ "$(cat "$path/modalias")" = "$found" ] ||
			fail "$device is taken, by $(cat "$path/modalias")"
		made=no
		[ "$how" != spi ] || override=$(grep -vx '(null)' "$path/driver_override")
	else
		[ -n "$create" ] || fail "there is no device $device"
	fi
	activate "$(printf '#! made %s\n#! override %s\n' "$made" "$override"
		printf '%s\n' "$text" | grep -v '^#!')"
}

# Remove the description of $device, which leaves the device unbound or deleted.
# rmdir comes last, because the description says what else there is to undo.
take_down() (
	[ -d "$CONFIG/$device" ] || exit 0
	take "$(description)"
	if [ -e "$path" ] && ! is_hand_made "$text"; then
		[ -z "$override" ] || echo "$override" >"$path/driver_override"
		[ "$bus $made" != "i2c yes" ] || echo "0x${device#*-}" >"$(adapter)/delete_device"
	fi
	rmdir "$CONFIG/$device"
)

# Give $device the saved description $1 again. One that was made by hand has no
# fields, so it is restored as it was, with $how and $driver from the record.
restore() (
	if is_hand_made "$1"; then
		made=no override=
		activate "$1"
		exit
	fi
	take "$1"
	# The I2C bus number may now belong to another adapter, so check its name.
	[ -e "$path" ] || [ "$bus" != i2c ] ||
		[ "$(stable_name "$(cat "$(adapter)/name")")" = "$name" ] || exit
	bring_up
)

# Record that the action $1, attach or detach, is about to change $device. $2 is the
# value to put back into its enable file, if any.
begin() {
	mkdir -p "$PENDING" && {
		echo "$1|$2|${how-}|${driver-}|$path"
		description
	} >"$PENDING/.new" && mv "$PENDING/.new" "$PENDING/$device"
}

# Roll back the attach, or complete the detach, that the record $1 describes. This
# may itself be interrupted and repeated. For a detach, print "@detached DEVICE",
# then the old description up to its first child node.
finish() {
	device=${1##*/}
	IFS='|' read -r action enable how driver path <"$1"
	saved=$(tail -n +2 "$1")
	now=$(description)
	wanted=$saved
	if [ "$action" = detach ]; then
		wanted=
		printf '@detached %s\n%s\n' "$device" "$saved" | sed '/{$/,$d'
	fi

	if is_bound && is_hand_made "$now" && [ "$now" != "$saved" ]; then
		# The user has set the display up by hand since the record was made.
		enable=
	elif [ -z "$wanted" ] || [ "$now" != "$wanted" ] || ! is_bound; then
		take_down || return
		[ -z "$wanted" ] || restore "$wanted" 2>/dev/null ||
			echo "$device: its previous glass could not be restored" >&2
		# Let the driver that the device had before have it again.
		[ ! -e "$path" ] || [ -e "$path/driver" ] ||
			echo "$device" >"${path%/devices/*}/drivers_probe"
	fi
	[ -z "$enable" ] || echo "$enable" 2>/dev/null >"$path/enable"
	rm "$1"
}

# Finish all pending records, and remove our own descriptions whose devices have gone.
recover() {
	for record in "$PENDING"/*; do
		[ ! -f "$record" ] || finish "$record" || return
	done
	for directory in "$CONFIG"/*; do
		find_device "${directory##*/}"
		[ ! -e "$path" ] || continue
		now=$(description)
		[ -z "$now" ] || is_hand_made "$now" || take_down || return
	done
}

# What the kernel has logged of $device since the line $1
logged_since() {
	dmesg | tail -n "+$(($(dmesg | grep -nxF -e "$1" | tail -n 1 | cut -d : -f 1) + 1))" |
		grep -F " $device: " | grep -v ': probe \(of\|with\)' | tail -n 1 |
		sed 's/^\[[^]]*\] *//' | grep .
}

load() {
	modprobe "$1" 2>/dev/null || [ -d "/sys/module/$(echo "$1" | tr - _)" ] ||
		fail "cannot load the module $1. Install seglcd for this kernel: sudo make dkms-install"
}

# Fail if $device has a description that was made by hand.
refuse_hand_made() {
	! is_hand_made "$(description)" ||
		fail "$device has a description that was made by hand, but no working" \
			"display. To replace it, first run: rmdir $CONFIG/$device"
}

# Fail if several GPIO controllers have the label $1. The kernel finds GPIO lines by
# label alone, so it would drive the pins of the first controller.
refuse_shared_label() {
	count=$(gpio_buses | cut -f 4 | grep -cxF -e "$1")
	# A kernel without the GPIO class in sysfs still lists controllers in debugfs.
	[ "$count" != 0 ] || count=$(grep '^gpiochip' /sys/kernel/debug/gpio 2>/dev/null |
		grep -cF -e ", $1," -e ", $1:")
	[ "$count" -le 1 ] ||
		fail "$count GPIO controllers have the label $1, and the kernel cannot" \
			"tell them apart. Unplug all but the one with the display"
}

# Check that $text can be attached on the bus $1, and record how to roll that back.
prepare() {
	[ -d "$CONFIG" ] || load seglcd-attach
	[ -d "$CONFIG" ] || mount -t configfs configfs "${CONFIG%/*}" || exit
	load "$module"

	[ -e "$path" ] || refuse_hand_made
	[ "$how" != gpio ] || refuse_shared_label "$1"

	enable=
	if is_bound; then
		read -r enable <"$path/enable"
		# A rollback needs the present driver, which a new chip type may not share.
		driver=$(basename "$(readlink "$path/driver")")
	fi
	begin attach "$enable" || exit

	# A driver stays bound when its chip stops answering, but a new probe would fail,
	# and so would a rollback. Check that the chip answers, by toggling enable.
	[ -n "$enable" ] || return 0
	echo $((1 - enable)) 2>/dev/null >"$path/enable" ||
		fail "$device: the chip does not answer, so it keeps its glass;" \
			"'seglcd doctor' may say why"
	echo "$enable" >"$path/enable"
}

# Replace the description of $device with $text, on the bus $1.
replace() {
	[ "$how" != gpio ] || text=$(
		printf '%s\n' "$text" | grep '^# '
		printf 'gpio-controller-label %s\n' \
			"$(printf %s "$1" | sed 's/[\]/\\x5c/g; s/ /\\x20/g')"
		printf '%s\n' "$text" | grep -v -e '^#' -e '^gpio-controller-label '
	)
	take_down || exit

	mark=$(dmesg | tail -n 1)
	said=$(bring_up 2>&1) && return
	fail "$(logged_since "$mark" ||
		echo "${said:-the driver has not taken $device, and gives no reason}")"
}

# Call the function $1 for each FILE and BUS that follow, until it fails.
for_each() {
	step=$1
	shift
	while [ $# -gt 1 ]; do
		(text=$(cat "$1") && take "$text" && locate "$2" && "$step" "$2") || return
		shift 2
	done
}

# attach (FILE BUS)...
attach() {
	if for_each prepare "$@" && for_each replace "$@"; then
		rm -f "$PENDING"/*
	else
		recover
		return 1
	fi
}

# detach DEVICE
detach() {
	[ -n "$1" ] && [ -d "$CONFIG/$1" ] || return 0
	find_device "$1"
	begin detach '' && finish "$PENDING/$device" >/dev/null
}

kept() {
	status=0
	all=$(buses)
	for file in "$KEPT"/*.glass; do
		[ -f "$file" ] || continue
		take "$(cat "$file")"
		number=$(find_bus)
		[ -n "$number" ] || continue
		locate "$number"
		[ -n "$(description)" ] && is_bound && continue
		[ -e "$path" ] || [ -n "$create" ] || continue
		(refuse_hand_made) && attach "$file" "$number" || status=1
	done
	return $status
}

# Wait until no other run of this script holds the lock, and take it. udev starts
# several runs at once, because a bridge adds several buses.
#
# BusyBox may lack flock. Then a run holds the lock if it is the only process with
# the lock file open as descriptor 9. Each run opens the file before it looks for
# others, so two runs cannot miss each other. The run with the higher process ID
# then closes the file, so they do not wait for each other either. As with flock,
# the kernel releases the lock of a run that is killed.
lock() {
	exec 9>>"$LOCK"
	if command -v flock >/dev/null; then
		flock 9
		return
	fi
	# In a subshell, $$ would be the parent's ID.
	read -r self _ </proc/self/stat
	while :; do
		busy=
		for fd in /proc/[0-9]*/fd/9; do
			pid=${fd#/proc/} pid=${pid%%/*}
			# shellcheck disable=SC3013 # dash and BusyBox have -ef
			if [ "$pid" != "$self" ] && [ "$fd" -ef "$LOCK" ]; then
				busy=yes
				[ "$pid" -gt "$self" ] || exec 9>&-
			fi
		done
		[ -n "$busy" ] || return 0
		sleep 0.1 2>/dev/null || sleep 1
		exec 9>>"$LOCK"
	done
}

case ${1-} in
buses)
	buses
	exit
	;;
plugged)
	# Under systemd, what udev runs may not mount configfs.
	[ ! -d /run/systemd/system ] || exec systemd-run --quiet --no-block --collect "$0" kept
	set -- kept
	;;
esac

[ "$(id -u)" = 0 ] || fail "only root can attach and detach a glass"
lock || exit
# A lost connection or Ctrl-C must not stop a change halfway.
trap '' HUP INT PIPE TERM

case ${1-} in
attach) shift && recover >/dev/null && attach "$@" ;;
detach) recover >/dev/null && detach "${2-}" ;;
recover) recover ;;
kept) recover >/dev/null && kept ;;
*) fail "usage: $0 buses | attach (FILE BUS)... | detach DEVICE | recover | kept" ;;
esac
