"""Write a file so that it appears whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

from bipartite.errors import InputError

_ACL = "system.posix_acl_access"


def write_atomically(path: str | os.PathLike[str], data: bytes, *, overwrite: bool) -> None:
    try:
        old = _replaced(path, overwrite)
        # Only an overwrite goes through a link, even one that appears meanwhile.
        target = Path(os.path.realpath(path) if overwrite else path)
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        # Private from the start: whoever opens a draft keeps reading it after a chmod.
        mode = old.st_mode & 0o600 if old else 0o666
        try:
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(data)
                file.flush()
                if old:
                    _copy_access(target, old, file.fileno())
                os.fsync(file.fileno())
            _publish(draft, target, overwrite)
        finally:
            draft.unlink(missing_ok=True)
    except FileExistsError:
        raise InputError(f"{path} exists; --overwrite (overwrite=True) replaces it") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {path}: {cause}") from None


def _replaced(path: str | os.PathLike[str], overwrite: bool) -> os.stat_result | None:
    """The status of the file that is there, if any. Refuse one that must stay."""
    if os.path.basename(path) in ("", ".", ".."):
        raise InputError("it is not a regular file")
    try:
        old = os.stat(path)
    except FileNotFoundError:
        os.stat(os.path.dirname(path) or ".")  # Or `missing/../file` would pass for a new file.
        old = None
    if old and not stat.S_ISREG(old.st_mode):
        raise InputError("it is not a regular file")
    if not overwrite and os.path.lexists(path):
        raise FileExistsError
    # A rename asks only the folder's permission, and `access` lets root write anything.
    if old and not (old.st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError("it is read-only")
    return old


def _copy_access(target: Path, old: os.stat_result, draft: int) -> None:
    """Open the draft to those who may use the target, and to nobody else."""
    if sys.platform == "win32":
        return
    with suppress(OSError):
        os.fchown(draft, -1, old.st_gid)
    # For another group, the same permissions would let other people in.
    shared = os.fstat(draft).st_gid == old.st_gid and _copy_acl(target, draft)
    os.fchmod(draft, old.st_mode & (0o777 if shared else 0o700))
    with suppress(OSError):
        os.fchown(draft, old.st_uid, -1)


def _copy_acl(target: Path, draft: int) -> bool:
    """Whether the draft now has the target's ACL, or none, in place of the folder's default."""
    if sys.platform == "linux":
        try:
            if _ACL in os.listxattr(target):
                os.setxattr(draft, _ACL, os.getxattr(target, _ACL))
            elif _ACL in os.listxattr(draft):
                os.removexattr(draft, _ACL)
        except OSError as error:
            return error.errno == errno.ENOTSUP  # The file system has no ACLs.
    return True


def _publish(draft: Path, target: Path, overwrite: bool) -> None:
    if not overwrite:
        try:
            # Unlike a rename, this fails if another program has just made the file.
            os.link(draft, target)
            return
        except OSError:
            if os.path.lexists(target):
                raise FileExistsError from None
    os.replace(draft, target)
