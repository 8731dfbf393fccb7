"""Find the formulae in a statement, among its labels, credits, code and punctuation.

A formula is a run of mathematical tokens that has a term. All that is left over must be a remark.
"""

import re
from contextlib import suppress
from dataclasses import dataclass

from arccot_common.errors import excerpt
from comppi._identities.reading import prose, unknowns
from comppi._identities.reading.claims import Finding, all_true, claims, doubted
from comppi._identities.reading.limits import TOO_MANY_TERMS, ReadError, spend
from comppi._identities.reading.runs import runs, with_comparison
from comppi._identities.reading.tokens import ANGLES, OPERATORS, Token, text_of, token_at

_IN_PIECES = "a word or a mark may have cut it in two"
_FIGURE = re.compile(rf"{prose.YEAR}|\d\.\d{{3,}}")  # a year, or Lehmer's measure
_MOST_LABELS = 3  # before one formula, as in `- (2) 1706 pi/4 = ...`


@dataclass(frozen=True)
class _Formula:
    statement: list[Token]
    start: int
    stop: int

    def at(self, index: int) -> Token:
        return token_at(self.statement, index)

    def kinds(self, start: int, count: int) -> list[str]:
        return [token.kind for token in self.statement[start : min(start + count, self.stop)]]

    @property
    def stream(self) -> list[Token]:
        return self.statement[self.start : self.stop]

    @property
    def has_equals(self) -> bool:
        return "=" in self.kinds(self.start + 1, self.stop)

    @property
    def is_citation(self) -> bool:
        """[1] alone in a sentence claims nothing."""
        alone = [token.text for token in self.stream] == ["[", "1", "]"]
        return alone and "word" in (self.at(self.start - 1).kind, self.at(self.stop).kind)

    def doubt(self) -> str:
        """A word that looks like prose might still be a factor: `twice atan(1/3)`, `... over 2`."""
        before, after = self.at(self.start - 1), self.at(self.stop)
        first = self.kinds(self.start, 2)
        takes_factor = first[0] in ANGLES or first == ["number", "pi"]
        if before.kind == "word" and takes_factor and before.text != "return":
            return f"{excerpt(before.text)} was taken for a remark"
        if after.kind == "word" and after.text in ("times", "over"):
            return f"{excerpt(after.text)} was taken for a remark"
        return ""

    def after_label(self, start: int) -> int | None:
        """Where it starts if `- `, `(2) ` or a figure such as `1706 ` here is only a label."""
        kinds = self.kinds(start, 3)
        if kinds == ["(", "number", ")"]:
            after = start + 3
        elif kinds[0] == "-" or _FIGURE.fullmatch(self.at(start).text):
            after = start + 1
        else:
            return None
        following = self.at(after)
        is_term = following.kind in ANGLES or (
            following.kind == "[" and self.at(after + 1).text != "1"
        )
        is_coefficient = following.kind in OPERATORS or (kinds[0] == "number" and is_term)
        return after if after < self.stop and following.spaced and not is_coefficient else None

    def starts(self) -> list[int]:
        """Where it may start, likeliest first: after its names, as in `x = y = `, or its labels."""
        starts = [self.start + (self.at(self.start).kind == "=")]
        while self.kinds(starts[0], 2) == ["unknown", "="]:
            starts[0] += 2
        if starts == [self.start]:
            while len(starts) <= _MOST_LABELS and (start := self.after_label(starts[0])):
                starts.insert(0, start)
        return starts

    def without_credit(self) -> int:
        """Where it stops, before `- Hutton`, or a column with its year or its measure."""
        last, before = self.at(self.stop - 1), self.at(self.stop - 2)
        if last.kind == "-" and self.at(self.stop).kind == "word":
            return self.stop - 2 if before.kind == "-" else self.stop - 1
        if _FIGURE.fullmatch(last.text) and last.spaced and before.kind in (")", "]"):
            return self.stop - 1
        return self.stop

    def reading(self, start: int) -> list[Finding]:
        stop = self.without_credit()
        stream = self.statement[start : max(stop, start + 1)]
        return claims(stream, self.at(stop).text)

    def read(self, doubt: str) -> list[Finding]:
        """Chance cannot make a wrong reading true, so a true one is what was meant."""
        starts = self.starts()
        for start in starts if len(starts) > 1 else ():
            with suppress(ReadError):
                if all_true(found := self.reading(start)):
                    return found
        try:
            return doubted(self.reading(starts[0]), doubt or self.doubt(), self.stream)
        except ReadError as error:
            return [error.about(text_of(self.stream))]


def _stray(stream: list[Token]) -> ReadError:
    """Why text that has no term is no remark either. Most often `arctan` is misspelt."""
    text = text_of(stream)
    call = re.search(
        r"""(?<![\w\\]) \\? ([a-z_]\w*+) \ ?   # a name
            (?: [({]\ ?[\d\\] | \\frac | \d+/ )  # and its argument: foo(1, foo\frac, foo 1/
        """,
        text,
        re.IGNORECASE | re.VERBOSE,
    )
    if call and not re.fullmatch("a(rc)?(tan|cot)|.?frac|pi", call[1], re.IGNORECASE):
        message = f"expected arctan or arccot, found {excerpt(call[1])}"
        return ReadError(stream[0].line, message, text)
    return ReadError(stream[0].line, "expected an identity", text)


def read(statement: list[Token]) -> list[Finding]:
    """The identities in a statement, and the parts of it that cannot be read."""
    if any(token.kind == "overlong" for token in statement):
        return [ReadError(statement[0].line, TOO_MANY_TERMS)]
    spend(30 + 3 * len(statement))
    statement = unknowns.marked(with_comparison(statement))
    formulae = [_Formula(statement, start, stop) for start, stop in runs(statement)]
    if not formulae:
        return [] if prose.is_title(text_of(statement)) else [_stray(statement)]
    stops, starts = [0, *(f.stop for f in formulae)], [*(f.start for f in formulae), len(statement)]
    between = (statement[stop:start] for stop, start in zip(stops, starts, strict=True))
    strays = [stream for stream in between if stream and not prose.is_remark(text_of(stream))]
    formulae = [formula for formula in formulae if not formula.is_citation]

    # A word or a mark may have cut one identity in two, unless each piece has its equals sign.
    equations = [f.has_equals and f.at(f.start).kind != "+" for f in formulae]
    equations += [any(token.kind == "=" for token in stream) for stream in strays]
    doubt = _IN_PIECES if len(equations) > 1 and not all(equations) else ""
    found: list[Finding] = [_stray(stream) for stream in strays]
    for formula in formulae:
        if strays and not formula.has_equals:  # as in `pi/4 = twice 2[3] + [7]`
            found.append(ReadError(formula.stream[0].line, _IN_PIECES, text_of(formula.stream)))
        else:
            found += formula.read(doubt)
    return sorted(found, key=lambda each: each.line)
