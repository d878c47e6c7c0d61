"""Telling a survey's ways of saying that no answer was given. Such a label has no place in an order."""

import re
import unicodedata
from typing import Any

from .labels import is_unknown, normalized

_UNDECIDED = r"not sure|unsure|undecided"
# Written without accents or apostrophes, as `_bare` leaves a label.
_NO_ANSWER = re.compile(
    "|".join(
        (
            _UNDECIDED,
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
_CODE = re.compile(r"^[(\[]?-?\d+[)\].:=]? (- |= )?| \(-?\d+\)$| \((spontaneous|volunteered|vol\.?)\)$")


def is_non_response(label: Any) -> bool:
    """Whether a label gives no answer, as "Refusal", "8. Not sure" and "Don't know/Refused" do."""
    if not isinstance(label, str):
        return False
    if is_unknown(label):
        return True
    text = _bare(label)
    parts = re.split(r" ?[/,;] ?| or ", text)
    return bool(_NO_ANSWER.fullmatch(text)) or all(
        _NO_ANSWER.fullmatch(part) or (re.search(r"\w", part) and is_unknown(part)) for part in parts
    )


def is_undecided(label: Any) -> bool:
    """Whether a label, such as "Not sure", could also be the middle of a scale."""
    return re.fullmatch(_UNDECIDED, _bare(label)) is not None


def _bare(label: Any) -> str:
    """A label without its answer code, accents or apostrophes."""
    text = unicodedata.normalize("NFKD", _CODE.sub("", normalized(label)))
    return re.sub("[\u0300-\u036f']", "", text).replace("_", " ").replace("-", " ").strip(" .")
