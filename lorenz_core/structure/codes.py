"""Levels of a key whose codes set them above the others, though their counts are no exact sums."""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np

from .cube import Cube

_ROUND_ENDING = "00"  # one code in ten ends in a single zero by chance
_LEAST_UNDER = 3  # a code's neighbours in a list may start as it does by chance
_MOST_HEADED = 0.8  # larger areas share out nearly all of the others
_NEARLY_THE_SUM = 0.9  # rounded counts may add up to a little more than their total
_NEARLY_ALWAYS = 0.9  # an average lies among its parts, unless some of those are missing
_PARENTS_CHECKED = 20  # enough to show a pattern
_COUNTING = range(1, 11)  # codes that count to ten are a numbering: A1 is no parent of A10


def round_codes(cube: Cube, labels: list[str]) -> list[int]:
    """Codes such as 19000 and 00000 among 19001, 19003 and so on."""
    width = max(map(len, labels))
    codes = {level: label.zfill(width) for level, label in enumerate(labels) if label.isdecimal()}
    heads = {code.rstrip("0"): level for level, code in codes.items() if code.endswith(_ROUND_ENDING)}
    under = defaultdict(list)
    for level, code in codes.items() if heads else ():
        if not code.endswith(_ROUND_ENDING):
            for length in range(width):
                if code[:length] in heads:
                    under[heads[code[:length]]].append(level)
    families = {head: levels for head, levels in under.items() if len(levels) >= _LEAST_UNDER}
    # A code of zeros alone heads everything, so it says nothing of how the others are numbered.
    headed = {level for head, levels in families.items() if int(codes[head]) for level in levels}
    if len(headed) < _MOST_HEADED * (len(labels) - len(heads)):
        families = {head: levels for head, levels in families.items() if not int(codes[head])}
    verdicts = [_holds(cube, head, levels) for head, levels in list(families.items())[:_PARENTS_CHECKED]]
    if known := [verdict for verdict in verdicts if verdict is not None]:
        return list(families) if np.mean(known) >= _NEARLY_ALWAYS else []
    steps = np.diff(sorted(int(codes[level]) for level in {*headed, *families} if int(codes[level])))
    is_a_numbering = len(set(steps.tolist())) <= 1
    return [] if is_a_numbering else list(families)


def _holds(cube: Cube, head: int, levels: list[int]) -> bool | None:
    """Whether some count of `head` is as large as those of `levels` together. None, if it has no count."""
    marked = ~cube.all_but(set(levels))
    whole = [count for count in cube.counts if not (count % 1 > 0).any()]
    ratios = [ratio for count in whole if len(ratio := cube.over_the_rest(head, count, marked))]
    return any(np.median(ratio) >= _NEARLY_THE_SUM for ratio in ratios) if ratios else None


def short_codes(cube: Cube, labels: list[str]) -> list[int]:
    """Codes such as AT and AT1 whose figures lie among those of the codes that they start, as AT11."""
    codes = sorted(label for label in labels if re.fullmatch(r"[a-z]{1,3}[\d.]*", label))
    numbered = {"".join(filter(str.isdigit, code)) for code in codes}
    starts = {code for code, after in pairwise(codes) if after.startswith(code) and after[-1].isdigit()}
    if all(str(number) in numbered for number in _COUNTING) or len(starts) <= 1 or not cube.averages:
        return []
    parents = [level for level, label in enumerate(labels) if label in starts]
    among = []
    for level in parents[:_PARENTS_CHECKED]:
        under = np.array([label.startswith(labels[level]) and label != labels[level] for label in labels])
        among += list(cube.among_the_rest(level, cube.averages[0], under))
    return parents if among and np.mean(among) >= _NEARLY_ALWAYS else []
