"""Which legacy code page a text is written in."""

import codecs
import re
from collections.abc import Sequence

_WESTERN = re.compile("(?:[\x00-\x7f]|[À-ÿœŒšŠžŽ\xa0–—‘’“”…€£°±µ²·«»ºª¿¡§©®†‡•‰]{1,2}(?![^\x00-\x7f]))*")
# Western signs that are letters elsewhere: the cube of m³, and fractions and × outside words.
_UNITS = re.compile(rb"(?:m\xb3|(?<![A-Za-z\x80-\xff])[\xbc-\xbe\xd7])(?![A-Za-z\x80-\xff])")
# The two-byte codes of each script's everyday characters. Text in the wrong page strays outside them.
_EVERYDAY = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
# The letters beyond ASCII in Turkish, and in the languages whose bytes can be the same.
_ALPHABETS = {
    "cp1254": ["çğıİöşüâîû"],
    "cp1252": ["áðéíóúýþæö"],
    "cp1250": ["áčďéěíňóřšťúůýž", "čćđšž", "ăâîşţ"],
    "cp1257": ["ąčęėįšųūž"],
}
# The same for the other languages whose bytes pass for Western text.
_WESTERN_ALPHABETS = [
    "àâæçéèêëîïôœùûü",
    "äöüßé",
    "áéíóúñüºª",
    "áâãàçéêíóôõúºª",
    "àèéìòù",
    "æøåäöé",
    "áðéíóúýþæö",
]
_CENTRAL_ALPHABETS = [*_ALPHABETS["cp1250"], "ąćęłńóśźż", "áéíóöőúüű", "áäčďéíĺľňóôŕšťúýž"]
_RIVALS_OF_WESTERN = {
    "cp1250": _CENTRAL_ALPHABETS,
    "iso8859_2": _CENTRAL_ALPHABETS,
    "cp1257": [*_ALPHABETS["cp1257"], "āčēģīķļņšūž"],
}
_FEW_WORDS, _FEW_BYTES = 10, 150  # a guess from less text may well be wrong
_FEWEST_CHARACTERS = 4  # fewer may all be everyday ones by chance
_BYTES_PER_STRAY = 50  # even in the right page, a rare character turns up now and then
_MOSTLY_EVERYDAY = 0.7  # names of places and diseases bring in some rarer characters
_SURELY_KOREAN, _HARDLY_KOREAN = 0.75, 0.5  # shares of the syllables that are among the common ones
# Any Korean text is also valid Chinese. Chinese read as Korean seldom gives these common syllables.
_COMMON_HANGUL = frozenset(
    "가각간감강개거건검결경계고곡공과관광교구국군권귀규균그근금급기길김나남내녀년노논뇨는능다단달담당대덕"
    "도독동두득등라락란람랑래량러력련령례로록료류률리린림마만망매면명모목무문물미민바박반발방배백번법별병"
    "보복본봉부북분불비사산삼상생서석선설성세소속송수순술스시식신실심아악안암압액야약양어업없에여역연열염"
    "영예오온완외요용우운울원월위유육율은을음읍의이익인일임입있자작장재저적전점접정제조족종주준중증지직진"
    "질집차참창천철청체초총최추축춘출충치타탁태택토통파판평폐포표품하학한함합항해행험현혈형호홍화확환황회"
    "후흡흥"
)


def decodes(data: bytes, codec: str) -> bool:
    try:
        if not (codec == "utf_8" and data.isascii()):
            data.decode(codec)
    except UnicodeDecodeError:
        return False
    return True


def first_guess(data: bytes, sample: bytes, legacy: Sequence[str]) -> str:
    """The page that the bytes suggest. `sample` is the cells beyond ASCII, and `legacy` the pages to try."""
    as_utf8 = sample.decode(errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf_8"  # with a damaged line, which decoding will name
    if decodes(data, "cp1252") and _WESTERN.fullmatch(sample.decode("cp1252")):
        return "cp1252"

    from charset_normalizer import from_bytes

    everyday = _everyday_pages(data, sample)
    if len(everyday) == 1:
        return everyday[0]
    legacy = everyday or legacy
    found = [codecs.lookup(match.encoding).name for match in from_bytes(sample, cp_isolation=list(legacy))]
    ranked = [codec for name in found for codec in legacy if codecs.lookup(codec).name == name]
    return next(codec for codec in [*ranked, *everyday, "cp1252", "latin_1"] if decodes(data, codec))


def credible_pages(data: bytes, sample: bytes, guess: str) -> list[str]:
    """The pages in which the text could be a language, likeliest first. A few words mislead `first_guess`."""
    if guess == "utf_8":
        return [guess]
    # Accented letters stand among plain ones. The words of other scripts stand apart.
    apart = re.search(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])", sample)
    if turkish := _turkish_and_its_rivals(data, sample):
        return turkish
    if guess == "cp1252" and not (apart and re.search(rb"(?<![ -~])[\xb0-\xd7][\xa1-\xfe]", sample)):
        return [guess]
    if asian := _east_asian(data, sample):
        return sorted(asian, key=lambda codec: codec != guess)
    if guess in ("cp949", "cp950") and apart and decodes(sample, "gb2312") and decodes(data, "gb18030"):
        return ["gb18030", guess]
    if decodes(data, "cp1252") and _WESTERN.fullmatch(_UNITS.sub(b"", sample).decode("cp1252")):
        return ["cp1252"]
    stray = re.search("[A-Za-z]{2}[\u0370-\u1dff\u2e80-\uffff]", sample.decode(guess, "replace"))
    if stray and not apart and len(re.findall(rb"[A-Za-z]", sample)) > 3 * len(_high_bytes(sample)):
        return ["cp1252" if decodes(data, "cp1252") else "latin_1"]
    return [guess]


