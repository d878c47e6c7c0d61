"""Words in a table's cells.

Unless a comment says otherwise, each is matched against a whole label, as `tables.labels.normalized` gives
it. The reader hands the patterns for totals to Arrow, so those must also be valid in RE2.
"""

import re

from .headings import any_of

# Totals

_SUM = r"total(?:s|e|t|en)?|totaal|(?:ins)?gesamt|summe|i alt|итого|всего|合計|合计|總計|总计|합계"
_REMARK = r"(?: ?\(.*\))?[ :*.]*"
# The sum of all the other rows, and of some of them.
TOTAL = re.compile(rf"(?:(?:grand )?(?:{_SUM})|all (?:ages|groups|years)){_REMARK}")
SUBTOTAL = re.compile(rf"(?:sub[- ]?total(?:s|e|t|en)?|小計|小计){_REMARK}")
# The level of a key that holds its other levels. Outside a key, as a unit or an answer, it need be no sum.
EVERYONE = re.compile(
    r"all (?:ages|sexes|causes|races|persons|people|groups|years|areas|regions|sites)(?: combined)?"
    r"|both(?: sexes)?|persons|overall|zusammen|ensemble|tod[oa]s|ambos|alle|全部"
)
# These name a total only if the numbers agree: ALL is also a leukaemia, and total cholesterol a measure.
MAYBE_TOTAL = re.compile(
    r"(?:all|alle|tod[oa]s|overall|sum|both|persons|combined|(?:grand |sub-?)?totals?)(?:[ ,:(_/-].*)?"
    r"|.* (?:sub-?)?total"
)
# So do the codes of statistical offices, and a blank: T is also a stage.
CODE_FOR_TOTAL = re.compile(r"_?t|tot|\(blank\)")
# Levels that may stand for all the others, though their figure is no sum.
ALL_TOGETHER = ("all", "male and female", "males and females", "men and women")
AVERAGE = re.compile(r"(.*\W)?(average|median|mean)\W*|national|nationwide")
# What may stand among months or age bands without being one.
NO_LEVEL = re.compile(rf"{TOTAL.pattern}|{EVERYONE.pattern}|all|unknown|not stated|age[- ]standardi[sz]ed")

# In a wide table the headings are labels too. These head a column that sums, or sums up, those beside it.

PLAIN_TOTAL_COLUMN = re.compile(rf"\W*(?:(?:grand )?(?:{_SUM}|sum|all))\W*")
TOTAL_COLUMN = re.compile(
    r"(?:[-\d /]+ |grand |row |annual |sub-?)?"
    rf"(?:{_SUM}|sum|all|all (?:ages|years|months|weeks)|annual|overall)[-\d /():*.]*"
)
SUMMARY_COLUMN = re.compile(
    r"(?:[-\d /]+ |% ?|percent |annual |monthly |weekly )?"
    r"(?:average|avg|mean|median|min|max|minimum|maximum|change|difference|trend|ytd|year to date)"
    r"[-\d /%().]*"
)

# Places

WHOLE_WORLD = re.compile(r"world|global|welt|mundo|monde")
# These show that the other levels are countries.
WORLD = re.compile(rf"{WHOLE_WORLD.pattern}|european union.*|euro area.*|oecd.*|eu ?-?\d\d.*|ea ?-?\d\d")
# Beside the world, these are left out unasked. Any other name that is no country's is only doubted.
GROUP_OF_COUNTRIES = re.compile(
    rf"{WORLD.pattern}|.*\b(income|sdi|world|countries|economies|small states|dividend|situations)\b.*"
    r"|(ibrd|ida|efta)\b.*|not classified"
    r"|.*\b(asia|europe|latin america|sub-saharan|middle east|oceania|australasia)\b.*"
    r"|((north|east|west)(ern)? |southern |middle |central )?africa( (east|west)ern.*| \(.*)?|\w+ region"
    r"|(north(ern)?|central|south) america|(the )?americas|caribbean|eastern mediterranean|western pacific"
    r"|g ?(7|20)|.* \((who|un|wb|fao)\)"
)

