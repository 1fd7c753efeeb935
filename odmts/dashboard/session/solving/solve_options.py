"""How the dashboard solves, as chosen in the sidebar."""

import dataclasses
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """The arguments of `solve` that a user chooses. `time_limit` is in seconds, and `gap` is a share."""

    method: str = "decomposition"
    solver: str = "cbc"
    time_limit: float | None = 300.0
    gap: float = 1e-6
    enhancements: bool = True
    tree: bool = True

    def keywords(self) -> dict[str, Any]:
        return dataclasses.asdict(self)
