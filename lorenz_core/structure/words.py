"""The few words that break a tie where the values cannot. They are matched against the output of `split`."""

import re
import unicodedata


def split(name: str) -> str:
    """A name in lower case and without accents, with single spaces between its words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


def _any_of(spaced: str, unspaced: str = "") -> re.Pattern[str]:
    """`unspaced` holds words of scripts that put no spaces between them."""
    return re.compile(rf"\b(?:{spaced})\b" + (f"|{unspaced}" if unspaced else ""))


YEAR = _any_of(r"(epi|iso|mmwr)?year|yr|period|\w*jahr|ano|annee|anno|jaar|год", "年份|年度|^年$")
MONTH = _any_of(r"month|mon|mth|\w*monat|mes|mois|mese|maand|месяц", "月")
WEEK = _any_of(r"\w*week|wk|\w*woche|kw|semana|semaine|settimana|неделя", "週|周")
AGE = _any_of(
    r"ages?|agegr\w*|yrs|\d+ years?|alter\w*|\d+ jahre|idade|etaria|edad|\d+ anos|eta"
    r"|\d+ ans|leeftijd\w*|возраст",
    "年齡|年龄|年齢|歲|岁|歳",
)
NOT_AGE = _any_of(r"dose|income|alcohol|tobacco|bmi|per|score|weight|mg|g|kg|rate|adjusted|standardi[sz]ed")
COUNT = _any_of(r"cases|deaths|count|events|falle|casos|obitos")
IDENTIFIER = re.compile(
    r"\b(id|seqn|identifier|row|rownames?|no|nr|unnamed)\b"
    r"|^(index|patient|subject|participant|record)( number)?$"
)
# Measurements that may run 1, 2, 3 without a gap, as row numbers, months and weeks do.
SCALE = re.compile(
    AGE.pattern + r"|\b(rank|(per)?centile|dose|exposure|level|score|value|marker|x|cases|deaths|count)\b"
)
CODE = _any_of(r"code|id|fips|cd|codigo|cod|\w*schlussel|ags|nuts|order|sortable", "代碼|代码")
POPULATION = _any_of(r"population|pop|denominator")
ERROR = _any_of(r"se|stderr|(std|standard) err\w*|[lu]?ci")
LIMIT = _any_of(
    r"low(er)?|upp?(er)?|high|[lu]c[il]|ci|lo|hi|limit|bound|unte\w+|obe\w+|inferior|superior", "下限|上限"
)
TIER = _any_of(r"type|level|tier|dimension|\w*ebene|nivel|niveau|tipo", "層級|级别")
BREAKDOWN = _any_of(r"dimension|break ?(down|out)( category)?|stratification ?category\d?|disaggregation")
CAUSE = _any_of(r"causes?|icd\w*|\w*ursache|causa", "死因")
INDICATOR = _any_of(
    r"indi[ck]a[td]\w+|measure|metric|units?|variable|series|statistic"
    r"|kennzahl|einheit|medida|scenario|variant",
    "指標|指标|單位|单位",
)
EDITION = _any_of(r"provisional|preliminary|revised|vorlaufig\w*|provisoire|preliminar")
# In a key's labels, these show that its levels are different things, which cannot be added.
UNIT = _any_of(r"rates?|percent(age)?|per|ratio|mean|median|average|index|prevalence|ta[xs]a|taux", "率")

# The rest are matched against whole labels, as `normalized` gives them.
TOTAL = re.compile(
    r"(grand )?(total[set]?|totaal|(ins)?gesamt|zusammen|summe|i alt|ensemble|tod[oa]s|ambos|alle)"
    r"|итого|всего"
    r"|all (ages|sexes|causes|races|persons|people|groups|years|areas|regions|sites)( combined)?"
    r"|both( sexes)?|persons|overall|合計|合计|總計|总计|全部|합계"
)
# These name a total only if the numbers agree: ALL is also a leukaemia, and T a stage.
MAYBE_TOTAL = re.compile(r"_?t|tot|\(blank\)|(all|total|sum|combined|alle|tod[oa]s)\b.*|.* (sub-?)?total")
NUMBER = ("number", "count", "anzahl", "nombre", "número")
ALL_TOGETHER = ("all", "male and female", "males and females", "men and women")
# One such level among many areas stands for them all, though its figure is no sum.
AVERAGE = re.compile(r"(.*\W)?(average|median|mean)\W*|national|nationwide")
NO_LEVEL = re.compile(rf"{TOTAL.pattern}|all|unknown|not stated|age[- ]standardi[sz]ed")
WORLD = re.compile(
    r"world|global|welt|mundo|monde|european union.*|euro area.*|oecd.*|eu ?-?\d\d.*|ea ?-?\d\d"
)
GROUP_OF_COUNTRIES = re.compile(
    rf"{WORLD.pattern}|.*\b(income|sdi|world|countries|economies|small states|dividend|situations)\b.*"
    r"|(ibrd|ida|efta)\b.*|not classified|.*\b(asia|europe|latin america|sub-saharan|middle east|oceania)\b.*"
    r"|((north|east|west)(ern)? |southern |middle |central )?africa( (east|west)ern.*| \(.*)?|\w+ region"
    r"|(north(ern)?|central|south) america|(the )?americas|caribbean|eastern mediterranean|western pacific"
    r"|g ?(7|20)|.* \((who|un|wb|fao)\)"
)
