"""A file's text without its markup, seen through a window that moves along it."""

import codecs
import html
import re
from collections.abc import Iterator
from itertools import chain

from arccot_common.units import show_bytes
from comppi._textfile import CHUNK
from comppi._verify.notation import LOOKALIKE
from comppi._verify.spool import Spool
from comppi._verify.verdict import Refusal

MOST_TEXT = 10**6  # characters before, between or after rows; ends an endless input without digits
LONGEST_TAG = 1 << 22  # bounds what is held back
LONGEST_LINE = 1 << 16  # a longer one is taken in parts
SIGHT = 2000  # characters that are looked at below a line
REMOTE = 200  # and above it: after so much text, a few stray digits do not go on with the rows
CONTROL = r"\x00-\x08\x0e-\x1f\x7f\uffff"  # the text ends at any of these

_PAGE = re.compile(
    r"<(?:!doctype html|\?xml|html|body|pre|p|br|div|span|table|tr|code|script)(?:\s[^<>]*+|/)?>",
    re.I,
)
# A tag with a second "<" in it is no tag: there a digit may have turned into the first.
_TAG = re.compile(r"<[/!?]?([a-z][a-z0-9]*+)((?:[\s/][^<>]*+)?)>|<!--|-->|&#?\w{1,8};", re.I)
_CUT_TAG = re.compile(r"<(?:[/!a-z][^<>]*+)?\Z", re.I)
_INLINE = re.compile("a|b|big|code|em|font|i|mark|nobr|s|samp|small|span|strong|sub|tt|u|wbr", re.I)

# Each pattern, if the text has its first character, and what it stands for. A carriage return is
# a break that shows, but that adds nothing to the number of the line.
_SPELLINGS = [
    ("\\", r"\\(?:u001[bB]|x1[bB]|033|e)\[[0-9;]*m", ""),  # a colour code, as in a notebook
    ("\\", r"\\[lc]?dots", "..."),
    ("\\", r"\\[nr](?![a-z]{2}[g-z])", "\r"),  # but not TeX's \right
    ("\\", r"\\t(?![a-z]{2}[g-z])|\\u00[aA]0", " "),  # nor its \times
    ("x", r"(?<![^\s,\[{(=])0x(?=3\.|[0-9a-fA-F]{2})", ""),  # 0x3.243f, or 0x243F6A88
    ("b", r"\b0b(?=11)", ""),
    ("}", r'\}, ?\{(?=")', "},\r{"),  # in JSON, each object is a row
]
_CHARACTERS = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\u201c\u201d\u201e", '"'),
    **dict.fromkeys("\u2018\u2019", "'"),
    **dict.fromkeys("\u00b7\u3002", "."),
    **dict.fromkeys("\u2026\u22ef", "..."),
    "\xff\xff": "\uffff",  # as erased memory reads
    **dict.fromkeys("\u00ad\u200b", ""),
    **{chr(ord(narrow) + 0xFEE0): narrow for narrow in ".,:0123456789"},  # full-width
}


def _shown(found: re.Match[str]) -> str:
    if found[0].startswith("&"):
        return html.unescape(found[0]).replace("\n", "\r")
    if found[0] == "<!--":
        return "\r// "
    name = found[1] or "comment"
    if found[2] and (LOOKALIKE.search(found[2]) or re.search("[0-9]{20}", found[2])):  # no size
        return f"\r{found[2]}\r"
    gap = "" if _INLINE.fullmatch(name) else "\t" if name.lower() in ("td", "th") else "\r"
    return gap + "\n" * found[0].count("\n")


def cleaned(pieces: Iterator[str]) -> Iterator[str]:
    """Without tags and escapes, but with the text of scripts and comments."""
    held = next(pieces, "")
    is_page = bool(_PAGE.search(held))
    for piece in chain(filter(None, pieces), [""]):
        end = len(held)
        if piece:  # a spelling may be cut in two, so hold back from where the last could start
            last = re.search(r"[\\&<\s,-][^\s,]*\Z", held[-40:])
            end -= len(last[0]) if last else 0
            if is_page and (tag := _CUT_TAG.match(held, max(0, held.rfind("<", 0, end)))):
                end = tag.start()
            elif is_page and (tag := _TAG.match(held, max(0, held.rfind("<", 0, end)))):
                end = max(end, tag.end())
        text, held = held[:end], held[end:] + piece
        if len(held) > LONGEST_TAG:
            raise Refusal(f"a tag is longer than {show_bytes(LONGEST_TAG)}")
        if is_page:
            text = _TAG.sub(_shown, text)
        for sign, pattern, plain in _SPELLINGS:
            text = re.sub(pattern, plain, text) if sign in text else text
        for character, plain in () if text.isascii() else _CHARACTERS.items():
            text = text.replace(character, plain)
        yield text


class Text:
    def __init__(self, pieces: Iterator[str], spool: Spool) -> None:
        self._pieces: Iterator[str] = filter(None, pieces)
        self._spool, self._window, self._at = spool, "", 0
        self.offset = 0  # characters passed
        self.line, self.above = 1, ""
        self._length: int | None = None

    def ahead(self, size: int) -> str:
        while len(self._window) - self._at < size and (piece := next(self._pieces, "")):
            self._window, self._at = self._window[self._at :] + piece, 0
        return self._window[self._at : self._at + size]

    def next_line(self, digit: str) -> str:
        """With its end; or several that have no digit. It is empty at the end of the text."""
        if len(self._window) - self._at <= 2 * LONGEST_LINE:
            self.ahead(2 * LONGEST_LINE)
        inside, plain = rf"[^\r\n{CONTROL}]", f"[^{digit[1:-1]}{CONTROL}]"
        pattern = rf"{plain}{{,{LONGEST_LINE}}}[\r\n]|{inside}{{,{LONGEST_LINE}}}+[\r\n]?"
        found = re.compile(pattern).match(self._window, self._at)
        return found[0] if found else ""

    def advance(self, size: int) -> None:
        self.line += self._window.count("\n", self._at, self._at + size)
        self._at += size
        self.offset += size
        self.above = (self.above + self._window[self._at - min(size, REMOTE) : self._at])[-REMOTE:]

    def left(self) -> int:
        """The number of characters to come. To count them, the rest of the digits is spooled."""
        if self._length is None:
            self._length = end = self.offset + len(self._window) - self._at
            while self._length - end <= MOST_TEXT and (piece := next(self._pieces, "")):
                self._spool.write(piece.encode(errors="replace"))
                self._length += len(piece)
                end = self._length if re.search("[0-9]", piece) else end
            chunks = (self._spool.read(at, CHUNK) for at in range(0, self._spool.size, CHUNK))
            self._pieces = chain(filter(None, codecs.iterdecode(chunks, "utf-8")), self._pieces)
        return self._length - self.offset
