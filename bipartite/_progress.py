"""Progress on a terminal. There is one display, to which the loops of both packages report."""

from semiring._internal import Display, report, showing, watching

__all__ = ["Display", "report", "showing", "watching"]
