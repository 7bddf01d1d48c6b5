"""The day, the plan and the pricing, in plain Python."""

from gpsched.model.clock import MINUTES_PER_DAY, clock
from gpsched.model.commitments import NO_COMMITMENTS, Commitments, Hold, Promise
from gpsched.model.costs import COST_LABELS, Cost
from gpsched.model.day_parts import DayParts
from gpsched.model.plan import (
    FarmOutcome,
    Plan,
    Progress,
    Route,
    SearchReport,
    Stop,
    Trip,
    VehicleId,
    Visit,
    VisitId,
)
from gpsched.model.pricing import price
from gpsched.model.problem import DISTANCE_LABELS, Distances, Matrix, Problem, RoadShapes
from gpsched.model.settings import (
    GRADER,
    PRECOOLER,
    Baseline,
    Crop,
    Datum,
    Rules,
    Settings,
    Travel,
    VehicleType,
)
from gpsched.model.sites import (
    DEPOT_HOURS_MIN,
    GRADING,
    PRECOOLING,
    SERVICE_LABELS,
    SERVICES,
    FarmTable,
    Service,
    Site,
)
from gpsched.model.unserved import Unserved
from gpsched.model.violations import TOLERANCE, Violation
