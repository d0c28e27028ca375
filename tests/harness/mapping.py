# SPDX-License-Identifier: GPL-2.0-only
"""Go through a mapping with no board, as a user who may slip."""

import collections
import json
import random

from seglcdlib import Problem
from seglcdlib.board.display import DisplayDevice
from seglcdlib.map.saved import Journal
from seglcdlib.map.session import Session
from seglcdlib.map.wiring_mistakes import WiringMistakes, visible_parts
from seglcdlib.model import labels
from seglcdlib.model.glass import SEGMENTS, Digit, Glass, Led, Line
from seglcdlib.model.labels import Label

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


def parts_of(glass):
    """What a person sees for each element."""
    icons = {element for led in glass.leds for element in led.elements}
    return {element: labels.parse("icon:" + text.removeprefix("icon:")
                                  if element in icons else text)
            for element, text in user.names(glass).items()}


def shape_of(glass):
    return [(len(line.digits), line.segment_count) for line in glass.lines]


def counted(shape):
    return " ".join(f"{count}x{kind}" for count, kind in shape) or "0"


def session_for(outputs=40, backplanes=4, table=None):
    chip = "ht1622" if backplanes == 8 else "pca85276"
    journal = Journal(None, DisplayDevice("/sys/bus/i2c/devices/1-0038", chip))
    journal.outputs, journal.backplanes = outputs, backplanes
    return Session(journal, table
                   and WiringMistakes(parts_of(table), shape_of(table),
                                      journal.elements,
                                      journal.elements_per_output))


class User:
    """Looks at the glass. Outside the proof, `slips` says when to err."""

    def __init__(self, glass, slips=lambda count: False, seed=0,
                 precise=False):
        self.real, self.layout = parts_of(glass), shape_of(glass)
        self.slips, self.pick = slips, random.Random(seed)
        self.precise = precise
        self.kinds, self.typed = [], collections.Counter()

    def misseen(self, seen):
        """Miss a part, click its neighbour, click one more, or click twice."""
        seen, pick = list(seen), self.pick
        way = pick.choice(["miss", "neighbour", "digit", "more", "twice"])
        if way == "twice" and seen:
            return []
        if way == "more" or not seen:
            return [*seen, pick.choice([label for each in self.real.values()
                                        for label in each] or [
                Label("dust", icon=True)])]
        label = seen.pop(pick.randrange(len(seen)))
        if way == "miss":
            return seen
        if label.icon:
            return [*seen, Label(label.name + "x" * (not label.level), None,
                                 True, label.level and label.level + 1)]
        kind = labels.digit_info(label.digit, self.layout)[0]
        other = (Label(pick.choice([*SEGMENTS[kind], "point"]), label.digit)
                 if way == "neighbour" else
                 Label(label.name, label.digit + pick.choice([-1, 1])))
        return [*seen, other][:None if labels.fits_layout(other, self.layout)
                              else -1]

    def miscounted(self):
        count, kind = (self.layout or [(1, 7)])[0]
        return [self.pick.choice([(count + 1, kind), (max(count - 1, 1), kind),
                                  (count, 14 if kind == 7 else 7)]),
                *self.layout[1:]]

    def differing(self, question, seen):
        drawn = visible_parts(question.assumed_wiring, question.lit)
        wrong = {label.digit for label in drawn ^ seen} & {
            label.digit for label, in question.assumed_wiring.values()}
        return ("y" if drawn == seen else " ".join(map(str, wrong))
                if self.precise and wrong else "n")

    def answer(self, session):
        question = session.question
        self.kinds.append(question.kind)
        slips = (question.kind != "verify_picture"
                 and self.slips(len(self.kinds)))
        seen = visible_parts(self.real, question.lit)
        if question.kind == "digit_count":
            session.answer(counted(self.miscounted() if slips
                                   else self.layout))
        elif session.layout != self.layout and (
                question.kind == "verify_picture" or not all(
                    labels.fits_layout(label, session.layout)
                    for label in seen)):
            # The drawing has no place for what is lit, or other digits.
            session.answer(f"lines {counted(self.layout)}")
        elif question.kind == "is_anything_lit":
            session.answer("y" if bool(seen) != slips else "n")
        elif question.kind == "check_guesses":
            true = self.differing(question, seen)
            session.answer(("n" if true == "y" else "y") if slips else true)
        else:
            if question.kind == "what_is_lit":
                self.typed.update(self.real.keys() & question.lit)
            seen = sorted(seen, key=str)
            self.tell(session, self.misseen(seen) if slips else seen, seen)

    def tell(self, session, first, true):
        """If an answer is turned back, look again, and stand by that."""
        for seen in (first, true):
            try:
                return session.answer_with_parts(seen)
            except Problem:
                pass
        return session.answer_with_parts(true)

    def run(self, session):
        while session.question:
            assert len(self.kinds) < 4 * len(session.journal.elements), \
                "the questions do not end"
            self.answer(session)
        # The saved answers alone lead to the same end.
        session.journal.steps = json.loads(json.dumps(session.journal.steps))
        again = Session(session.journal, session.table)
        assert (again.glass, again.is_verified) == (session.glass,
                                                    session.is_verified)
        return session


def play(glass, outputs=40, backplanes=4, precise=False, table=None):
    """Map a glass with no slip. Return the kind of each question."""
    person = User(glass, precise=precise)
    session = person.run(session_for(outputs, backplanes, table))
    assert session.is_verified and user.wiring(session.glass) == user.wiring(
        glass)
    assert max(person.typed.values(), default=0) <= 2
    return person.kinds


def answers_before_verification(glass, *more, **options):
    """How many answers it takes until there is a description."""
    return play(glass, *more, **options).index("verify_picture")
