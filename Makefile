# SPDX-License-Identifier: GPL-2.0-only
#
# The targets that users run. drivers/auxdisplay/Kbuild builds the modules.

# The kernel build directory. Yocto passes it as KERNEL_SRC.
KDIR	?= $(or $(KERNEL_SRC),/lib/modules/$(shell uname -r)/build)
PREFIX	?= /usr/local
# Use Debian's interpreter, which can import Debian's Python modules. It may not
# be the first one on PATH.
PYTHON	?= $(firstword $(wildcard /usr/bin/python3) python3)

# Recipes prefix this with "+", so that Kbuild shares the jobs of make -j.
KBUILD	= $(MAKE) -C $(KDIR) M=$(CURDIR)/drivers/auxdisplay
INSTALL	= DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' FEED='$(FEED)' scripts/packaging/install
HARNESS	= PYTHONPATH=scripts:tests $(PYTHON) -B

# For seglcd-feed. As in Kbuild, CROSS_COMPILE selects the compiler unless CC is set.
ifeq ($(origin CC),default)
CC	= $(CROSS_COMPILE)gcc
endif
CFLAGS	?= -O2 -s
FEED	?= build/seglcd-feed

# Pass these on exactly as typed, even if they contain $ or quotes.
ifneq ($(origin TEXT),undefined)
override TEXT := $(value TEXT)
export TEXT
endif
ifneq ($(origin RUN),undefined)
override RUN := $(value RUN)
export RUN
endif
override T := $(value T)
export T K

.PHONY: modules modules_install overlays feed install uninstall dkms-install \
	dkms-uninstall deb demo test test-ci test-deep test-readme lint bench soak \
	fuzz mutants clean help have-kdir have-python

modules modules_install: have-kdir
	+$(KBUILD) $@

have-kdir:
	@test -f '$(KDIR)/Makefile' || { \
		echo 'No kernel headers at $(KDIR).'; \
		scripts/packaging/headers; \
		echo 'For another kernel, set KDIR. To try the driver in QEMU, run: make demo'; \
		exit 1; } >&2

