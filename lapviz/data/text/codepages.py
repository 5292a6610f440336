"""The likeliest code page of text that isn't Unicode. A notice always says that it is a guess."""

import re
from contextlib import suppress

_FOREIGN_RUN = re.compile(rb"[\x80-\xff]+")
_SAMPLE_BYTES = 1 << 18
# Each with the characters that ordinary text in it is made of. Korean bytes are valid Chinese too.
_EAST_ASIAN = {
    "cp932": r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]",
    "cp949": r"[\uac00-\ud7a3]",
    "gb18030": r"[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]",
}
_COMMON_PARTS = {"cp932": "shift_jis", "cp949": "euc_kr", "gb18030": "gb2312"}


def guess_code_page(content: bytes) -> str:
    """Western languages have an accent here and there; other scripts come in whole words."""
    sample = content[: content.find(b"\n", _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES * 2]
    runs = list(dict.fromkeys(_FOREIGN_RUN.findall(sample)))
    if 3 * sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)):
        return "Windows-1252"
    words = [run.decode("cp1251", "replace") for run in runs if len(run) > 2]
    russian = [word for word in words if re.fullmatch(r"[А-ЯЁІЇЄ]?[а-яёіїє]+", word)]
    if 2 * len(russian) > len(words):
        return "cp1251"
    for encoding, usual in _EAST_ASIAN.items():
        with suppress(UnicodeDecodeError):
            foreign = re.sub(r"[\0-\x7f]+", "", sample.decode(_COMMON_PARTS[encoding]))
            if len(re.findall(usual, foreign)) > 0.95 * len(foreign):
                return encoding
    return "cp1251" if russian else "Windows-1252"
