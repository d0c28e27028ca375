# SPDX-License-Identifier: GPL-2.0-only
"""make demo RUN=, and the meter of the page for application writers."""

import json
import subprocess

import pytest

from harness import manual, user
from vboard.host import ROOT, environment, run

pytestmark = pytest.mark.deep_only

PAGE = "applications.md"
METER = ROOT / "Documentation/examples/meter"
SHOW = "scripts/seglcd --via 'scripts/board run' show"
# After the test of the page; sees waits for a row.
STORY = f"""
look() {{ scripts/board glass | tee $LOG | grep -qFx "  $1"; }}
sees() {{ for n in $(seq 99); do look "$1" && return; done; cat $LOG; false; }}
set -e
{METER}/test
echo 1 11990 1 | scripts/board run ./meter
sees 'power: "  11.99" L1 kW'; sees 'limit: "1 "'; sees 'limit: "12"'
scripts/seglcd --via 'scripts/board run' list | grep -q 'blink_digits=1$'
until [ -e $LOG.seen ]; do echo 3 1234560 -1; sleep 3; done |
    scripts/board run ./meter &
sees 'power: "Err 12"'; touch $LOG.seen
wait
look 'power: "1234.56" L3 kW'; look 'limit: "12"'; look 'LED load: 4'
[ "$({SHOW} --text)" = "$(scripts/board glass)" ]
[ "$({SHOW} --json)" = "$(scripts/board glass --json)" ]
# The health check would mend this.
scripts/board run 'echo 0 >/sys/class/misc/linedisp/device/refresh_ms
    echo poke 0 0 1 >/sys/kernel/debug/sim/control'
look 'power: "7234.56" L3 kW'
[ "$({SHOW} --text)" != "$(scripts/board glass)" ]
"""
TREE = """/dts-v1/;
/ {{
    #address-cells = <1>; #size-cells = <1>;
    supply: regulator {{ compatible = "regulator-fixed"; }};
    bus@100 {{
        #address-cells = <1>; #size-cells = <0>;
        /include/ "{}"
    }};
}};
&{{/bus@100/display@38}} {{ vdd-supply = <&supply>; }};
"""


def demo(command, *arguments):
    return subprocess.run(
        ["make", "-s", "demo", f"RUN={command}", *arguments], cwd=ROOT,
        text=True, env=environment(), stdin=subprocess.DEVNULL,
        capture_output=True, timeout=600)


def test_the_page_has_the_very_lines():
    assert (METER / "meter.c").read_text().endswith(
        manual.code(PAGE, "Writing an application", "c"))
    assert (METER / "test").read_text().endswith(
        manual.code(PAGE, "Testing it", "sh", "scripts/board put"))


def test_the_pages_command():
    command = manual.code(PAGE, "Testing it", "sh", "make demo")
    assert "LED load: 2" in run("sh", "-c", command, cwd=ROOT)


@pytest.mark.slow
def test_the_meter_blinks_a_digit_and_raises_an_alarm(tmp_path):
    done = demo(f"LOG={tmp_path}/log\n{STORY}", f"PANEL={METER}/meter.dtsi")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "data sheet" not in done.stderr


@pytest.mark.slow
def test_files_input_and_status(tmp_path):
    large = tmp_path / "a large one"
    large.write_bytes(bytes(range(256)) * 20000)
    done = demo(f"""
        scripts/board put '{large}'
        scripts/board run 'cat a\\ large\\ one | md5sum'
        scripts/board run md5sum <'{large}'
        {{ echo a; sleep 1; echo b; }} | scripts/board run 'wc -l'
        mkfifo {tmp_path}/open
        scripts/board run 'exit 7' <>{tmp_path}/open; echo $?
        scripts/board put {tmp_path}/missing""")
    total = run("md5sum", large).split()[0] + "  -"
    assert done.stdout.splitlines() == [total, total, "2", "7"]
    assert done.returncode and "missing: No such file" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("options, name, source", [
    ("--chip pca85276", "board.dts", TREE),
    ("--chip pca85276", "other.dts",
     '/dts-v1/; /plugin/;\n&i2c7 {{\n/include/ "{}"\n}};'),
    ("--chip pca8551 --bus spi --address 1", "bus.DTSI",
     '// A comment\n&spi3 {{\n/include/ "{}"\n}};'),
    ("--chip ht1621 --gpios 5,6,13", "", ""),
    ("--chip pca8551 --gpios 5,6,13", "", "")])
def test_one_dtsi_serves_any_board(tmp_path, options, name, source):
    panel = tmp_path / "glass.dtsi"
    run(*user.TOOL, "overlay", METER.parent / "pin-table.csv", "--wiring",
        "5-14=0-9", *options.split(), "--dtsi", "-o", panel)
    if name:
        (tmp_path / name).write_text(source.format(panel))
        panel = tmp_path / name
    assert ": OK: " in run(*user.TOOL, "check", panel)
    done = demo("scripts/board run 'echo 12.34 >/dev/linedisp' && "
                "scripts/board glass --json", f"PANEL={panel}")
    assert done.returncode == 0, done.stderr
    display, = json.loads(done.stdout)["displays"]
    assert display["lines"][0]["text"] == "12.34"
    assert ("without its vdd-supply" in done.stderr) == (source == TREE)


def test_a_panel_that_cannot_be_used_is_explained(tmp_path):
    for source, why in (("#include <x.h>\n", "give the .dtb"),
                        ("other { };", "no enabled display"),
                        ("display {", "does not compile")):
        (tmp_path / "glass.dtsi").write_text(source)
        assert why in demo("true", f"PANEL={tmp_path}/glass.dtsi").stderr
    assert "RUN is empty" in demo("").stderr
