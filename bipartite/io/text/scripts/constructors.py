"""The calls that make a matrix, such as `sparse(MP([1 2; 3 4]))'` or `matrix(c(1, 2), nrow=2)`.

A constructor belongs to a language: `matrix` fills by column in Scilab and R, and by row in Sage.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from bipartite._arrays import Array
from bipartite.errors import InputError
from bipartite.io.text.grammar import syntax, values
from bipartite.io.text.grammar.syntax import Call, Group, Node, last_word, show
from bipartite.io.text.grammar.tokens import FLOOR, Tokenizer, by_word
from bipartite.io.text.scripts.languages import MAPLE, PYTHON, SAGE, Language, R

Order: TypeAlias = Literal["by row", "by column", "unknown"]


class Reshape(NamedTuple):
    """A size that is None follows from the other.

    Attributes:
        order: In which the entries are taken and filled in.
        takes_matrix: Whether the entries may be a matrix of another shape, and not only a list.
    """

    height: int | None
    width: int | None
    order: Order
    takes_matrix: bool = True

    def applied_to(self, rows: Array, name: str, line: int) -> Array:
        height = self.height or rows.size // (self.width or 1)
        shape = height, self.width or rows.size // (height or 1)
        fits = self.takes_matrix or 1 in rows.shape or rows.shape == shape
        if not fits or shape[0] * shape[1] != rows.size:
            raise InputError(f"line {line}: the entries of {name} do not fill its shape")
        by_row, by_column = rows.reshape(shape), rows.reshape(shape, order="F")
        if self.order == "unknown" and by_row.tolist() != by_column.tolist():
            raise InputError(
                f"line {line}: some languages fill {name} by row and others by column; "
                "give the file its language's suffix, or write out the rows"
            )
        return by_column if self.order == "by column" else by_row


Step: TypeAlias = Reshape | Literal["transpose", "list as column", "integers", "sparse", "dense"]
_FLATTEN = Reshape(None, 1, "by column")


class Constructor(NamedTuple):
    """What a function does to the entries that it is given.

    Attributes:
        role: The semiring that it gives.
        steps: What it does before it fills a shape.
        sizes_first: Whether sizes may stand before a list of entries, which then fills by row.
        parameters: The sizes and options that may follow the entries.
        order: How the entries fill the sizes that follow them.
        stacks: Whether each of its arguments may be one row.
    """

    role: str | None = None
    steps: tuple[Step, ...] = ()
    sizes_first: bool = False
    parameters: tuple[str, ...] = ()
    order: Order = "unknown"
    stacks: bool = False


_SIZES = ("nrow", "ncol")
_OPEN = ("[]", "-1")
_BY_ROW = Constructor(parameters=_SIZES, order="by row")
_BY_COLUMN = Constructor(parameters=_SIZES, order="by column")
_MATRIX = Constructor(sizes_first=True)
_MATRIX_IN_R = _BY_COLUMN._replace(parameters=(*_SIZES, "byrow", "dimnames"))
# In small letters, since the case of these names does not matter.
CONSTRUCTORS = by_word(
    {
        "array asarray tensor copy deepcopy collect sym astype object": Constructor(),
        "double single float float32 float64 float128 rational qq rr rdf": Constructor(),
        "matrix asmatrix mat immutablematrix": _MATRIX,
        "reshape": Constructor(parameters=_SIZES),
        "int int32 int64 zz": Constructor(steps=("integers",)),
        "transpose transposedmat": Constructor(steps=("transpose",)),
        "sparse csr_matrix csr_array csc_matrix csc_array coo_matrix": Constructor(
            steps=("sparse",)
        ),
        "full dense toarray todense": Constructor(steps=("dense",)),
        "mp # maxplus mparray mpsparse mpmatrix tropicalmaxplus": Constructor("max-plus"),
        "mi minplus tropicalminplus": Constructor("min-plus"),
        # GAP's Semigroups. Its "tropical" matrices have a threshold, and are in other semirings.
        "ismaxplusmatrix": Constructor("max-plus"),
        "isminplusmatrix": Constructor("min-plus"),
        # polymake's, as `respelled` leaves them.
        "matrix_max": Constructor("max-plus", sizes_first=True, stacks=True),
        "matrix_min": Constructor("min-plus", sizes_first=True, stacks=True),
    }
)
# These come before the others. None says that the name is not read in this language.
_OF_LANGUAGE: Mapping[str, Mapping[str, Constructor | None]] = {
    "matlab": {"reshape": _BY_COLUMN, "matrix": Constructor(parameters=_SIZES)},
    "scilab": {"reshape matrix": _BY_COLUMN},
    "julia": {"reshape": _BY_COLUMN},
    "maple": {"Reshape": _BY_COLUMN},
    "gap": {"Matrix": _BY_ROW._replace(parameters=("ncol",))},
    "sage": {"reshape": _BY_ROW},
    "python": {
        "reshape": _BY_ROW,
        # Those of sympy and mpmath.
        "Matrix ImmutableMatrix mp.matrix mpmath.matrix": _MATRIX._replace(
            steps=("list as column",)
        ),
        "cvxopt.matrix": None,
    },
    "r": {
        "matrix": _MATRIX_IN_R._replace(steps=(_FLATTEN,)),
        "Matrix": _MATRIX_IN_R._replace(steps=("list as column",)),
        "as.matrix data.matrix as.array": Constructor(steps=("list as column",)),
        "array as.double": Constructor(steps=(_FLATTEN,)),
        "t": Constructor(steps=("list as column", "transpose")),
        "rbind": Constructor(stacks=True),
        "cbind": Constructor(steps=("transpose",), stacks=True),
    },
    "notes": {"matrix Matrix": _MATRIX._replace(parameters=_SIZES)},
}
_OF_LANGUAGE = {language: by_word(table) for language, table in _OF_LANGUAGE.items()}
# Sage's and OSCAR's semiring is min-plus, unless an argument says otherwise.
_SEMIRING = re.compile(
    r"(?:\w+\.)?(?:TropicalSemiring\(\s*\w+\s*(?:,\s*(?:use_min\s*=\s*)?(True|False)\s*)?\)"
    r"|(?:tropical_semiring|TropicalSemiring)\(\s*(max|min)?\s*\))"
)
_SPACE = re.compile(r"(?:MatrixSpace|matrix_space)\( *((MP|MI) *,[\w, ]*)\)")
# Each has a mark, without which it need not be searched for.
_SPELLINGS = (
    ("<", r"new +Matrix *< *TropicalNumber *< *(Max|Min)(?: *, *\w+)? *> *>", r"matrix_\1"),
    ("new", r"new +Matrix(?: *< *Rational *>)?", "matrix"),
    ("$", r"\$(?=\w)", ""),
    ("{", r"Matrix\{Float64\}", "Matrix"),
    ("(M", r"\b(?:zero|inf)\((MP|MI)\)", r"\g<1>0"),
    ("(M", r"\bone\((MP|MI)\)", r"\g<1>1"),
    ("()", r"\b(MP|MI)\.(?:zero|infinity)\(\)", r"\g<1>0"),
    ("()", r"\b(MP|MI)\.one\(\)", r"\g<1>1"),
)
_CAST_IN_ENTRY = re.compile(r"(?i)\b(?:(mp|mi|maxplus|minplus)\(|(mi)[01]\b)|\b(?-i:(MP)[01])\b")
_NAME_OR_CALL = re.compile(r"(?<![\w.])([^\W\d]\w*)(\((?!\s*\[\s*\[))?")
_TOKENS = Tokenizer()
_MOST_TOKENS = 2_000


@dataclass(frozen=True)
class Construction:
    """What the calls do to `core`, which is a matrix in brackets or a name."""

    core: str
    role: str | None = None
    steps: tuple[Step, ...] = ()

    @property
    def only_casts(self) -> bool:
        """Whether it leaves a matrix as it is. It may still turn a flat list into a column."""
        return {*self.steps} <= {"dense", "list as column"}

    @property
    def is_list(self) -> bool:
        """Whether the core has no inner brackets."""
        return self.core.rfind("[") == 0

    def then(self, *steps: Step, role: str | None = None) -> Construction:
        # In a tropical semiring, a sparse matrix drops only its infinities.
        kept = [step for step in steps if not (self.role and step in ("sparse", "dense"))]
        return Construction(self.core, role or self.role, (*self.steps, *kept))

    def applied_to(self, rows: Array, name: str, line: int) -> Array:
        """`rows` are the entries of the core."""
        storage = [step for step in self.steps if step in ("sparse", "dense")]
        if storage[-1:] == ["sparse"] and (rows == 0).any():
            raise InputError(
                f"line {line}: a sparse {name} drops its entries 0, which may then mean 0 or "
                "no entry; leave out the call that makes it sparse"
            )
        if "integers" in self.steps and any(x % 1 != 0 for x in rows.astype(object).flat):
            raise InputError(f"line {line}: {name} is cast to integers, which changes its entries")
        is_list = self.is_list and len(rows) == 1
        for step in self.steps:
            if isinstance(step, Reshape):
                rows, is_list = step.applied_to(rows, name, line), False
            elif step == "transpose" or (step == "list as column" and is_list):
                rows, is_list = rows.T, False
        return rows


def respelled(text: str, language: Language, semirings: Mapping[str, str]) -> str:
    """A value in the words of the one grammar. `semirings` has the value of each such name."""
    if "ropical" in text:
        text = _SEMIRING.sub(lambda m: "MP" if m[1] == "False" or m[2] == "max" else "MI", text)
    if semirings:
        text = _NAME_OR_CALL.sub(lambda use: _written_in_full(use, semirings), text)
    for mark, pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text) if mark in text else text
    if language is R:
        text = re.sub(r"\bc\(((?:[^()]++|\([^()]*+\))*+)\)", r"[\1]", text)
        return re.sub(r"(?<=[0-9])L\b", "", text) if "L" in text else text
    return text.replace("//", FLOOR) if language.lexer in (PYTHON.lexer, SAGE.lexer) else text


def _written_in_full(use: re.Match[str], semirings: Mapping[str, str]) -> str:
    """A semiring's name as MP or MI. A matrix space gives its sizes to a list of entries."""
    name, bracket = use[1], use[2] or ""
    value = semirings.get(name, name)
    if space := _SPACE.fullmatch(value):
        return f"matrix({space[1]}, " if bracket else space[2]
    return value + bracket


