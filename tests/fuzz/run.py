# SPDX-License-Identifier: GPL-2.0-only
"""Fuzz the parsers of the driver and of seglcd-feed. `make fuzz` runs this.

Each target is a function check_<target>() in one of the C sources in this
directory. It runs under libFuzzer, with ASan and UBSan. The optional argument
is the number of seconds to spend on each target.
"""

import re
import sys

from harness.native import DRIVER, FEED, FEED_PARSERS, FUZZ, flags
from vboard import host

WORK = host.CACHE / "fuzz"


def fuzz(target, seconds, *compiler_arguments):
    """Build and run one target. Raise BoardError if it finds a failure."""
    corpus = WORK / f"{target}-corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    # Seed the corpus with inputs that are too long to be found by chance.
    (corpus / "notice").write_text("1\033[?1049h2\n\033[?1049l3")
    (corpus / "properties").write_text(
        "nxp,boost\nlabel a\\x20b\nleds {\nled {\nreg 0 1\n}\n}\n")
    (corpus / "half-step").write_bytes(b"\x24\x10\0-21.74")
    (corpus / "leading-point").write_bytes(b"\x02\x09\1\0-0.125")
    (corpus / "json").write_text('a/b {"a": {"b": "\\u00b0", "0": [1]}}')
    host.run("clang", "-fsanitize=fuzzer,address,undefined",
             "-fno-sanitize-recover=all", f"-DCHECK=check_{target}",
             "-o", WORK / target, *compiler_arguments)
    log = host.run(WORK / target, corpus, f"-max_total_time={seconds}",
                   "-max_len=256", "-timeout=5", f"-artifact_prefix={WORK}/")
    # libFuzzer ends with a line such as "#123456 DONE cov: 321 ...".
    runs, edges = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)", log)[-1]
    print(f"{target}: {int(runs):,} inputs, {edges} edges, no failures")


def main(seconds="30"):
    host.require(host.FUZZ_NEEDS)
    for target in ("stream", "utf8", "layout", "symbols", "hz",
                   "description"):
        fuzz(target, int(seconds), *flags(WORK), FUZZ / "fuzz.c",
             DRIVER / "attach/parser.c", DRIVER / "core/rate.c",
             *sorted(DRIVER.glob("text/layout/*.c")))
    for target in ("select", "number", "words"):
        fuzz(target, int(seconds), "-g", "-O1", f"-I{FEED}", FUZZ / "feed.c",
             *FEED_PARSERS)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except host.BoardError as error:
        sys.exit(str(error))
