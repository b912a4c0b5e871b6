"""What the formats that are ZIP archives share."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from bipartite.errors import BipartiteError, InputError
from semiring import notation

ZIP = b"PK\x03\x04"


@contextmanager
def damage_reported(advice: str = "") -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (BipartiteError, MemoryError):
        raise
    except Exception as error:  # zipfile, NumPy and openpyxl raise a dozen kinds.
        raise InputError(f"the file is damaged: {notation.brief(error, 80)}{advice}") from None
