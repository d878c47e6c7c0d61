"""From settings to a Report and its files, in plain Python. A page draws what these calls give.

visit = Visit()
saved = restore(visit, content)                                    # a saved analysis
choices = make_choices(visit, saved.page, source_of(visit, saved))
takeaway = take_away(choices, work_out(choices))                   # its Document, script and Saved
"""

from .choices import Choices, Forms, chooser_of, make_choices
from .computing import estimate, work_out
from .exploring import Explored, explore, scale_of
from .repeating import CannotRepeat, repeat
from .restoring import restore, source_of
from .takeaway import Takeaway, gather, take_away

__all__ = [
    "CannotRepeat",
    "Choices",
    "Explored",
    "Forms",
    "Takeaway",
    "chooser_of",
    "estimate",
    "explore",
    "gather",
    "make_choices",
    "repeat",
    "restore",
    "scale_of",
    "source_of",
    "take_away",
    "work_out",
]
