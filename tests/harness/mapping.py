# SPDX-License-Identifier: GPL-2.0-only
"""Go through seglcd map with no board, as a user who makes no mistake."""

import collections
import json
import random
import types

from seglcdlib.cli.mapping import PROMPTS
from seglcdlib.map import answers, session
from seglcdlib.map.knowledge import Survey
from seglcdlib.model import labels
from seglcdlib.model.glass import Digit, Glass, Led, Line

from . import user


def scattered(seed, digits, icons=3):
    """A glass wired at random, on some of a chip's outputs."""
    pick = random.Random(seed)
    count = 8 * digits + icons
    outputs = pick.sample(range(40), min(count // pick.choice([2, 3]) + 2, 36))
    free = iter(pick.sample([4 * seg + com for seg in outputs
                             for com in range(4)], count))
    return Glass([Line("x", 7, [Digit(dict(zip("abcdefg", free)), next(free))
                                for _ in range(digits)])],
                 [Led(f"icon{n}x", [next(free)]) for n in range(icons)])


def play(glass, outputs=40, backplanes=4, precise=False, proof=None, log=None):
    """Map a glass; return the number of answers. Log gets each one's kind."""
    elements = [e for e in range(4 * outputs) if e % 4 < backplanes]
    called, typed = user.names(glass), collections.Counter()
    journal = types.SimpleNamespace(
        steps=[], survey=lambda: Survey(elements, journal.steps))

    icons = {element for led in glass.leds for element in led.elements}
    real = {element: labels.parse("icon:" + text.removeprefix("icon:")
                                  if element in icons else text)
            for element, text in called.items()}

    def differing():
        shown, seen = ({str(label) for element in question.lit
                        for label in named.get(element, ())}
                       for named in (question.proposed, real))
        wrong = {label.digit for each in question.proposed.values()
                 for label in each if str(label) in shown ^ seen}
        return ("y" if shown == seen else "n" if not precise or not wrong
                else " ".join(map(str, wrong)))

    while True:
        question, result, _ = session.advance(journal, proof)
        if not question:
            break
        answer = user.look(glass, question.lit, PROMPTS[question.kind],
                           differing)
        if question.kind == "name":
            typed.update(called.keys() & question.lit)
        step = answers.understand(journal.survey(), question, answer,
                                  proof and proof.shape)
        journal.steps.append(json.loads(json.dumps(step)))
        if log is not None:
            log.append(question.kind)
        assert len(journal.steps) < 3 * len(elements)
    assert user.wiring(result) == user.wiring(glass)
    assert proof or max(typed.values(), default=0) <= 2
    return len(journal.steps)
