"""The calls that people put around a matrix, such as `sparse(MP([1 2; 3 4]))'`."""

from __future__ import annotations

from dataclasses import dataclass, replace

from bipartite._formats.text.grammar.syntax import Call, Group, Node, last_word, show

_NEUTRAL = (
    *("array", "asarray", "matrix", "asmatrix", "mat", "tensor", "copy", "deepcopy", "collect"),
    *("sym", "double", "single", "float", "float32", "float64", "astype", "immutablematrix"),
)
_WHOLE = ("int", "int32", "int64")
_SPARSE = ("sparse", "csr_matrix", "csr_array", "csc_matrix", "csc_array", "coo_matrix")
_DENSE = ("full", "dense", "toarray", "todense")
_ROLES = {
    **dict.fromkeys(("mp", "#", "maxplus", "mparray", "mpsparse", "mpmatrix"), "max-plus"),
    **dict.fromkeys(("mi", "minplus"), "min-plus"),
}
NAMES = (*_NEUTRAL, *_WHOLE, *_SPARSE, *_DENSE, *_ROLES, "transpose")


@dataclass(frozen=True)
class Wrapped:
    """What the calls say about `core`, which is a matrix in brackets or a name.

    Attributes:
        is_whole: The entries are cast to integers.
        drops_zeros: It was made sparse while 0 was still its zero.
    """

    core: str
    role: str | None = None
    is_transposed: bool = False
    is_whole: bool = False
    drops_zeros: bool = False


def unwrap(node: Node) -> Wrapped | None:
    """None if anything but a wrapper is applied."""
    if isinstance(node, str):
        return Wrapped(node)
    if isinstance(node, Group):
        return unwrap(node.inner)
    if not isinstance(node, Call) or not node.arguments or node.keywords.keys() - {"dtype"}:
        return None
    function, (first, *others) = last_word(node.function), node.arguments
    if function == "matrix" and others and (semiring := last_word(show(first))) in _ROLES:
        function, (first, *others) = semiring, others
    if function in ("matrix", "mat", "asmatrix") and isinstance(first, str) and first[0] in "'\"":
        first = f"[{first[1:-1].strip('[]')}]"  # NumPy takes MATLAB's form in quotes.
    inner = unwrap(first)
    for dtype in (*others, *node.keywords.values()):
        inner = inner and _applied(
            inner, last_word(show(dtype).strip("\"'")).replace("object", "copy")
        )
    return inner and _applied(inner, function)


def _applied(inner: Wrapped, function: str) -> Wrapped | None:
    if function in _ROLES:
        return replace(inner, role=_ROLES[function])
    if function == "transpose":
        return replace(inner, is_transposed=not inner.is_transposed)
    if function in _WHOLE:
        return replace(inner, is_whole=True)
    if function in _SPARSE + _DENSE:
        return inner if inner.role else replace(inner, drops_zeros=function in _SPARSE)
    return inner if function in _NEUTRAL or function.startswith("float") else None
