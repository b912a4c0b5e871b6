"""`python -m bipartite`."""

from bipartite._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
