#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The board's side of seglcd attach, which needs no more than BusyBox.
#
#   buses            list the buses: kind, name, place, number, node, full name
#   attach FILE BUS  attach a description, or leave all as it was
#   detach [DEVICE]  undo that; in any case, forget the devices that have gone
#   kept             attach each kept display whose bus is there
#   plugged          the same, for udev
#
# A description starts with comments, "# FIELD VALUE", that say where it goes.
# Documentation/attach.md lists them. Those with "#!" are what detach must undo.
set -u
PATH=$PATH:/usr/sbin:/sbin

CONFIG=/sys/kernel/config/seglcd
KEPT=/etc/seglcd/kept
LOCK=/run/seglcd-attach.lock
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

# Names and places lose the numbers that depend on the order of plugging in.
# list_bus KIND NUMBER NAME FOLDER
list_bus() {
	printf '%s\t%s\t%s\t%s\t%s\t%s\n' "$1" \
		"$(echo "$3" | sed -E 's/ on hidraw[0-9]+| (at )?bus [0-9]+ device [0-9]+//
			s/^(i2c-)?[0-9]+-//; s/^(dln2-i2c)-.*/\1/; s/ +$//')" \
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
	for d in /sys/class/gpio/gpiochip*; do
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

is_bound() {
	[ -e "$path/frame" ]
}

# Give $device the description $text, on the bus $1.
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

	mkdir "$CONFIG/$device" && {
		printf '#! made %s\n#! override %s\n' "$made" "$override"
		printf '%s\n' "$text" | grep '^# '
		[ "$how" != gpio ] || printf 'gpio-controller-label %s\n' \
			"$(printf %s "$1" | sed 's/[\]/\\x5c/g; s/ /\\x20/g')"
		printf '%s\n' "$text" | grep -v -e '^#' -e '^gpio-controller-label '
	} >"$CONFIG/$device/description" || return

	[ -z "$override" ] || echo >"$path/driver_override"
	[ ! -e "$path/driver" ] || echo "$device" >"$path/driver/unbind"
	echo "$how" >"$CONFIG/$device/attach" || return

	if [ "$made" = no ]; then
		echo "$device" >"/sys/bus/$subsystem/drivers/$driver/bind"
	elif [ "$subsystem" = i2c ]; then
		echo "$create 0x${device#*-}" >"/sys/bus/i2c/devices/$1/new_device"
	fi
	is_bound
}

# Take the description away from $device, which stays unbound if it stays.
take_down() (
	[ -d "$CONFIG/$device" ] || exit 0
	take "$(cat "$CONFIG/$device/description")"
	if [ "$bus" = i2c ] && [ "$made" = yes ] && [ -e "$path" ]; then
		echo "0x${device#*-}" >"/sys/bus/i2c/devices/i2c-${device%-*}/delete_device"
	fi
	rmdir "$CONFIG/$device" || exit
	[ -z "$override" ] || [ ! -e "$path" ] || echo "$override" >"$path/driver_override"
)

# Let the driver that $device had before have it again.
give_back() {
	[ ! -e "$path" ] || echo "$device" >"${path%/devices/*}/drivers_probe"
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

# Attach $text on the bus $1.
attach() {
	[ -d "$CONFIG" ] || load seglcd-attach
	[ -d "$CONFIG" ] || mount -t configfs configfs "${CONFIG%/*}" || exit
	load "$module"

	locate "$1"
	before=$(cat "$CONFIG/$device/description" 2>/dev/null)
	take_down || exit

	mark=$(dmesg | tail -n 1)
	said=$(bring_up "$1" 2>&1) && return
	said=$(logged_since "$mark" || echo "${said:-the driver has not taken $device, and gives no reason}")

	take_down
	take "$before"
	if [ -z "$text" ] || ! (bring_up "$1") 2>/dev/null; then
		give_back
	fi
	fail "$said"
}

detach() {
	for folder in "$CONFIG"/*; do
		[ -d "$folder" ] || continue
		device=${folder##*/} path=/sys/bus/none
		for each in /sys/bus/i2c /sys/bus/spi /sys/bus/platform; do
			[ ! -e "$each/devices/$device" ] || path=$each/devices/$device
		done
		if [ "$device" = "$1" ] || [ ! -e "$path" ]; then
			take_down && give_back || exit
		fi
	done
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
		[ -d "$CONFIG/$device" ] && is_bound && continue
		[ -e "$path" ] || [ -n "$create" ] || continue
		(attach "$number") || status=1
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

case ${1-} in
attach) detach "" && take "$(cat "$2")" && attach "$3" ;;
detach) detach "${2-}" ;;
kept) detach "" && kept ;;
*) fail "usage: $0 buses | attach FILE BUS | detach [DEVICE] | kept" ;;
esac
