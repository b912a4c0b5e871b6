"""From a path or an open file to bytes and clean text, within the limits."""

from __future__ import annotations

import codecs
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import IO, NamedTuple, TypeAlias

from bipartite.errors import InputError, InputTypeError
from bipartite.io.declarations import KINDS, OPENING, SEMIRINGS, Declared, in_comments, roles_in
from semiring import SemiringError, notation

Readable: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

MAX_BYTES = 256 * 2**20
MAX_SIDE = 10**7

# UTF-32's little-endian mark begins like UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WIDE = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}
# Not NFKC, which would turn 2½ into 21/2 and 10² into 102.
_LOOKALIKES = {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | {
    char: plain
    for chars, plain in {
        "−–‒‐‑": "-",
        "\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000": " ",
        "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060": "",
        "\x85\u2028\u2029": "\n",
        "‘’′": "'",
        "“”": '"',
        "⁄": "/",
    }.items()
    for char in chars
}
_FENCE = re.compile(r"^ {0,3}(?:`{3,}|~{3,}) *+([\w+-]*+) *$", re.MULTILINE)
# A cell such as 2,5, in a line with no code or comment before it.
_DECIMAL_COMMA = re.compile(
    r"^(?:[^\[(=#%\n]*[\t ;|])?-?[0-9]++,[0-9]++(?:[\t ;|]|$)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Options:
    """What the user has said about a file, as in the arguments of `read`.

    Attributes:
        is_alone: Whether the whole system is in this one file.
    """

    encoding: str | None = None
    decimal: str | None = None
    empty_as_absent: bool = False
    zero_as_absent: bool = False
    kind: str | None = None
    matrix: str | None = None
    max_plus: str | None = None
    min_plus: str | None = None
    inputs: Sequence[str] = ()
    is_alone: bool = True

    def __post_init__(self) -> None:
        names = self.kind, self.matrix, self.max_plus, self.min_plus
        if not all(isinstance(name, str | None) for name in names):
            raise InputTypeError("kind, matrix, max_plus and min_plus are names, given as text")
        if self.kind not in (None, *KINDS):
            shown = notation.brief(self.kind)
            raise InputError(f"the kind is one of {', '.join(KINDS)}, not `{shown}`")
        if self.matrix and self.kind not in (None, *SEMIRINGS):
            raise InputError(f"--matrix picks one matrix, which is no {self.kind} system")
        if self.names_roles and (self.matrix or self.kind not in (None, "bipartite")):
            raise InputError("--max-plus and --min-plus go with neither --matrix nor that --as")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'the decimal mark is "." or ",", not {self.decimal!r}')
        if not isinstance(self.encoding, str | None):
            raise InputTypeError("the encoding is a name, given as text")

    @property
    def names_roles(self) -> bool:
        return bool(self.max_plus or self.min_plus)

    @property
    def wanted(self) -> list[str]:
        """The names of the matrices that were asked for."""
        return [*filter(None, (self.matrix, self.max_plus, self.min_plus))]


_DEFAULTS = Options()


@dataclass(frozen=True, eq=False)
class Source:
    """One file, and how to read it. A reader changes nothing in it, but may add `notes`."""

    name: str
    content: bytes | str
    options: Options = _DEFAULTS
    notes: list[str] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name)[1].lower()

    @property
    def stem(self) -> str:
        return os.path.splitext(os.path.basename(self.name))[0]

    @property
    def data(self) -> bytes:
        """For the formats that are not text."""
        return self.content if isinstance(self.content, bytes) else b""

    @property
    def text(self) -> str:
        """The content with plain spaces, signs and line ends, and without Markdown's fences."""
        return self._clean.text

    @property
    def fences(self) -> Mapping[int, str]:
        """The lines in which they stood, each with the language that it names, if any."""
        return self._clean.fences

    @cached_property
    def has_decimal_commas(self) -> bool:
        return "," in self.text and bool(_DECIMAL_COMMA.search(self.text))

    @property
    def declared(self) -> Declared:
        return self._clean.declared

    @property
    def kind(self) -> str | None:
        """What the user says comes before what the file does."""
        return self.options.kind or self.declared.kind

    @property
    def inputs(self) -> list[str]:
        return [*self.declared.inputs, *self.options.inputs]

    @property
    def opening(self) -> str:
        """The start of the text, in small letters."""
        return self.text[:OPENING].lower()

    @cached_property
    def mentioned_roles(self) -> set[str]:
        """Which of max-plus and min-plus it speaks of. Its name settles a doubt."""
        inside, in_name = roles_in(self.text), roles_in(self.stem)
        return in_name if len(inside) != 1 == len(in_name) else inside

    @property
    def encoding_guessed(self) -> bool:
        return "_clean" in vars(self) and self._clean.encoding_guessed

    @cached_property
    def _clean(self) -> _CleanText:
        text, guessed = self.content, False
        if isinstance(text, bytes):
            text, guessed = _decoded(text, self.options.encoding)
        declared, text = in_comments(plain_text(text))
        if "```" not in text and "~~~" not in text:
            return _CleanText(text, declared, guessed, {})
        matches = enumerate(map(_FENCE.match, text.split("\n")), 1)
        fences = {line: fence[1].lower() for line, fence in matches if fence}
        return _CleanText(_FENCE.sub("", text), declared, guessed, fences)

    def declaring(self, declared: Declared) -> Source:
        """For a format whose declarations are no comments, and whose text speaks of nothing."""
        source = replace(self)
        vars(source)["_clean"] = _CleanText("", declared, self.encoding_guessed, {})
        return source

    def note(self, text: str) -> None:
        self.notes.append(text)

    def note_guessed_encoding(self, names: Sequence[str]) -> None:
        if self.encoding_guessed and not "".join(names).isascii():
            self.note("the names are read as Windows-1252; --encoding changes that")

    def note_sparse(self, name: str) -> None:
        self.note(f"{name} is sparse: an entry that it omits is read as absent, not 0")

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """Put the file's name before the message of any error within."""
        try:
            yield
        except (InputError, SemiringError) as error:
            quoted = "".join(re.findall("`.*?`", str(error)))
            garbled = self.encoding_guessed and not quoted.isascii()
            hint = "; the file is not UTF-8, so name its --encoding" if garbled else ""
            raise InputError(f"{self.name}: {error}{hint}") from None