# Words that a name may have or lack, as "Cook County" is also "Cook".
KINDS_OF_AREA = (
    "county|parish|city and borough|borough|census area|municipality|municipio|city|district|council"
    "|county council|district council|borough council|city council|province|region|state|prefecture"
    "|department|governorate|oblast|kommune|kommun|landkreis|kreis|gemeente"
)

# What a figure is

NUMBER = ("number", "count", "anzahl", "nombre", "número")
# Searched for in lower case: figures in thousands or millions, unless they are "per" so many.
SCALED = re.compile(r"thousand|million|tausend|millier|(?<!\d)(?:1[,. ]?|')000s?\b|\b000s|千人|万人|萬人")
PER = re.compile(r"\b(per|pour|pro|je|por)\b")
# Searched for in a band's label.
OF_AGE = re.compile("age|year|yr|anos|años|ans|jahre")
# These two are searched for in the output of `headings.split`.
EDITION = any_of(r"provisional|preliminary|revised|vorlaufig\w*|provisoire|preliminar")
STANDARDIZED = re.compile("standardi")

# No value, or no answer

BLANK = "(blank)"  # what an empty cell is called, where it is listed among labels
UNKNOWN_WEEK = 99
UNKNOWN = re.compile(
    r"(age )?(unknown|unk\.?|missing|unspecified|undetermined|unclassified|refused|no data|no answer|nan|null"
    r"|not (known|stated|specified|reported|recorded|available|applicable|given)|(don'?t|do not) know)( age)?"
    r"|#?n[/.]?a\.?|n[/.]?k\.?|n[/.]s\.?|\.*|-+|\?+|不詳|不详|不明|未知"
)
# Searched for anywhere in a label.
UNKNOWN_ABROAD = re.compile(
    r"unbekannt|ohne angabe|ignorad[oa]|desconocid[oa]|inconnu|onbekend|sconosciut|неизвест"
    r"|^(ns|(em branco/)?ign(/em branco)?)$"
)
UNDECIDED = r"not sure|unsure|undecided"
# Written without accents or apostrophes, as `tables.non_response` leaves a label.
NO_ANSWER = re.compile(
    "|".join(
        (
            UNDECIDED,
            r"dk|dna|dkna|rf|refus(al|e|ed)( to (answer|say))?|declined?( to (answer|say|state|respond))?",
            r"(i )?(would |d )?(prefer(s|red)?|rather) not( to)?( (say|answer|state|disclose|respond))?",
            r"(i )?(dont|do not|does not|doesnt|did not) (know|remember|recall|answer|apply)",
            r"(i )?(dont|do not|does not|did not) (wish|want) to (say|answer|disclose)",
            r"(cant|cannot) (say|choose|remember|recall)|no (response|reply|opinion)|non ?response",
            r"((valid|legitimate|logical) )?skip(ped)?|not in universe|niu|inap(plicable)?|blank",
            r"(item |schedule )?not (asked|answered|ascertained|applicable|disclosed|provided|collected)",
            # Spanish and Portuguese
            r"no (sabe|se|contesta|responde|aplica|consta)|prefiero no (decir(lo)?|responder|contestar)",
            r"ns ?/ ?n[cr]|desconocido|sin (dato|datos|respuesta|informacion)|ignorado|recusa|recusou",
            r"nao (sabe|sei|respondeu|informado|se aplica)|prefiro nao (dizer|responder)|sem resposta",
            # French and Italian
            r"(je )?ne sai[st] pas|nsp|refus|sans (reponse|objet)|non (reponse|declare|concerne)|inconnue?",
            r"(je )?(prefere ne pas|ne souhaite pas) repondre|enchainement valide",
            r"non (so|sa|risponde)|preferisco non rispondere|rifiuto",
            # German, Dutch and the Nordic languages
            r"weiss (ich )?nicht|keine (angabe|antwort)|verweigert|unbekannt|trifft nicht zu",
            r"weet (ik )?niet|geen antwoord|onbekend|wil (ik )?niet zeggen|vet (ej|inte|ikke)|ved ikke",
            # Chinese and Japanese
            r"不知道|拒答|拒絕回答|拒绝回答|未回答|無回答|わからない",
        )
    )
)

