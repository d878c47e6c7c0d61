"""Words in a column's heading or variable label. They are searched for in the output of `split`."""

import re
import unicodedata
from typing import TypeAlias

Words: TypeAlias = re.Pattern[str]


def split(name: str) -> str:
    """A name in lower case and without accents, with single spaces between its words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


def any_of(spaced: str, unspaced: str = "") -> Words:
    """Whole words. `unspaced` holds words of scripts that put no spaces between them."""
    return re.compile(rf"\b(?:{spaced})\b" + (f"|{unspaced}" if unspaced else ""))


def either(*lists: Words) -> Words:
    return re.compile("|".join(words.pattern for words in lists))


# Time and age

YEAR = any_of(r"(epi|iso|mmwr)?year|yr|period|\w*jahr|ano|annee|anno|jaar|год", "年份|年度|^年$")
MONTH = any_of(r"month|mon|mth|\w*monat|mes|mois|mese|maand|месяц", "月")
WEEK = any_of(r"\w*week|wk|\w*woche|kw|semana|semaine|settimana|неделя", "週|周")
DATE = any_of(r"\w*date|dates|dt|\w*datum|fecha|дата", "日期")
ONSET = any_of(r"onset")
BIRTH = any_of(r"birth|born|dob")
BORN_ON = any_of(r"dob|^born$|birthday")
DAY_OF = any_of(r"day of|weekday")
DAYS_AT_RISK = any_of(r"^days?$")
TIME_UNITS = {
    "years": any_of(r"years|yrs"),
    "months": any_of(r"months|mos"),
    "weeks": any_of(r"weeks|wks"),
    "days": any_of(r"days"),
}
AGE = any_of(
    r"ages?|agegr\w*|yrs|\d+ years?|alter\w*|\d+ jahre|idade|etaria|edad|\d+ anos|eta"
    r"|\d+ ans|leeftijd\w*|возраст",
    "年齡|年龄|年齢|歲|岁|歳",
)
WEEK_START = any_of(r"start\w*|begin\w*|commenc\w*|from")
WEEK_END = any_of(r"end|ends|ending|ended")
NOT_AGE = any_of(r"dose|income|alcohol|tobacco|bmi|per|score|weight|mg|g|kg|rate|adjusted|standardi[sz]ed")
BAND_START = any_of(r"from|lower|start|min|^x$")
BAND_END = any_of(r"to|upper|end|max|hi")
JUST_BAND_START = any_of(r"^(from|lower|start|x)$")
JUST_BAND_END = any_of(r"^(to|upper|end)$")

# Counts and rates

CASES = any_of(r"n?cases?|\w*falle|fallzahl|casos|cas|casi|gevallen", "病例")
JUST_CASES = any_of(r"^((total|all) )?cases$")
# About cases, but no count of them.
CASE_DETAIL = any_of(r"fatality|id|case (no|nr|num|number|ref)$")
JUST_DEATHS = any_of(r"^((total|all) )?deaths$")
DEATHS = any_of(
    r"deaths?|tote|gestorbene|(sterbe|todes)falle|obitos|mortes|muertes|defunciones|deces", "死亡"
)
EVENTS = any_of(r"events?|observed|obs|diseased|ill|sick|admissions|notifications")
CONTROLS = any_of(r"healthy|n?controls|non ?diseased|well")
DISEASED = any_of(r"diseased|n?cases|ill|sick")
NEGATION = any_of(r"non|not")
COUNT = any_of(r"counts?|freq|frequency|anzahl|haufigkeit|effectifs?|frecuencia|frequencia")
JUST_COUNT = any_of(rf"^(?:{COUNT.pattern})$")
# Plurals, which show that a few small numbers are counts and not codes. "Case" and "death" do not.
TALLY = any_of(r"cases|deaths|count|events|falle|casos|obitos")
# The whole heading of a column that says how many people a row stands for.
PEOPLE_IN_ROW = any_of(
    r"^(n|fw|fweight|num|number|((n|no|num|number) (of )?)?(people|persons|subjects|patients|participants))$",
    "^人[數数]$",
)
FIGURE = any_of(r"estimates?|value|val|valeur|valor|wert")
JUST_FIGURE = any_of(r"^(obs )?(value|val|valeur|valor|wert|count|number|n)$")
JUST_POPULATION = any_of(r"^((total|all) )?(population|pop)$")
SIZE = any_of(r"^(n|size)$")
STANDARD = any_of(r"weights?|standard")
POPULATION = any_of(
    r"population|pop|popn|people|persons|denominator|at risk|inhabitants|residents|participants|subjects"
    r"|births|einwohner\w*|bevolkerung|populacao|poblacion|habitantes|popolazione",
    "人口",
)
PERSON_TIME = any_of(
    r"person (years?|time|days|months)|personyears|pyrs?|pyears|pys?|years at risk|personenjahre"
    r"|p(essoa|ersona)s anos?",
    "人年",
)
# Beside a word for people, these show that a column does not count them.
NOT_PEOPLE = any_of(r"dens|densit\w+|densidade?|dichte|growth|percent(age)?|pct")
EXPECTED = any_of(
    r"expected|erwartet\w*|esperad[oa]s|attendus?|attesi|verwachte?|ожидаем\w+", "期望|期待|預期|预期"
)
RATE = any_of(r"rates?|incidence|prevalence|mortality|per|inzidenz|ta[xs]a|taux", "率")
STANDARDIZED = any_of(
    r"(age ?)?(adj|adjusted|standardi[sz]\w+)|[ew]?as[mi]?r|aa[mi]?r|dsr|s[mi]r|padronizad\w+"
)
CRUDE = any_of(r"crude|unadjusted|rohe?|brut[ae]?|cruda", "粗")
AVERAGE = any_of(r"percent\w*|ratio|mean|median|average|index|coverage|expectancy")
# Figures that cannot be added, whether a heading or a label names them. "Mortality" may still be a count.
QUOTIENT = any_of(r"rates?|percent(age)?|per|ratio|mean|median|average|index|prevalence|ta[xs]a|taux", "率")
ALL_CAUSES = any_of(r"all causes?|(total|all) deaths|deaths (total|all)")
EVERYONE = any_of(r"total|all|both( sexes)?|persons|overall")
RELATIVE = any_of(r"relative")
STANDARD_ERROR = any_of(r"se|sem|stderr|(std|standard) err\w*|standardfehler|erro padrao|error estandar")
MARGIN = any_of(r"moe\d*|margins? (of )?err\w*|marge d erreur|marge[mn] de error?|fehlermarge")
PRECISION = either(STANDARD_ERROR, MARGIN, any_of(r"[lu]?ci"))
LIMIT = any_of(
    r"low(er)?|upp?(er)?|high|[lu]c[il]|ci|lo|hi|limit|bound|unte\w+|obe\w+|inferior|superior", "下限|上限"
)

# A life table. Only the letter's case tells its survivors (lx) from its years lived (Lx).

SURVIVORS = any_of(r"survivors")
YEARS_LIVED = any_of(r"years lived")
EXPECTANCY = any_of(r"ex$|expectancy")
LIFE_YEARS = any_of(r"life|years")
CENTRAL_RATE = any_of(r"n?mx")
DEATH_RATE = any_of(r"n?mx|^rates?( per.*)?$|death rates?|mortality")
DEATHS_IN_BAND = any_of(r"^(n?dx|d)$")
YEARS_IN_BAND = any_of(r"^n?ax$")

# What names or orders a group

PLACE = any_of(r"area|district|region|county|country|state|province|location\w*|geo|fips|geoid")
AREA_CODE = any_of(rf"fips|geoid|^(?:{PLACE.pattern})(?: code| id)?$")
LABEL = any_of(r"band|label|name")
LEVEL = any_of(r"level|group|band")
NAME = any_of(r"name|label|band|group|level|category|rating")
CODE = any_of(r"code|id|fips|cd|codigo|cod|\w*schlussel|ags|nuts|order|sortable", "代碼|代码")
ORDER = any_of(r"(sort)?order|sort\w*|ordre|ordem|orden|ordine|reihenfolge|volgorde", "順序|顺序")
QUANTILE = any_of(r"\w*(ter[tcz]|[qc]uart|quint|de[cz])il\w*", "分位")
PERCENTILE = any_of(r"percentiles?|centiles?|quantiles?|pctl|pctile")
RANK = any_of(r"rank|ranking|rang")
STANDING = any_of(r"income|wealth|deprivation|imd|poverty|ses|rank|education")
TIER = any_of(r"type|level|tier|dimension|\w*ebene|nivel|niveau|tipo", "層級|级别")
BREAKDOWN = any_of(r"dimension|break ?(down|out)( category)?|stratification ?category\d?|disaggregation")
CAUSE = any_of(r"causes?|diagnos[ie]s|icd\w*|\w*ursache|causa", "死因")
INDICATOR = any_of(
    r"indi[ck]a[td]\w+|measure|metric|units?|variable|series|statistic|kennzahl|einheit|medida|scenario|variant",
    "指標|指标|單位|单位",
)
# As numbers, these are codes with no order.
NOMINAL = any_of(
    r"^(area|district|region|county|country|state|province|race|ethnicity|ethnic group|religion|occupation"
    r"|marital( status)?|inst|institution|centre|center|site|hospital|clinic|study)( code)?$"
)

# People

IDENTIFIER = any_of(
    r"id|pid|seqn|identifier|row|rownames?|no|nr|unnamed"
    r"|^(index|person|patient|subject|participant|record)( number)?$"
)
# Measurements that may run 1, 2, 3 without a gap, as row numbers, months and weeks do.
SCALE = either(AGE, any_of(r"rank|(per)?centile|dose|exposure|level|score|value|marker|x|cases|deaths|count"))
OUTCOME = any_of(
    r"case|outcome|died|death|dead|event|^(vital )?status$|^y$|fall|caso|verstorben|obito", "病例|死亡"
)
ILLNESS = any_of(r"diseased?|ill|sick|status|diabetes|cancer|chd|cvd|stroke|poor")
SEX = any_of(r"sex|gender|male|female|geschlecht|sexo|sexe", "性別|性别")
TRAIT = any_of(r"\w*smok\w*|urban|rural|exposed|treated|married|insured|rauch\w*|fuma\w*")
SUBGROUP = any_of(r"deprivation|ethnicity")
EXPOSURE = any_of(r"exposure|dose|servings|intake|^x$")
JUST_EXPOSURE = any_of(r"^(exposure|dose|servings)$")
MARKER = any_of(r"cholesterol|total|level|marker|bmi")
RISK = any_of(r"(?<!at )risk|predicted|probability|prob|risiko|risco|riesgo", "風險|风险")
JUST_CONTROL = any_of(r"^n?controls?$")
CHANCE_OF_NO_EVENT = any_of(r"surv\w*|event free")
SCORE = any_of(r"score|prs|marker")
READY_RISK = any_of(r"predicted|risk score")
AMOUNT = any_of(r"value|risk|score|cost|income|dose")
SUBTYPE = any_of(r"subtype|histology")
PERSON = any_of(r"^(id|pid|seqn|(person|patient|subject|participant) ?(id|no|number)?)$")
ENDING = any_of(r"status|event|outcome")

# A study's design

PARTITION = any_of(r"split|train|training|holdout|held out|validation|fold")
STRATA = any_of(r"stratum|strata|stratid|sdmvstra|schicht|estrato")
CLUSTERS = any_of(r"psu|psuid|clusters?|sdmvpsu|upa|conglomerado")
SAMPLING_WEIGHTS = any_of(
    r"(samp\w*|survey|exam|interview|final) ?(weights?|wt|wgt)|^(weights|wt|wgt|pweight|pw|wtmec\w+)$"
)
# Too weak to go by unasked, since a body has a weight too, and "birthwt" ends as "llcpwt" does.
POSSIBLE_WEIGHTS = any_of(r"\w*(wt|wgt|wght)\w{0,3}|\w+weight|wt\w+|pondera\w+", "權重|权重")
ANY_WEIGHT = either(any_of(r"^(weight|w|gewicht|peso|poids)$"), POSSIBLE_WEIGHTS)
BODY = any_of(r"(birth|body|b)(wt|weight)|birth|body|kg|g|lbs?")
LAST_WORD_WEIGHT = any_of(r"weights?$|wt$|^wt\w+")
ENTRY = any_of(r"entry|enter|t?start")
EXIT = any_of(r"exit|t?stop|end|last (seen|contact)")
STOP = any_of(r"t?stop")
FOLLOW_UP = any_of(
    r"follow ?up\w*|fup?|[a-z]{0,4}time\w*|survival|tte|tt(cancer|death|event)|os|pfs|dfs|rfs"
    r"|^(years|months|weeks|days|t)$|(years|months|weeks|days) (to|until|followed|observed|at risk)"
)
CENSORED = any_of(r"cens|censor\w*|alive|surviv(ed|or)")
SURVEY_WAVE = any_of(r"^(survey |interview )?(year|wave|cycle|round)$|^sddsrvyr$")
