"""Loading theories for a command."""

from typing import Any

import katr
from katr.cli.notices import Notices
from katr.theory import Theory


class Loader:
    """Loads theories as the command line asks. `settings` are keywords of `katr.load`."""

    def __init__(self, settings: dict[str, Any], notices: Notices) -> None:
        self.settings = settings
        self.notices = notices

    def load(self, name: str, *, warn: bool = True) -> Theory:
        """Load a theory. The warnings of a .katrc were shown as it was made, and only count."""
        theory = katr.load(name, **self.settings)
        is_news = self.notices.warnings_as_errors or not name.lower().endswith(".katrc")
        if warn and is_news:
            self.notices.warn_all(theory.warnings, rest=f"katr check {name}")
        return theory