class _CleanText(NamedTuple):
    text: str
    declared: Declared
    encoding_guessed: bool
    fences: Mapping[int, str]


def plain_text(text: str) -> str:
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not text, and neither a .mat nor an .npz file")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = re.sub(r"[^\x00-\x7f]", lambda char: _LOOKALIKES.get(char[0], char[0]), text)
    return text


def _decoded(data: bytes, given: str | None) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    # UTF-16 or UTF-32 without a mark shows in where the zero bytes stand.
    start = data[:4096]
    zeros = "".join("0" if start[k::4].count(0) * 8 > len(start) else "x" for k in range(4))
    encoding = marked or given or _WIDE.get(zeros)
    try:
        return data.decode(encoding or "utf-8"), False
    except LookupError:
        raise InputError(f"`{notation.brief(encoding)}` is no text encoding") from None
    except ValueError as error:
        if encoding:
            place = getattr(error, "start", 0) + 1
            raise InputError(f"byte {place:,} is not valid {encoding}") from None
    # Numbers are ASCII in every code page, so a wrong guess can only garble words.
    return data.decode("cp1252", "replace"), True


def load(given: Readable, options: Options = _DEFAULTS) -> Source:
    if isinstance(given, str | os.PathLike):
        name = os.fsdecode(given)
    elif hasattr(given, "read"):
        name = str(getattr(given, "name", "the input")).replace("<stdin>", "standard input")
    else:
        raise InputTypeError(f"expected a path or an open file, not {type(given).__name__}")
    name = name if name.isprintable() else notation.brief(name, 200)
    content: bytes | str | None
    try:
        if isinstance(given, str | os.PathLike):
            with open(given, "rb") as file:
                too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
                content = None if too_large else file.read(MAX_BYTES + 1)
        else:
            content = given.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
    if content is None or len(content) > MAX_BYTES:
        raise InputError(f"{name}: the file is past the size limit of {MAX_BYTES >> 20} MB")
    return Source(name, content, options)


def check_declared(what: str, *sides: int, item_size: int = 0) -> None:
    """Refuse dimensions that a file only declares, before anything of that size is made."""
    if item_size * math.prod(sides) > MAX_BYTES or not all(0 <= side <= MAX_SIDE for side in sides):
        raise InputError(
            f"{what} is declared as {notation.brief('×'.join(map(notation.text, sides)))}, "
            f"past the size limit ({MAX_SIDE:,} a side, {MAX_BYTES >> 20} MB unpacked)"
        )
