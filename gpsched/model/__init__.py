"""The day, the plan and the pricing, in plain Python."""

from gpsched.clock import MINUTES_PER_DAY, clock
from gpsched.model.commitments import NO_COMMITMENTS, Commitments, Promise, TruckState
from gpsched.model.costs import COST_LABELS, Cost
from gpsched.model.plan import Fallback, FarmOutcome, Generation, Plan, Progress, SearchReport
from gpsched.model.pricing import price
from gpsched.model.problem import (
    DISTANCE_LABELS,
    Background,
    Distances,
    Landmark,
    Matrix,
    Problem,
    RoadShapes,
)
from gpsched.model.routes import Route, Stop, VehicleId, VisitId
from gpsched.model.settings import (
    GRADER,
    PRECOOLER,
    SPECS,
    Baseline,
    Crop,
    Datum,
    DayParts,
    Rules,
    Settings,
    Travel,
    Truck,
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
from gpsched.model.terms import TOLERANCE
from gpsched.model.trips import Trip, Visit
from gpsched.model.unserved import Unserved
from gpsched.model.violations import Violation
from gpsched.specs import Spec