def doubt_about(data: bytes, sample: bytes, guess: str) -> tuple[bool, list[str]]:
    """Whether a guess may well be wrong, and the pages in which the text reads otherwise as some language."""
    if guess == "utf_8":
        return False, []
    western = guess == "cp1252" and _spelt_in(sample, guess, _WESTERN_ALPHABETS)
    others = {} if western else dict.fromkeys(("cp1252", "mac_roman", "cp850"), _WESTERN_ALPHABETS)
    readings = {sample.decode(guess, "replace"): guess}
    for codec, alphabets in (_RIVALS_OF_WESTERN | others).items():
        if _spelt_in(sample, codec, alphabets) and decodes(data, codec):
            readings.setdefault(sample.decode(codec, "replace"), codec)
    rivals = list(readings.values())[1:]
    if guess == "cp1252":
        short = len(sample.splitlines()) < _FEW_WORDS
    else:
        short = len(_high_bytes(sample)) < _FEW_BYTES
    return (short and bool(rivals)) if western else (short or bool(rivals)), rivals


def _spelt_in(sample: bytes, codec: str, alphabets: Sequence[str]) -> bool:
    """Whether one of the alphabets has every letter, and no capital or sign breaks into a word."""
    text = sample.decode(codec, "replace")
    if re.search("[a-z][À-Þ‘“”„…†‡ˆ‰‚–—][a-z]|[A-Z][‘“”„†‡ˆ‰‚][a-z]", text):
        return False
    letters = set(re.findall("[^\x00-\x7f\xa0–—‘’“”…°‰±µ²€£©®§«»]", text))
    return any(letters <= set(each + each.upper()) for each in alphabets)


def _high_bytes(sample: bytes) -> list[bytes]:
    return re.findall(rb"[\x80-\xff]", sample)


def _everyday_pages(data: bytes, sample: bytes) -> list[str]:
    return [
        codec
        for codec, pair in _EVERYDAY.items()
        if len(_high_bytes(re.sub(pair, b"", sample))) <= len(sample) / _BYTES_PER_STRAY
        and re.search(rb"(?:" + pair + rb"){2}|(?<![A-Za-z\x80-\xff])" + pair + rb"(?![A-Za-z])", sample)
        and decodes(data, codec)
    ]


def _east_asian(data: bytes, sample: bytes) -> list[str]:
    pages = _everyday_pages(data, sample)
    if "cp949" in pages:
        syllables = re.findall("[가-힣]", sample.decode("cp949", "replace"))
        common = sum(syllable in _COMMON_HANGUL for syllable in syllables) / max(len(syllables), 1)
        if common >= _SURELY_KOREAN and len(set(syllables)) >= _FEWEST_CHARACTERS:
            return ["cp949"]
        if common < _HARDLY_KOREAN and len(pages) > 1:
            pages.remove("cp949")
    if not pages and decodes(sample, "gb2312") and decodes(data, "gb18030"):
        pairs = re.findall(rb"[\x80-\xff].", sample)
        everyday = sum(bool(re.fullmatch(_EVERYDAY["gb18030"], pair)) for pair in pairs)
        if len(pairs) >= _FEWEST_CHARACTERS and everyday >= _MOSTLY_EVERYDAY * len(pairs):
            return ["gb18030"]
    return sorted(pages, key=lambda codec: codec != "gb18030")


def _turkish_and_its_rivals(data: bytes, sample: bytes) -> list[str]:
    """Empty unless the text can be Turkish, and has a letter that the Western page would get wrong."""
    if not re.search(rb"[A-Za-z][\xd0\xdd\xde\xf0\xfd\xfe]|[\xd0\xdd\xde\xf0\xfd\xfe][A-Za-z]", sample):
        return []
    pages = []
    for codec, alphabets in _ALPHABETS.items():
        letters = set(re.findall("[^\x00-\x7f\xa0–—‘’“”…°‰±]", sample.decode(codec, "replace")))
        if any(letters <= set(each + each.upper()) for each in alphabets) and decodes(data, codec):
            pages.append(codec)
    if "cp1254" not in pages:
        return []
    # Turkish is full of ı and İ, whose bytes are the rare ý of Icelandic.
    if re.search(rb"[\xdd\xfd]", sample):
        return [codec for codec in pages if codec != "cp1252"]
    return pages
