# SPDX-License-Identifier: GPL-2.0-only
"""make soak: the model test at length, then rebinds under load."""

import collections
import random
import sys
import time

from harness import load, model
from harness.benches import ALL_KINDS, powered
from harness.rig import boot
from vboard import kernels

LOADED = [powered(key, load.GLASS) for key in ALL_KINDS]
CHUNK = 2000


def main(steps=100000, rebinds=200, seed=1):
    start, done = time.monotonic(), collections.Counter()
    with boot(kernels.debug()) as rig:
        for number, first in enumerate(range(0, steps, CHUNK)):
            run = model.Model(rig, model.BENCHES[number % len(model.BENCHES)],
                              seed + number)
            run.run(min(CHUNK, steps - first))
            rig.finish()
            done += run.done
            print(f"seed {seed + number}: {done.total()} steps", flush=True)

        pick = random.Random(seed)
        for number, which in enumerate(LOADED):
            rig.plug(which, "slow 500")
            with load.running(rig):
                for _ in range(number, rebinds, len(LOADED)):
                    time.sleep(pick.random() / 2)
                    rig.unbind()
                    assert not rig.chip.enabled
                    rig.bind()
            rig.finish()
        rig.check_leaks()
        rig.finish()
    print(", ".join(f"{count} {kind}" for kind, count in done.most_common()))
    print(f"{done.total()} steps and {rebinds} rebinds under load in "
          f"{time.monotonic() - start:.0f} s: no mismatch, forbidden act, "
          "kernel report or leak")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
