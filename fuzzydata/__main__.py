"""``python -m fuzzydata``."""

from fuzzydata._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
