"""Words in a column's name that break a tie between roles. They are in lower case, without accents."""

CASES = r"cases?|\w*falle|fallzahl|casos|cas|casi|gevallen|病例"
DEATHS = r"deaths?|tote|gestorbene|(sterbe|todes)falle|obitos|mortes|muertes|defunciones|deces|死亡[人數数]*"
EVENTS = r"events?|observed|obs|diseased|admissions|notifications"
PEOPLE = (
    r"population|pop|popn|people|persons|denominator|at risk|inhabitants|residents|participants|subjects"
    r"|births|einwohner\w*|bevolkerung|populacao|poblacion|habitantes|popolazione|人口"
)
# Beside a word for people, these show that a column does not count them.
NOT_PEOPLE = r"dens|densit\w+|densidade?|dichte|growth|percent(age)?|pct"
CONTROLS = r"healthy|n?controls|non ?diseased|well"
DAY_OF = r"day of|weekday"
PERSON_TIME = (
    r"person (years?|time|days|months)|personyears|pyrs?|pyears|pys?|years at risk|personenjahre"
    r"|p(essoa|ersona)s anos?|人年"
)
EXPECTED = (
    r"expected|erwartet\w*|esperad[oa]s|attendus?|attesi|verwachte?"
    r"|ожидаем\w+|期望\w*|期待\w*|預期\w*|预期\w*"
)
RATES = r"rates?|incidence|prevalence|per|inzidenz|ta[xs]a|taux|率"
QUANTILES = r"(ter[tcz]|[qc]uart|quint|de[cz])il|分位"
PLACES = r"area|district|region|county|country|state|province"
ORDER = r"(sort)?order|sort\w*|ordre|ordem|orden|ordine|reihenfolge|volgorde|順序|顺序"
OUTCOME = r"case|outcome|died|death|dead|event|^(vital )?status$|^y$|fall|caso|verstorben|obito|病例|死亡"
ILLNESS = r"diseased?|ill|sick|status|diabetes|cancer|chd|stroke|poor"
SEX = r"sex|gender|male|female|geschlecht|sexo|sexe|性別|性别"
TRAITS = r"smok\w*|urban|rural|exposed|treated|married|insured|rauch\w*|fuma\w*"
PARTITION = r"split|train|training|holdout|held out|validation|fold"
STRATA = r"stratum|strata|sdmvstra|schicht|estrato"
CLUSTERS = r"psu|clusters?|sdmvpsu|upa|conglomerado"
SAMPLING_WEIGHTS = (
    r"(samp\w*|survey|exam|interview|final) ?(weights?|wt|wgt)|^(weights|wt|wgt|pweight|pw|wtmec\w+)$"
)
ANY_WEIGHT = r"^(weight|w|gewicht|peso|poids|權重|权重)$|^wt\w+|\w+wgt"
FOLLOW_UP = r"follow ?up|fu|^([a-z]{0,2}|surv)time$|^t?stop$"
PERSON = r"^(id|pid|seqn|(person|patient|subject|participant) ?(id|no|number)?)$"
# As numbers, these are codes with no order.
NOMINAL = (
    rf"^({PLACES}|race|ethnicity|ethnic group|religion|occupation|marital( status)?"
    r"|inst|institution|centre|center|site|hospital|clinic|study)( code)?$"
)
# These describe the study, and not the people in it.
DESIGN = rf"year|weights?$|wt$|^wt\w+|{STRATA}|{CLUSTERS}|{FOLLOW_UP}|^t?start$|entry|exit|time|id"
