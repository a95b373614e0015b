"""A file's bytes as text, in whichever encoding a logger's software chose."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from edge.files import read_text
from shared_models.errors import InputError

# Western Windows is the likeliest. Then come other alphabets, DOS and the old Mac.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp850", "mac_roman")
_DEGREES = re.compile(r"[°º] ?[CFСcf](?![a-z])|[℃℉]")
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
_SAMPLE_BYTES = 20_000


def decode(path: Path, data: bytes) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:2]:
        return read_text(path, len(data)), "utf-32" if b"\0\0" in data[:4] else "utf-16"
    data = data.rstrip(b"\0")  # A memory card pads the file that was open when power failed.
    if b"\0" in data or data.startswith(b"%PDF"):
        raise InputError(f"{path} is neither text nor an xlsx workbook; export it as CSV or xlsx")
    try:
        text, encoding = data.decode("utf-8-sig"), "utf-8"
    except UnicodeDecodeError:
        encoding = _code_page(data[:_SAMPLE_BYTES])
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def _code_page(sample: bytes) -> str:
    """The likeliest code page. Headings are too short for statistics, so a degree sign decides."""
    sample = b"\n".join(line for line in sample.splitlines() if not line.isascii())
    texts = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = sample.decode(page)
    pages = [page for page, text in texts.items() if _DEGREES.search(text)] or list(texts)
    if len(pages) > 1 and _FOREIGN_WORD.search(sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return pages[0]
