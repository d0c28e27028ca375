# SPDX-License-Identifier: GPL-2.0-only
"""Damage a file at random, and stop a reader that does not come to an end."""

import contextlib
import signal

# Of the processor's time, so that a busy machine does not count. It tells a
# reader that is linear from one that is not, and measures no speed.
BUDGET_SECONDS = 20
PIECES = [b"(", b",", b"{", b"/*", b"*", b"<", b"<![", b"<td ", b'"', b" ",
          b"\n", b"\t", b"[", b"9", b"\0", b"\xff", b"-", b"=", b"a**b", b"/"]


def damaged(data, pick, most=100000):
    """With some bytes dropped, changed, added, or repeated many times."""
    for _ in range(pick.randint(1, 3)):
        at = pick.randrange(len(data) + 1)
        end = at + pick.choice([0, 1, 4, pick.randrange(40)])
        piece = pick.choice([pick.choice(PIECES), data[at:end] or b"\n",
                             pick.randbytes(end - at), b""])
        many = pick.random() < 0.1
        data = data[:at] + piece * (
            most // max(len(piece), 1) if many else 1) + data[end:]
    return data


@contextlib.contextmanager
def bounded():
    def stop(*_):
        raise SystemExit("the reader has used up its budget of work")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, BUDGET_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