overlays: $(patsubst dts/%.dts,build/%.dtbo,$(wildcard dts/*.dts))

# The overlays' parameters come from the tool's table of parts.
TOOL	= $(wildcard scripts/seglcdlib/model/*.* scripts/seglcdlib/boot/*.py)

build/%.dtbo: dts/%.dts $(TOOL)
	@command -v dtc >/dev/null || { echo 'Install device-tree-compiler.' >&2; exit 1; }
	@command -v $(PYTHON) >/dev/null || { echo 'Install python3.' >&2; exit 1; }
	@mkdir -p build
	$(PYTHON) -B scripts/compile-overlay $< $@

# This always compiles, so that a binary for another architecture is never installed.
feed:
	@echo '#include <poll.h>' | $(CC) $(CPPFLAGS) $(CFLAGS) -E - >/dev/null || { \
		echo 'seglcd-feed needs a C compiler and the C library headers.'; \
		echo 'On Debian, install gcc and libc6-dev, or their cross versions.'; \
		exit 1; } >&2
	@mkdir -p '$(dir $(FEED))'
	$(CC) -std=gnu11 -D_GNU_SOURCE -pthread -Wall -Wextra $(CPPFLAGS) $(CFLAGS) \
		$(LDFLAGS) -o '$(FEED)' tools/feed/*.c $(LDLIBS)

install: modules overlays feed
	+$(KBUILD) INSTALL_MOD_PATH='$(DESTDIR)' INSTALL_MOD_DIR=updates/seglcd modules_install
	KDIR='$(KDIR)' $(INSTALL) modules

# DKMS compiles the modules later, without the variables of this command.
ifeq ($(CONFIG_SEGLCD_TEXT),n)
ifneq ($(filter dkms-install deb,$(MAKECMDGOALS)),)
$(error DKMS always builds the text engine. For the basic driver, use make install)
endif
endif

dkms-install: overlays feed
	$(INSTALL) dkms

uninstall:
	KDIR='$(KDIR)' $(INSTALL) remove-modules

dkms-uninstall:
	$(INSTALL) remove-dkms

deb: overlays feed
	CC='$(CC)' FEED='$(FEED)' scripts/packaging/build-deb build

demo test test-ci test-deep test-readme lint bench soak fuzz mutants: have-python

# These targets install everything else that they need.
have-python:
	@command -v $(PYTHON) >/dev/null || { \
		grep -qx ID=debian /etc/os-release || { echo 'Install python3.'; exit 1; }; \
		echo 'Installing with apt-get: python3'; \
		[ "$$(id -u)" = 0 ] || sudo=sudo; \
		$$sudo apt-get -qq update; \
		$$sudo apt-get -qq install -y --no-install-recommends python3 >/dev/null; } >&2

demo:
	@$(PYTHON) -B scripts/board demo

test:
	@$(HARNESS) tests/run.py

test-ci:
	@$(HARNESS) tests/run.py ci

test-deep:
	@$(HARNESS) tests/run.py deep

test-readme:
	@$(HARNESS) tests/run.py readme

lint:
	@$(HARNESS) tests/run.py lint

bench:
	@$(HARNESS) tests/run.py prepare 6.12
	@$(HARNESS) tests/bench.py

soak:
	@$(HARNESS) tests/run.py prepare debug
	@$(HARNESS) tests/soak.py $(or $(STEPS),100000) $(or $(REBINDS),200) $(or $(SEED),1)

fuzz:
	@$(HARNESS) tests/fuzz/run.py $(or $(DURATION),30)

mutants:
	@$(HARNESS) tests/run.py prepare 6.12
	@$(HARNESS) tests/mutants/run.py

clean:
	rm -rf build
	find drivers \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '*.unity.c' -o -name '.*.cmd' -o -name '.*.d' -o -name modules.order \
		-o -name Module.symvers \) -delete

define HELP
Build and install
  make                 build the modules [KDIR= ARCH= CROSS_COMPILE=]
    CONFIG_SEGLCD_TEXT=n
                       build the basic driver, without /dev/linedisp
    SEGLCD_SEPARATE=1  compile each file on its own, which is slower
  make modules_install install only the modules [INSTALL_MOD_PATH=]
  make overlays        compile dts/ into build/, with their parameters
  make feed            compile build/seglcd-feed [CROSS_COMPILE= CC= CFLAGS=]
    LDFLAGS=-static    link it statically
  make install         install modules, overlays, udev rules and both tools
                       [PREFIX=/usr/local DESTDIR=]; undo: make uninstall
  make dkms-install    install, and rebuild the modules for each new kernel;
                       undo: make dkms-uninstall
  make deb             build a DKMS package into build/ [CROSS_COMPILE=]
  make clean           remove what was built

Try it without hardware
  make demo            open a shell in QEMU, below a live drawing of the display
    TEXT=12.34         show this text, print a drawing, and exit
    RUN=command        run a command on the host, and fail if it fails; the
                       command can use scripts/board to reach the board;
                       with TEXT, it runs after the drawing is printed
    PANEL=name         an overlay from dts/, or any tree, overlay or .dtsi
    CHIP=name          another chip, such as ht1621 or bu9796a
    UNMAPPED=1         hide the wiring from the driver, for seglcd map
    WEB=1 [OUTPUT=]    also serve the web UI
    KERNEL= KDIR= BUSYBOX= [KMODS=]
                       your own arm64 kernel instead of Debian's

Check it
  make test            lint, schemas, host tests, and board tests on 6.12
    T=name             only the tests with this in their name
    K=name             use the kernel 5.10, 6.1, arm32 or debug; without T,
                       run only the board tests
  make test-ci         the part of test-deep that CI runs after make test
  make test-deep       the other kernels, KUnit, packages, in-tree builds
  make test-readme     each command of the README, on a minimal Debian
  make mutants         introduce known bugs, and check that tests fail [T=]
  make lint            run only the linters and schema checks
  make bench           measure bus traffic, CPU time and code size
  make soak            run the long random test [STEPS= REBINDS= SEED=]
  make fuzz            fuzz the parsers [DURATION=seconds each]
endef

help:
	$(info $(HELP))
	@:
