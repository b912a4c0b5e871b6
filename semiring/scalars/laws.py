"""Test a class against the semiring laws."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import cast

from semiring.errors import LawError, SemiringTypeError, UndecidableError, brief
from semiring.protocols import S, Starred, is_ordered, require
from semiring.scalars.groups import power

_Law = tuple[str, str, Callable[..., object]]


def check_laws(
    semiring: type[S], samples: Iterable[object], *, equal: Callable[[S, S], object] = operator.eq
) -> None:
    """Try each law on all triples of `samples`, zero and one. The first failure is raised.

    The laws of `inverse` and `star` are tried too, where the class has them, and so is that of
    `<=` where ⊕ is idempotent. A class with `root` must be totally ordered and commute. A sample
    that is not an instance of the class is passed to its constructor.

    Args:
        equal: Compares the two sides of a law. Floats round, and so need a tolerance here.

    Raises:
        LawError: It names the law and holds a counterexample.

    >>> from semiring import MaxPlus
    >>> check_laws(MaxPlus, [-2, "1/3", 5])
    """
    require(semiring, "check_laws")
    if not callable(equal):
        raise SemiringTypeError(f"equal is a function of two elements, not {brief(equal)}")
    build = cast(Callable[[object], S], semiring)
    elements = [sample if isinstance(sample, semiring) else build(sample) for sample in samples]
    elements += [semiring.zero(), semiring.one()]
    for name, formula, holds in _laws(semiring, equal):
        for chosen in product(elements, repeat=holds.__code__.co_argcount):
            if _fails(holds, chosen):
                where = ", ".join(f"{v} = {x!r}" for v, x in zip("abc", chosen, strict=False))
                raise LawError(
                    f"{semiring.__name__} breaks {name}: {formula} fails for {where}", name, chosen
                )


def _fails(holds: Callable[..., object], chosen: tuple[object, ...]) -> bool:
    try:
        return not holds(*chosen)
    except UndecidableError:  # It depends on the values of symbols.
        return False


def _laws(semiring: type[S], equal: Callable[[S, S], object]) -> Iterator[_Law]:
    zero, one = semiring.zero(), semiring.one()

    def same(first: S, *others: S) -> bool:
        return all(equal(first, other) for other in others)

    yield "reflexivity of ==", "a == a", lambda a: same(a, a)
    yield "commutativity of ⊕", "a + b == b + a", lambda a, b: same(a + b, b + a)
    yield (
        "associativity of ⊕",
        "(a + b) + c == a + (b + c)",
        lambda a, b, c: same((a + b) + c, a + (b + c)),
    )
    yield "the identity of ⊕", "a + zero == a", lambda a: same(a + zero, a)
    yield (
        "associativity of ⊗",
        "(a * b) * c == a * (b * c)",
        lambda a, b, c: same((a * b) * c, a * (b * c)),
    )
    yield "the identity of ⊗", "a * one == a == one * a", lambda a: same(a, a * one, one * a)
    yield "absorption", "a * zero == zero == zero * a", lambda a: same(zero, a * zero, zero * a)
    yield (
        "left distributivity",
        "a * (b + c) == a * b + a * c",
        lambda a, b, c: same(a * (b + c), a * b + a * c),
    )
    yield (
        "right distributivity",
        "(a + b) * c == a * c + b * c",
        lambda a, b, c: same((a + b) * c, a * c + b * c),
    )
    if is_ordered(semiring):
        yield "the order", "(a <= b) == (a + b == b)", lambda a, b: (a <= b) == (a + b == b)
    if hasattr(semiring, "inverse"):
        ends = [zero, getattr(semiring, "top", semiring.zero)()]
        yield (
            "the inverse",
            "a * a.inverse() == one == a.inverse() * a",
            lambda a: a in ends or same(one, a * a.inverse(), a.inverse() * a),
        )
    if hasattr(semiring, "root"):
        yield "commutativity of ⊗", "a * b == b * a", lambda a, b: same(a * b, b * a)
        yield "the total order", "a <= b or b <= a", lambda a, b: a <= b or b <= a
        yield (
            "the roots",
            "a.root(k) ** k == a",
            lambda a: (
                a == zero or all(same(a, power(a.root(k), k, operator.mul)) for k in range(1, 7))
            ),
        )
    if hasattr(semiring, "star"):
        yield (
            "the star",
            "a.star() == one + a * a.star()",
            lambda a: (star := _star(a)) is None or same(star, one + a * star, one + star * a),
        )


def _star(element: Starred) -> Starred | None:
    try:
        return element.star()
    except (ValueError, ArithmeticError):
        return None
