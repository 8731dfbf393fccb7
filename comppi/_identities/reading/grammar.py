r"""The one grammar, for bracket equations, programs and TeX.

side     = "tan" group | sum
sum      = [sign] product {sign product}
product  = factor {["*" | "/"] factor}
factor   = atom ["^" ["-"] atom] [".atan()"]
atom     = number | "pi" | "degrees" | "[" sum "]" | group | "\frac" atom atom | function argument
group    = "(" sum ["\over" sum] ")"
argument = "(" sum ["," (sum | name)] ")" | number ["/" number] | factor
"""

import re
from collections.abc import Sequence

from gmpy2 import mpq

from arccot.internal import LONGEST
from arccot_common.errors import excerpt
from comppi._identities.reading import linear
from comppi._identities.reading.limits import DEEPEST, TOO_MANY_DIGITS, ReadError, spend
from comppi._identities.reading.linear import ONE, PI, Linear
from comppi._identities.reading.tokens import CALLS, CLOSER, Token, tokens

_STARTS_FACTOR = {"pi", "part", "degree", "frac", *CALLS, *CLOSER}


def figures(literal: str) -> str:
    """A literal without its type, and without whatever parts its thousands."""
    literal = literal.replace(".", "") if literal.count(".") > 1 else literal
    return re.sub(r"[a-zA-Z].*|[^\d.]", "", literal)


def separator_doubt(text: str) -> str:
    """Much of the world writes 1393 as 1.393, and a half as 0,500."""
    match = re.search(r"(?<![\d.,])(?:[1-9]\d{0,2}\.|0,)\d{3}(?![\d.])", text)
    return f"countries differ on what {excerpt(match[0])} means" if match else ""