def is_semiring(text: str) -> bool:
    """Whether a respelled value stands for a semiring, or for a space of its matrices."""
    return text in ("MP", "MI") or bool(_SPACE.fullmatch(text))


def role_of_entries(text: str) -> str | None:
    """One entry such as `MI(4)` makes the others min-plus too."""
    casts = {*_CAST_IN_ENTRY.findall(text)} if "m" in text or "M" in text else ()
    roles = {cast.role for words in casts if (cast := CONSTRUCTORS["".join(words).lower()])}
    return roles.pop() if len(roles) == 1 else None


def _tokens(text: str) -> Iterator[str]:
    position = 0
    while match := _TOKENS.pattern.match(text, position):
        token, (start, position) = match[1], match.span(1)
        if token == "[":
            position = _end_of_matrix(text, start)
            # Julia's MP[1 2] counts as a call, and so does an index.
            is_call, matrix = text[start - 1 : start].isalnum(), text[start:position]
            yield from ("(", matrix, ")") if is_call else (matrix,)
        elif token not in ("\n", "...") and not text.startswith("\\\n", start):
            yield token


def _end_of_matrix(text: str, position: int) -> int:
    """It takes in further rows that each stand in brackets on a line of their own."""
    depth = 0
    while (close := text.find("]", position)) >= 0:
        depth += text.count("[", position, close) - 1
        position = close + 1
        if depth == 0 and not re.match(r"[ \t]*\n[ \t]*\[", text[position : position + 200]):
            return position
    raise syntax.ParseError("a bracket is never closed")


