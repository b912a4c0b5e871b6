"""Write a file so that it appears whole or not at all."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from bipartite._errors import InputError


def write_atomically(path: str | os.PathLike[str], data: bytes, *, overwrite: bool) -> None:
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError("it is not a regular file")
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _publish(draft, target, overwrite)
        finally:
            draft.unlink(missing_ok=True)
    except FileExistsError:
        raise InputError(f"{path} exists; --overwrite (overwrite=True) replaces it") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {path}: {cause}") from None


def _publish(draft: Path, target: Path, overwrite: bool) -> None:
    if not overwrite:
        try:
            # Unlike a rename, this fails if another program has just made the file.
            os.link(draft, target)
            return
        except OSError:
            if target.exists():
                raise FileExistsError from None
    elif target.exists():
        shutil.copymode(target, draft)
    os.replace(draft, target)
