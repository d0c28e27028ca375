# SPDX-License-Identifier: GPL-2.0-only
"""make demo in a terminal, which tmux provides."""

from vboard.host import ROOT, run

from .rig import until


class Terminal:
    def __init__(self, folder, command, checkout=ROOT):
        self.folder, self.socket = folder, folder / "socket"
        self.command, self.checkout = command, checkout

    def tmux(self, *words):
        return run("tmux", "-u", "-f", "/dev/null", "-S", self.folder / "tmux",
                   *words)

    def __enter__(self):
        self.tmux("new-session", "-d", "-x", "80", "-y", "24", "-c",
                  self.checkout, f"export NO_COLOR=1 "
                  f"SEGLCD_BOARD={self.socket}; {self.command}; "
                  "echo ended $?; sleep 600")
        try:
            until(lambda: "Leave with" in self.screen, "the demo", 600)
        except AssertionError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        self.tmux("kill-server")

    @property
    def screen(self):
        return self.tmux("capture-pane", "-p")

    def type(self, keys):
        self.tmux("send-keys", keys, "Enter")

    def sees(self, text, present=True):
        try:
            until(lambda: (text in self.screen) == present, text)
        except AssertionError as error:
            raise AssertionError(f"{error}:\n{self.screen}") from None