@dataclass(frozen=True)
class Parser:
    """`size` gives an argument's value if that is a count. `is_set` tells the script's names."""

    language: Language
    size: Callable[[Node], int | None]
    is_set: Callable[[str], bool]

    def constructor(self, function: str) -> Constructor | None:
        name, own = function.strip("\"'"), _OF_LANGUAGE.get(self.language.lexer, {})
        found = own.get(name, own.get(name.rpartition(".")[2], CONSTRUCTORS.get(last_word(name))))
        return None if found and not found.role and self.is_set(function) else found

    def tree(self, text: str) -> Node | None:
        """A matrix in brackets is one leaf. None for code that is neither a number nor a matrix."""
        calls = () if "[" in text or "\\" in text else values.unknown_calls(text)
        is_simple = len(text) < _MOST_TOKENS and "[" not in text and "\n" not in text
        if all(map(self.constructor, calls)):
            with suppress(syntax.ParseError):
                tokens = _TOKENS.split(text) if is_simple else islice(_tokens(text), _MOST_TOKENS)
                return syntax.parse(list(tokens))
        return None

    def construction(self, node: Node) -> Construction | None:
        """None if anything but a constructor is applied."""
        if isinstance(node, Group):
            return self.construction(node.inner)
        if not isinstance(node, Call):
            return Construction(node) if isinstance(node, str) else None
        if not (constructor := self.constructor(node.function)):
            return None
        keywords = dict(node.keywords)
        arguments = [keywords.pop("data")] if "data" in keywords else []
        arguments += node.arguments
        rows = [row for row in arguments if isinstance(row, str) and row.rfind("[") == 0]
        if constructor.stacks and rows and len(rows) == len(arguments) and not keywords:
            return Construction(f"[{', '.join(rows)}]", constructor.role, constructor.steps)
        if constructor.stacks and self.language is R:
            return None
        arguments += [keywords.pop("dtype")] if "dtype" in keywords else []
        # The arguments are the entries, sizes, and types or semirings, which are casts.
        words = [x for x in arguments if isinstance(x, str) and x[0] != "[" and arguments[1:]]
        casts = {word: cast for word in words if (cast := self.constructor(word))}
        rest = [x for x in arguments if not (isinstance(x, str) and x in casts)]
        sizes: list[int] = []
        while constructor.sizes_first and len(rest) > 1 and (size := self.size(rest[0])):
            sizes, rest = [*sizes, size], rest[1:]
        if not rest:
            return None
        first, *others = rest
        if constructor.sizes_first and isinstance(first, str) and first[0] in "'\"":
            first = f"[{first[1:-1].strip('[]')}]"  # NumPy takes MATLAB's form in quotes.
        made = self.construction(first)
        shaping = self._shaping(constructor, sizes, others, keywords)
        if made is None or shaping is None:
            return None
        for each in *casts.values(), constructor:
            made = made.then(*each.steps, role=each.role)
        return made.then(*shaping)

    def _shaping(
        self,
        constructor: Constructor,
        sizes: list[int],
        others: list[Node],
        keywords: dict[str, Node],
    ) -> list[Step] | None:
        """For the `sizes` before the entries, or the arguments after them. None if unknown."""
        if sizes:
            # One size is the number of rows, and in Maple that of the columns too.
            height, width, *extra = *sizes, sizes[0] if self.language is MAPLE else None
            is_understood = len(extra) < 2 and not (others or keywords)
            return [Reshape(height, width, "by row", False)] if is_understood else None
        free = [key for key in constructor.parameters if key not in keywords]
        if len(others) > len(free) or not keywords.keys() <= {*constructor.parameters}:
            return None
        given = keywords | dict(zip(free, others, strict=False))
        if given.keys().isdisjoint(_SIZES):
            return []
        # MATLAB's [] and NumPy's -1 leave a size to follow from the other.
        stated = {k: self.size(given[k]) for k in _SIZES if show(given.get(k, "[]")) not in _OPEN}
        by_row = show(given.get("byrow", "FALSE"))
        lacks_size = constructor.parameters == _SIZES and len(given) < 2
        is_unclear = by_row not in ("T", "TRUE", "F", "FALSE") or self.is_set(by_row)
        if lacks_size or is_unclear or not stated or None in stated.values():
            return None
        shape = Reshape(stated.get("nrow"), stated.get("ncol"), constructor.order)
        # Even where it fills by row, R takes a matrix apart by column.
        return [_FLATTEN, shape._replace(order="by row")] if by_row[0] == "T" else [shape]
