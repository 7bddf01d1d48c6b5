"""What the dispatcher has open on the board."""

from dataclasses import dataclass, field

from gpsched.model import Service, VehicleId, VisitId
from gpsched.model.book import BookFarm


@dataclass
class Selection:
    """A farm or a truck with one of its tools, or else a panel."""

    farm: str | None = None
    service: Service | None = None
    truck: VehicleId | None = None
    tool: str | None = None
    # None is the call list while it has calls, and otherwise the trucks.
    panel: str | None = None
    # How the plan is drawn beside it.
    view: str = "vehicles"
    # For a late order: the caller's entry in the farm book, or the name that was searched for.
    caller: BookFarm | str = ""
    # In a widget's key, they empty the search box and the forms.
    searches: int = 0
    forms: int = 0
    # By its name, the text that a field of the open form started from.
    first_texts: dict[str, str] = field(default_factory=dict)

    def choose(
        self, *, farm: str | None = None, truck: VehicleId | None = None, tool: str | None = None
    ) -> None:
        self.farm, self.service, self.truck = farm, None, truck
        self.open_tool(tool)

    def choose_visit(self, visit: VisitId) -> None:
        self.choose(farm=visit.farm)
        self.service = visit.service

    def open_tool(self, tool: str | None) -> None:
        self.tool, self.forms, self.first_texts = tool, self.forms + 1, {}

    def late_order(self, caller: BookFarm | str = "") -> None:
        self.finish(self.panel)
        self.tool, self.caller = "order", caller

    def finish(self, panel: str | None) -> None:
        """Close the search, the card and the form, and show this panel."""
        self.choose()
        self.panel, self.searches = panel, self.searches + 1