class Parser:
    """For one side of an equation."""

    def __init__(self, stream: Sequence[Token], line: int, following: str = "") -> None:
        """For messages: the line of a side that is empty, and the text after any."""
        end = Token("end", following, stream[-1].line if stream else line, True)
        self.rest = [end, *reversed(stream)]
        spend(15 + 2 * len(stream))
        self.line, self.depth, self.doubt = self.rest[-1].line, 0, ""

    def take(self, *kinds: str) -> str:
        """The next token's text if it is of one of these kinds; else nothing."""
        if self.rest[-1].kind not in kinds:
            return ""
        self.line = self.rest[-1].line
        return self.rest.pop().text

    def expect(self, kind: str, what: str) -> None:
        if (token := self.rest[-1]).kind != kind:
            found = excerpt(token.text) if token.text else "the end of the line"
            raise ReadError(token.line, f"expected {what}, found {found}")
        self.take(kind)

    def side(self) -> Linear:
        value = self.group()[0] if self.take("tan") else self.sum()
        self.expect("end", "+ or - between two terms, or the end of the identity")
        return value

    def sum(self) -> Linear:
        total: Linear = {}
        sign = self.take("+", "-") or "+"
        while sign:
            negative = (sign == "-") != (self.take("-") == "-")  # programs print "+ -4[239]"
            linear.add(total, self.product(), -1 if negative else 1)
            sign = self.take("+", "-")
        return total

    def product(self) -> Linear:
        result = self.factor()
        while True:
            if (kind := self.rest[-1].kind) in ("/", "times"):
                self.take(kind)
                result = (linear.over if kind == "/" else linear.times)(result, self.signed())
            elif kind in _STARTS_FACTOR and linear.is_number(result):
                result = linear.times(result, self.factor())
            else:
                return result

    def signed(self) -> Linear:
        return linear.times({ONE: mpq(-1)}, self.factor()) if self.take("-") else self.factor()

    def factor(self) -> Linear:
        self.depth += 1
        if self.depth > DEEPEST:
            raise ReadError(self.line, f"brackets may nest at most {DEEPEST} deep")
        result = self.atom()
        if self.rest[-1].kind in ("power", "method"):
            if self.take("power"):
                result = linear.power(result, self.signed())
            if self.take("method"):
                result = linear.arctan(result)
        self.depth -= 1
        return result

    def atom(self) -> Linear:
        if (kind := self.rest[-1].kind) in CLOSER:
            inside = self.group()[0]
            return linear.arccot(inside) if kind == "[" and linear.is_number(inside) else inside
        if kind != "number" and kind not in _STARTS_FACTOR:
            self.expect("number", "a term such as 4[5] or 4 arctan(1/5)")
        text = self.take(kind)
        if kind == "number":
            return {ONE: self.number(text)}
        if kind == "frac":
            return linear.over(self.tex_argument(), self.tex_argument())
        if kind in CALLS:
            return self.call(kind, text)
        return {PI: mpq(1, 1 if kind == "pi" else 180 if kind == "degree" else int(text[-1]))}

    def number(self, literal: str) -> mpq:
        decimals = ""
        if not literal.isdigit():
            self.doubt = separator_doubt(literal) or self.doubt
            literal, _, decimals = figures(literal).partition(".")
        if len(literal + decimals) > LONGEST:
            raise ReadError(self.line, TOO_MANY_DIGITS)
        return mpq(int(literal + decimals), 10 ** len(decimals))

    def group(self, call: str = "") -> list[Linear]:
        """What is between brackets. A call, of the kind given, may have a second value.

        A name there is a precision, as in `arccot(5, unity)`, unless the function has a use for
        two numbers, as in `atan2(1, x)`, `Rational(1, x)` and `ArcTan[1, x]`.
        """
        closer = CLOSER[self.take(*CLOSER)]
        has_precision = call in ("arccot", "value") or (call == "arctan" and closer == ")")
        values = [self.sum()]
        if self.rest[-1].kind == "over" and self.take("over"):
            values = [linear.over(values[0], self.sum())]
        elif call and self.rest[-1].text == "," and self.take("mark"):
            if has_precision and self.take("word", "unknown"):
                self.doubt = "a function's second argument was taken for its precision"
                while self.take("word", "unknown", "number", "+", "-"):
                    pass
            else:
                values.append(self.sum())
        self.expect(closer, f"'{closer}'")
        return values

    def tex_argument(self) -> Linear:
        token = self.rest[-1]
        if token.kind == "number" and token.text[1:]:  # bare, TeX takes one digit: \frac15
            first, others = tokens(token.text[0], token.line), tokens(token.text[1:], token.line)
            self.rest[-1:] = reversed(first + others)
        return self.factor()

    def call(self, kind: str, name: str) -> Linear:
        token = self.rest[-1]
        if token.kind in CLOSER:
            literal = self.rest[-2]
            if kind != "arccot" and re.fullmatch(r"\d+,\d+", literal.text):  # atan2(1,239)
                self.rest[-2:-1] = reversed(tokens(literal.text.replace(",", ", "), literal.line))
            value, *second = self.group(kind)
        else:
            value, second = self.signed(), []
            typed = name + " " * token.spaced + token.text
            if token.kind == "number" and self.take("/"):
                value = linear.over(value, self.factor())
            elif kind == "arctan" and re.fullmatch(r"\w[\w.:]*\d", typed):
                self.doubt = f"{excerpt(name + token.text)} may be a variable"
            elif kind == "arctan" and " " in token.text:
                self.doubt = f"{excerpt(token.text)} may be a fraction that has lost its bar"
        if kind in ("value", "ratio"):
            return linear.over(value, second[0]) if second and kind == "ratio" else value
        if second:
            self.doubt = f"systems differ on what two arguments of {excerpt(name)} mean"
            if kind != "arccot" and linear.nonzero(value, "an argument").denominator == 1:
                y, x = (second[0], value) if token.kind == "[" else (value, second[0])
                if linear.nonzero(x, "an argument") < 0:
                    raise ReadError(self.line, "expected an angle between -pi/2 and pi/2")
                value = linear.over(y, x)
        return linear.arccot(value) if kind == "arccot" else linear.arctan(value)