# Outcomes

NO_EVENT = re.compile(r"0|censor\w*|alive|living|none|no event")
CASE = {
    "1", "true", "t", "yes", "y", "case", "cases", "dead", "died", "death", "deceased", "positive", "pos",
    "+", "diseased", "disease", "ill", "sick", "event", "present", "affected", "abnormal", "malignant",
}  # fmt: skip
NON_CASE = {
    "0", "false", "f", "no", "n", "control", "controls", "non-case", "noncase", "non case", "alive", "living",
    "survived", "censored", "negative", "neg", "-", "healthy", "well", "no disease", "no event", "absent",
    "unaffected", "normal", "benign",
}  # fmt: skip


# Months

MONTH_NAMES = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
MONTHS = {
    spelling: number for number, name in enumerate(MONTH_NAMES, 1) for spelling in (name, name[:3], name[:4])
}
# What spreadsheets in other languages make of a band such as 5-9.
SPREADSHEET_MONTHS = (
    *MONTHS,
    "mai",
    "mrz",
    "mär",
    "okt",
    "dez",
    "ene",
    "abr",
    "ago",
    "dic",
    "set",
    "out",
    "avr",
)
_MONTHS_ABROAD = (
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
MONTHS_IN_ANY_LANGUAGE = MONTHS | {"marco": 3, "mrz": 3, "mrt": 3, "maj": 5}
for _names in _MONTHS_ABROAD:
    for _number, _name in enumerate(_names.split(), 1):
        MONTHS_IN_ANY_LANGUAGE |= dict.fromkeys((_name, _name[:3], _name[:4]), _number)
del MONTHS_IN_ANY_LANGUAGE["jui"]  # juin or juillet

# Ordered answers

ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8, "ix": 9, "x": 10}
ORDINALS = {
    spelling: number
    for number, spellings in enumerate(
        ("first 1st", "second 2nd", "third 3rd", "fourth 4th", "fifth 5th", "sixth 6th", "seventh 7th",
         "eighth 8th", "ninth 9th"), 1)
    for spelling in spellings.split()
}  # fmt: skip
NONE_AT_ALL = ("none", "never", "zero")
# Each scale runs from low to high; "|" joins words of the same rank.
_SCALE_TEXTS = (
    "none|no|zero, lowest, very low, low|lower, lower middle|low middle|medium low|low medium, "
    "middle|medium|mid|moderate|intermediate|average|normal, upper middle|high middle|medium high, "
    "high|higher|upper, very high, highest",
    "never|never smoker|never smoked|non smoker|nonsmoker, former|ex|past|former smoker|ex smoker, "
    "current|current smoker|smoker",
    "very poor|very bad, poor|bad, fair, good, very good, excellent",
    "poorest, poorer|poor|second, middle, richer|rich|fourth, richest",
    "definitely normal, probably normal, normal, questionable|equivocal|uncertain|indeterminate|borderline"
    "|unsure|not sure|undecided, abnormal, probably abnormal, definitely abnormal",
    "none|absent|no, minimal, mild|light|slight, moderate, severe|heavy, very severe|very heavy",
    "never, rarely|seldom, sometimes|occasionally, often|frequently, usually, always",
    "never, yearly, monthly, weekly, daily",
    "strongly disagree, disagree, neutral|undecided|neither agree nor disagree, agree, strongly agree",
    "underweight, normal|normal weight|healthy weight, overweight, obese",
    "none|no education, primary, secondary, tertiary|higher|university",
    "no|false|negative|unexposed|absent, borderline|equivocal, yes|true|positive|exposed|present",
    "least deprived, most deprived",
    "small, medium, large",
    "bottom, middle, top",
    "first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth",
    "monday|mon, tuesday|tue, wednesday|wed, thursday|thu, friday|fri, saturday|sat, sunday|sun",
)
SCALES = [
    {word: rank for rank, words in enumerate(text.split(", ")) for word in words.split("|")}
    for text in _SCALE_TEXTS
] + [MONTHS]
