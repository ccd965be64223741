"""`python -m katr`."""

from katr.cli import run

if __name__ == "__main__":
    run()
