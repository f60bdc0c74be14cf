"""The command line."""

from remanelsp.cli.entry import main, run

__all__ = ["main", "run"]
