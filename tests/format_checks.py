"""Helpers for the tests of file formats."""

import io
import random
import tracemalloc
import warnings

import pytest

from bipartite import InputError, read


def noted(*contents, **options):
    """The system, and its notes as one text."""
    files = [io.BytesIO(c if isinstance(c, bytes) else c.encode()) for c in contents]
    with warnings.catch_warnings(record=True, action="always") as notes:
        return read(*files, **options), "\n".join(str(note.message) for note in notes)


def of(*contents, **options):
    return noted(*contents, **options)[0]


def refused_in_little_memory(content, message, **options):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            of(content, **options)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


PIECES = [*(bytes([c]) for c in b'\n\n\t ,,;|"#%-.019e=x'), b"", b"", b"inf", b"99999999999"]


def mutations(content, count):
    rng = random.Random(0)
    for _ in range(count):
        mutated = content
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(mutated) + 1)
            mutated = mutated[:at] + rng.choice(PIECES) + mutated[at + rng.randrange(3) :]
        yield mutated


def reads_or_refuses_in_one_line(content, **options):
    try:
        of(content, **options)
    except InputError as error:
        return str(error).isprintable()
    return True
