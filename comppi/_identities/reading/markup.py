"""Plain characters for typography, HTML, wiki templates and TeX's decorations."""

import html
import re
import unicodedata
from functools import cache

_SPELLINGS = {
    "-": "\u2212\u2010\u2011\u2012\u2013\u2014\u2015\ufe63",
    "*": "\u00d7\u00b7\u22c5\u2219\u2217\u2022\u2715\u2a2f",
    "/": "\u2044\u2215\u00f7",
    "\u03c0": "\u03a0\u03d6\u220f",
    "\u00b0": "\u00ba\u02da",
    ".": "\u3002",
    "->": "\u2192\u21d2\u27f6\u27f9",
    "<-": "\u2190",
}
_PLAIN = str.maketrans({odd: plain for plain, odds in _SPELLINGS.items() for odd in odds})
_VULGAR = re.compile("([0-9]{0,9})([\u00bc-\u00be\u2150-\u215e])")
_SUPERSCRIPT = re.compile("(?<!-)[\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_SUBSCRIPT = re.compile("[\u2080-\u2089]+")
_RAISED_FRACTION = re.compile(r"\^\{?(\w+)\}? ?/ ?_\{?(\d+)\}?")

_TAG = re.compile(
    r"""<(/?(?:[abipu]|br|code|d[dt]|div|em|font|h\d|[ou]l|li|math|m[ino]|mfrac|mrow|mstyle|nowiki
        |pre|small|span|strong|su[bp]|t[dhrt]|table|tbody|var|body|html|center|blockquote))
        (?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|\w+))*\s*/?> | \[/?(?:math|tex|latex)\]""",
    re.VERBOSE | re.IGNORECASE,
)
_TAG_MEANINGS = {"sup": "^{", "sub": "_{", "mfrac": r"\frac ", "br": r" \\ ", "/li": r" \\ "}
_TAG_MEANINGS |= {"mn": "{", "mrow": "{", "/td": " | ", "/tr": r" \\ ", "/p": r" \\ "}
_TAG_MEANINGS |= dict.fromkeys(("/sup", "/sub", "/mn", "/mrow"), "}")
_ENTITY = re.compile(r"&#?\w{1,20};")
_WIKI_FRACTION = re.compile(r"\{\{s?frac\|(\{\{pi\}\}|[^|{}]+)\|([^|{}]+)\}\}")

_TEX_UPRIGHT = re.compile(
    r"\\(?:operatorname\*?|math(?:rm|op|bf|it|sf)|text(?:rm|bf|it|sf|normal)?|[mh]box)"
    r"\s?\{([^{}]*)\}|\{(?:\\rm\b|(?=\\(?:tan|cot)\}))([^{}]*)\}",
    re.IGNORECASE,
)
_TEX_DECORATION = re.compile(
    r"""\\begin\{(?:array|tabular|alignat\*?|alignedat)\}\{[^{}]*\}
      | \\(?:begin|end|label|tag\*?|(?:text)?color|[hv]space\*?|[hv]?phantom)\s?\{[^{}]*\}
      | \\(?:left|right)\. | \\[][(),;:!>\ ] | \{\}
      | \\(?:left|right|bigg?[lr]?|q?quad|(?:display|text|script)style|nonumber|notag|(?:no)?limits
           |boxed|eqalign(?:no)?|l?eqno|hfill|hline|space|large|rm|bf|mathop|math(?:rm|bf))(?![a-z])
    """,
    re.VERBOSE | re.IGNORECASE,
)
_TEX_ROW_END = re.compile(r"\\\\(?:\[-?[\d.]+ ?[a-z]{2}\])?|\\(?:cr|newline)\b", re.IGNORECASE)
_TEX_SOURCE = re.compile(r"\{\\(?:display|text)style")


@cache
def _plain_character(character: str) -> str:
    """Any script's digits and any font's letters, and nothing for accents and invisible marks."""
    if unicodedata.category(character) in ("Cf", "Mn"):
        return ""
    folded = unicodedata.normalize("NFKC", character.translate(_PLAIN)).translate(_PLAIN)
    return str(unicodedata.decimal(character, folded if len(folded) <= 4 else character))


def _folded(text: str) -> str:
    text = _VULGAR.sub(lambda m: f"({m[1]}+{m[2]})" if m[1] else f"({m[2]})", text)
    text = _SUBSCRIPT.sub(r"_\g<0>", _SUPERSCRIPT.sub(r"^\g<0>", text))
    return text.translate({ord(c): _plain_character(c) for c in set(text) if c > "~"})


def plain(line: str) -> str:
    """A line without HTML, and with ASCII for typographic signs."""
    if "<" in line or "[/" in line:
        line = _TAG.sub(lambda tag: _TAG_MEANINGS.get((tag[1] or "").lower(), " "), line)
    if "&" in line:
        line = _ENTITY.sub(lambda entity: html.unescape(entity[0]), line)
    if not line.isascii():
        line = _folded(line)
    if "{{" in line or "''" in line:
        line = _WIKI_FRACTION.sub(r"(\1/\2)", line).replace("{{=}}", "=").replace("''", "")
    return _RAISED_FRACTION.sub(r"(\1/\2)", line) if "^" in line else line


def _without_rendering(line: str) -> str:
    """A formula copied from Wikipedia comes twice: flattened, then as TeX. The first is dropped
    only if its digits and signs are those of the second."""
    if not (source := _TEX_SOURCE.search(line)):
        return line
    rendering, tex = line[: source.start()], line[source.start() :]
    ours, theirs = (re.sub(r"[^-+=\d]", "", part) for part in (rendering, tex))
    return tex if "=" in ours and theirs.startswith(ours) else line


def rows(line: str) -> list[str]:
    """The rows that TeX would set a line in, without their decorations."""
    if "\\" not in line:
        return [line]
    if re.search(r"\\\\[a-z]{2}", line) and not re.search(r"(?<!\\)\\[a-z]{2}", line):
        line = line.replace("\\\\", "\\")  # escaped, as in a program's string
    line = _without_rendering(line)
    for _ in range(2):  # as in \mathop{\mathrm{arccot}}
        line = _TEX_UPRIGHT.sub(r" \1\2 ", line)
    return [_TEX_DECORATION.sub(" ", row) for row in _TEX_ROW_END.split(line)]
