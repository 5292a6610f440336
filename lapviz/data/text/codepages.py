"""The likeliest code page of text that isn't Unicode. A notice always says that it is a guess.

charset-normalizer tells scripts apart well, but a table gives it few words, and it often takes
Western names for Central European ones. So it is asked only if Windows-1252 gives nonsense.
"""

import re

_WESTERN = "Windows-1252"
_OTHERS = (
    *("cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp932", "cp949", "gb18030", "cp950"),
    *("cp1255", "cp1256", "cp874", "koi8_r"),
)
_SAMPLE_BYTES = 1 << 18
_MOST_WORDS = 500
# The accented letters of French, German, Spanish, Portuguese, Italian, Scandinavian and Icelandic.
_ALPHABETS = (
    "àâæçéèêëîïôœùûü",
    "äöüß",
    "áéíñóúü",
    "áâãàçéêíóôõú",
    "àèéìòù",
    "åäæéöø",
    "áæðéíóöúýþ",
)
# Alphabets that pass for Western ones: a code page, its accented letters, and a mark of the
# language that Icelandic, Portuguese and Estonian text would not show in that code page.
_LOOKALIKES = (
    ("cp1254", "âçğıîöşûü", r"(?=.*[ğş]).*[ıü]|(?=.*ı).*[çü]"),
    ("cp1250", "áéíóöőúüű", r"(?=.*[áéíóú]).*ő(?!e)"),
    ("cp1257", "āąčēėęģīįķļņšūųž", r"(?=.*[šž]).*[āėī]"),
)
_SIGNS = "€£°µ²³±×©®™§½¼¾‰ºª«»¿¡"


def guess_code_page(content: bytes) -> str:
    sample = content[: content.find(b"\n", _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES * 2]
    # East Asian characters may end in any byte from "@" on.
    found = dict.fromkeys(re.findall(rb"[@-\xff]+", sample))
    words = [word for word in found if not word.isascii()][:_MOST_WORDS]
    if page := _lookalike(words):
        return page
    if 4 * sum(not _is_western(word.decode(_WESTERN, "replace")) for word in words) <= len(words):
        return _WESTERN
    from charset_normalizer import from_bytes

    # It judges the language only of a text of some length.
    text = b" ".join(words * (1 + 20 // len(words)))
    # Chinese bytes are valid Korean too, but then they aren't all Hangul.
    hangul = re.fullmatch(r"[\0-\x7f\uac00-\ud7a3]+", text.decode("euc_kr", "replace"))
    best = from_bytes(text, cp_isolation=[p for p in _OTHERS if hangul or p != "cp949"]).best()
    return _WESTERN if best is None else best.encoding


def _lookalike(words: list[bytes]) -> str | None:
    """The code page in which the words are Latin, with the accents of one language only."""
    for page, alphabet, mark in _LOOKALIKES:
        text = b" ".join(words).decode(page, "replace").replace("İ", "ı").lower()
        accented = re.findall(r"[^\W\0-\x7f]", text)
        latin = len(re.findall("[a-z]", text)) >= len(accented)
        if latin and set(accented) <= set(alphabet) and re.match(mark, text):
            return page
    return None


def _is_western(word: str) -> bool:
    """Whether it has an accent here and there, all of one language, and signs only at its ends."""
    word = re.sub(r"[‘’“”„–—…•´·\xa0]", " ", word).strip(_SIGNS + " ").lower()
    accented = set(re.findall(r"[^\0-\x7f]", word))
    in_one_language = any(accented <= set(alphabet) for alphabet in _ALPHABETS)
    return in_one_language and not re.search(r"[^\0-\x7f]{4}|^[^\0-\x7f]{2,}$", word)
