"""Words and signs that a publisher puts in and around a table. Patterns held as text must be valid in RE2."""

import re

# In place of a number: a missing one, a dash, or one that is withheld. Each is matched against a whole cell.
MISSING = (
    r"|#?n/?a|n\.a\.?|nan|nat|<na>|null|nil|\\n|\.{1,3}|…|[-‐–—−]{1,3}|\?|:|missing|unknown|n\.?d\.?|n/?k"
    r"|not (?:available|applicable|known|stated|reported|recorded)"
)
DASH = "[-‐–—−]+|nil"
SUPPRESSED = (
    r"(?:<=?|≤|＜) ?\d*[.,]?\d+ ?%?|\*+|~|\^|\[?[xcs]\]?|\([xcs]\)|supp(?:\.|ressed)?|masked|redacted"
)

# The signs for a missing value that cannot be a real label, as "unknown" can.
MISSING_LABEL = r"#?n/?a|n\.a\.?|nan|<na>|null|\\n|\.{1,3}|…|[-–—]{1,3}|\?"

# After a number: a publisher's flag, and units that are spelt with the letters of flags.
FLAG = "unreliable|unstable|provisional|preliminary|estimated?|revised|imputed|projected|forecast|incomplete"
SHORT_UNITS = ("sec", "in", "ns", "us", "cc", "iu", "psi", "pcs", "bed", "ppb", "nd", "rd")

# Around the table: how a note starts, and a cell in a row of units.
LABELLED_NOTE = re.compile(
    r"(data )?(sources?|notes?|footnotes?|abbreviations?|quelle|fuente|fonte"
    r"|資料來源|[註注])\s*[:：]|#\s|-{3,}$",
    re.IGNORECASE,
)
MARKED_NOTE = re.compile(r"[*†‡§#©¹²³]|[(\[]\w[)\]] |\(\d+ rows?\)|(sources?|notes?)$", re.IGNORECASE)
UNIT = (
    r"\(\D.*\)|\[\D.*\]|[-%n]|no\.|number|count|years?|months?|days?|[mkc]?[gm]|mmhg|per .*|\pL+/\pL\w+|g/l"
)

# In the name of a file that only describes the table beside it.
DOCUMENTATION = re.compile(
    r"(?i)(?<![a-z])(?:meta[ _-]?data|read[ _-]?me|licen[cs]e|code[ _-]?book|dictionary|notes)(?![a-z])"
)
