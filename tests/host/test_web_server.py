# SPDX-License-Identifier: GPL-2.0-only
"""Who may use seglcd web, and what it does with bad requests."""

import http.client
import base64
import json
import random
import subprocess
import threading
import urllib.parse

import pytest

from harness import tables, user
from seglcdlib.cli.main import main
from seglcdlib.web import grid
from seglcdlib.web.requests import Call
from seglcdlib.web.server import STATIC_FILES, Server
from vboard.host import ROOT

CHIP = {"name": "pca85276", "bus": "", "address": "", "gpios": ""}
TABLE = {"display": "", "chip": CHIP, "options": {
    **dict.fromkeys(["coms", "lines", "colon", "strokes", "points"], ""),
    "wiring": "1=0", "right_to_left": False, "partial": False, "icons": False},
    "rows": [["PIN", "SEG", "COM1", "COM2"], ["1", "", "bell", ""]]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("web")


@pytest.fixture(scope="module")
def ask(folder):
    """A server whose board never answers."""
    with subprocess.Popen([*user.TOOL, "web", "--via", "false"], cwd=folder,
                          text=True, stdout=subprocess.PIPE) as web:
        url = urllib.parse.urlsplit(web.stdout.readline().strip())

        def request(path, body=None, token=url.path, **headers):
            link = http.client.HTTPConnection(url.netloc, timeout=20)
            link.request("GET" if body is None else "POST", token + path,
                         body if isinstance(body, (bytes, type(None)))
                         else json.dumps(body), headers)
            reply = link.getresponse()
            return reply.status, reply.read().decode()

        request.url = url
        yield request
        web.terminate()


def test_it_listens_on_loopback_under_a_long_token(ask):
    assert ask.url.hostname == "127.0.0.1" and len(ask.url.path) > 32
    assert ask("")[0] == ask("main.js")[0] == 200
    assert ask("start", {}, Origin=f"http://{ask.url.netloc}")[0] == 200


@pytest.mark.parametrize("path, body", [("", None), ("main.js", None),
                                        ("table/save", TABLE)])
@pytest.mark.parametrize("wrong", [
    {"token": "/"}, {"token": "/guess/"}, {"Host": "other.example"},
    {"Host": "another-machine.local"}, {"Origin": "http://other.example"},
    {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}], ids=str)
def test_every_request_needs_the_token_and_our_origin(ask, folder, path, body,
                                                      wrong):
    before = list(folder.iterdir())
    assert ask(path, body, **wrong)[0] == 403
    assert list(folder.iterdir()) == before


@pytest.mark.parametrize("path", ["../server.py", ".eslintrc.json", "start"])
def test_only_the_pages_files_are_served(ask, path):
    assert ask(path)[0] == 404


def test_too_large_a_request_is_refused_unread(ask):
    assert ask("table/read", b"", **{"Content-Length": "600000"})[0] == 413


@pytest.mark.parametrize("body", [b"{", b"[" * 100000, [], {},
                                  {**TABLE, "rows": 5},
                                  {**TABLE, "chip": {**CHIP, "name": "x"}}],
                         ids=range(6))
def test_a_malformed_call_gets_an_error(ask, body):
    assert ask("table/check", body)[0] == 400
    assert ask("table/check", TABLE)[0] == 200


def test_a_bug_of_the_servers_is_reported_as_one(capsys):
    calls = {"start": Call(lambda request: request["x"], {})}
    with Server("127.0.0.1:0", calls) as web:
        threading.Thread(target=web.handle_request).start()
        link = http.client.HTTPConnection("127.0.0.1", web.server_port)
        link.request("POST", f"/{web.token}/start", "{}")
        assert link.getresponse().status == 500
    assert "Traceback" in capsys.readouterr().err


def test_a_board_that_does_not_answer_gives_a_message(ask):
    status, said = ask("watch/look", {})
    assert status == 409 and "got no shell" in said


def test_it_writes_its_own_file_and_replaces_it_only_if_told(ask, folder):
    saved = folder / "glass.dts"
    assert "seglcd install" in ask("table/save", {**TABLE, "output": "x"})[1]
    assert list(folder.iterdir()) == [saved] and "bell" in saved.read_text()
    saved.write_text("mine")
    assert "exists" in ask("table/save", {**TABLE, "replace": "no"})[1]
    assert saved.read_text() == "mine"

    lacking = {**TABLE, "replace": True,
               "rows": [TABLE["rows"][0], ["2", "", "bell", ""]]}
    assert ask("table/save", lacking)[0] == 409
    assert saved.read_text() == "mine"


@pytest.mark.parametrize("address", ["8000", "localhost", "localhost:70000"])
def test_a_bad_address_is_explained(capsys, address):
    assert main(["web", "--listen", address]) == 1
    assert "ADDRESS:PORT" in capsys.readouterr().err


def checked(ask, text, chip=CHIP, **options):
    """The grid of a pasted text, and what the page is told of that."""
    data = base64.b64encode(text.encode()).decode()
    _, sheet = ask("table/read", {"wiring": "", "data": data})
    rows = json.loads(sheet)["rows"]
    return rows, json.loads(ask("table/check", {
        **TABLE, "rows": rows, "chip": chip,
        "options": {**TABLE["options"], "wiring": "5-14=0-9", **options}})[1])


def test_a_shifted_row_is_marked_and_holds_up_save(ask):
    rows, check = checked(ask, (
        ROOT / "tests/pin-tables/misread/page-shifted-row.csv").read_text())
    remark, = check["open"]
    assert rows[remark["cell"][0]] == ["9", "", "", "3A", "3B", "3C", "3DP"]
    assert remark["text"].startswith("pin 9")


@pytest.mark.parametrize("old, new, options", [
    ("2B", "", {}), ("COL", "4DP", {}), ("ALARM", "-", {}),
    ("ALARM", "NEG", {}), ("COL", "COL1", {}), ("\n14,", "\n13,", {}),
    ("1DP", "4DP", {}), ("", "", {"wiring": "5-14"}), ("", "", {"wiring": ""}),
    ("", "", {"lines": "3,3"}), ("", "", {"coms": "1"}),
    ("", "", {"strokes": "a"})])
def test_remarks_name_the_pages_fields_and_pins(ask, old, new, options):
    _, check = checked(ask, tables.TABLE.replace(old, new, 1), **options)
    said = " ".join(each["text"] for each in check["open"] + check["notes"])
    assert said and "--" not in said and "row " not in said


def test_an_ht1621_is_not_put_on_a_bus_without_a_word(ask):
    chip = {**CHIP, "name": "ht1621", "bus": "gpio"}
    _, check = checked(ask, tables.TABLE, chip)
    assert check["picture"]
    assert "“GPIO pins” takes three" in check["open"][0]["text"]
    assert not checked(ask, tables.TABLE, {**chip, "gpios": "5, 6, 13"}
                       )[1]["open"]


def check_rows(ask, *rows):
    status, reply = ask("table/check", {
        **TABLE, "rows": [row.split(",") for row in rows]})
    assert status == 200
    return json.loads(reply)


@pytest.mark.parametrize("heading, cause", [
    ("C0M2", "not the name of a COM"), ("", "not the name of a COM"),
    ("com 1", "another column has this COM")])
def test_a_bad_heading_is_marked(ask, heading, cause):
    remark, = check_rows(ask, f"PIN,SEG,COM1,{heading}", "1,,bell,key")["open"]
    assert remark["cell"] in ([0, 2], [0, 3]) and cause in remark["text"]


@pytest.mark.parametrize("headings, cells, elements", [
    ("COM2,COM1,COM3", "bell,key,", {"bell": 1, "key": 0}),
    ("COM3,COM2,COM1", "bell,key,", {"bell": 2, "key": 1}),
    ("COM1,COM2,COM2", "bell,,key", {"bell": 0, "key": 1}),
    ("COM1,COM2,COM2", "bell,key,", {"bell": 0, "key": 1})])
def test_a_heading_decides_the_com_of_its_column(ask, headings, cells,
                                                 elements):
    check = check_rows(ask, f"PIN,SEG,{headings}", f"1,,{cells}")
    assert not check["open"]
    assert {each["labels"][0].removeprefix("icon:"): each["element"]
            for each in check["cells"]} == elements


def test_the_warnings_of_check_appear_before_and_after_saving(ask, folder):
    chip = {**CHIP, "address": "0x70"}
    rows, check = checked(ask, tables.TABLE, chip)
    warning, = check["warnings"]
    assert "not at 0x70" in warning and not check["open"]
    _, saved = ask("table/save", {
        **TABLE, "rows": rows, "chip": chip, "replace": True,
        "options": {**TABLE["options"], "wiring": "5-14=0-9"}})
    (folder / "glass.dts").unlink()
    assert warning in json.loads(saved)["notes"]
    assert not checked(ask, tables.TABLE)[1]["warnings"]


@pytest.mark.parametrize("row", ["1,,,", "1,,COM1,"])
def test_a_grid_with_no_names_is_no_error_but_cannot_be_saved(ask, row):
    check = check_rows(ask, "PIN,SEG,COM1,COM2", row)
    assert not check["open"] and not check["picture"] and check["notes"]
    status, said = ask("table/save", {
        **TABLE, "rows": [TABLE["rows"][0], row.split(",")]})
    assert status == 409 and "such as 1A" in said


def test_remarks_use_the_labels_that_the_fields_have():
    scripts = "".join(path.read_text() for path in STATIC_FILES.values())
    assert not [label for label in grid.FIELD_LABELS.values()
                if label[0].isupper() and f'"{label}"' not in scripts]


@pytest.mark.parametrize("text, column", [
    (tables.join(tables.ROWS[5:]), 2),
    (tables.TABLE.replace("COM4", "C0M4", 1), 5)], ids=["none", "misspelt"])
def test_a_table_with_bad_headings_only_needs_its_headings_typed(ask, text,
                                                                 column):
    rows, check = checked(ask, text)
    assert check["open"][0]["cell"] == [0, column]
    right, _ = checked(ask, tables.TABLE)
    assert rows[-10:] == right[1:]
    _, reply = ask("table/check", {
        **TABLE, "rows": [right[0], *rows[1:]],
        "options": {**TABLE["options"], "wiring": "5-14=0-9"}})
    assert not json.loads(reply)["open"]


@pytest.mark.parametrize("seed", range(20))
def test_a_downloaded_grid_reads_back(ask, seed):
    """Each row has its pin, its output or both, in either spelling."""
    rng = random.Random(seed)
    rows, _ = checked(ask, tables.TABLE)
    expected = [list(row) for row in rows]
    for output in rng.sample(range(10), rng.choice([1, 3, 10])):
        pin = rng.choice([rows[output + 1][0], ""])
        rows[output + 1][:2] = pin, rng.choice(["", "SEG"]) + str(output)
        expected[output + 1][:2] = pin, f"SEG{output}"
    text = json.loads(ask("table/download", {"rows": rows})[1])["text"]
    assert grid.file_to_grid(text.encode(), None, "") == {
        "rows": expected, "trouble": "", "ignored": ""}


@pytest.mark.parametrize("row, column", [("ALARM,,,", 0), ("2,ALARM,,", 1)])
def test_a_name_in_a_number_column_is_not_dropped(ask, row, column):
    remark, = check_rows(ask, "PIN,SEG,COM1,COM2", "1,,bell,", "nc,-,,",
                         row)["open"]
    assert remark["cell"] == [3, column]
