"""What the Costs page keeps between runs."""

from dataclasses import dataclass

from odmts.dashboard.session.state import Choice, SavableState


@dataclass
class CostsState(SavableState):
    tab: Choice[str] = Choice("")
