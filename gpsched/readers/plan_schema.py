"""The plan in JSON, as pydantic models. docs/plan.schema.json is made from these.

A reader needs only `routes`, with each route's `vehicle_type` and its stops' `farm`.
"""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt, StrictStr, create_model
from pydantic.json_schema import SkipJsonSchema

from gpsched.model import Service
from gpsched.readers.tables.farm_columns import site_columns, stored_fields

# A plan is written in the lowest version that holds it.
FORMAT_VERSION = 3
Minutes = Annotated[float, Field(strict=True, gt=-1e7, lt=1e7)]


class StopIn(BaseModel):
    farm: StrictStr | StrictInt = Field(description="The id of a row of the farm table")
    start_min: Minutes | None = Field(None, description="Minutes from midnight; without it, retime the plan")
    held_up_min: Minutes = Field(0.0, ge=0, description="Minutes lost on the way here, paid as waiting")
    return_before: StrictBool = Field(False, description="The truck goes back to its depot before this stop")
    break_before: StrictBool = Field(False, description="The crew takes its break before this stop")
    work_min: Annotated[Minutes, Field(ge=0)] | None = Field(
        None, description="How long the visit really took"
    )
    kg: Annotated[float, Field(strict=True, ge=0, allow_inf_nan=False)] | None = Field(
        None, description="How much was really handled"
    )
    # Only a stored day marks a stop in its route.
    unfinished: SkipJsonSchema[StrictBool] = False


class RouteIn(BaseModel):
    vehicle_type: StrictStr = Field(description="A name from the settings")
    vehicle: Annotated[Minutes, Field(ge=0, multiple_of=1)] | None = Field(
        None, description="The truck's number within its type; without it, the next free one"
    )
    stops: list[StopIn]


class StopOut(StopIn):
    end_min: float | None = None


class UnfinishedStop(StopOut):
    """The truck broke down at this farm, and did not make the visit."""

    vehicle_type: StrictStr
    vehicle: StrictInt = Field(ge=1)
    position: StrictInt = Field(ge=1, description="Its place among all of the truck's stops, from 1")


class PlanIn(BaseModel):
    routes: list[RouteIn]
    unfinished: list[UnfinishedStop] = []


class RouteOut(RouteIn):
    plate: str = ""
    driver: str = ""
    service: Service | None = None
    depot: str | None = None
    leave_min: float | None = None
    return_min: float | None = None
    km: float | None = None
    load_kg: float | None = None
    stops: list[StopOut]  # type: ignore[assignment]


Order = create_model(
    "Order",
    __doc__="A served farm's row when the plan was made, without the columns that hold phone numbers.",
    **stored_fields(column for column in site_columns(geographic=True) if column.in_plan),
)


class UnservedOut(BaseModel):
    farm: str | int
    reason: str = ""
    remedy: str = ""
    cause: str = ""


class FallbackOut(BaseModel):
    farm: str
    services: list[Service]
    cost: float


class BrokenRule(BaseModel):
    rule: str
    message: str
    amount: float
    farm: str | None
    vehicle_type: str | None
    vehicle: int | None


class SearchOut(BaseModel):
    algorithm: str
    seed: int
    seconds: float
    iterations: int
    generations: int = Field(0, description="The generations that a genetic algorithm finished")
    children: int = Field(0, description="The plans that were made by crossing two parents")
    stopped: bool
    proved: bool
    bound: float | None = Field(description="A proved lower bound on the cost")


class PlanOut(BaseModel):
    """A harvest day's plan for mobile graders and pre-coolers, as gpsched writes and reads it."""

    model_config = ConfigDict(title="gpsched plan")

    format_version: int = Field(1, ge=1, le=FORMAT_VERSION)
    routes: list[RouteOut]
    unfinished: list[UnfinishedStop] = []
    unserved: list[UnservedOut] = []
    fallback: list[FallbackOut] = Field([], description="What is left to hand grading and the cold store")
    cost: dict[str, float] = Field({}, description="Yuan for each cost part, and their total")
    broken_rules: list[BrokenRule] = []
    distances: dict[str, Any] = Field({}, description="Their kind, and the ids for which they are estimated")
    search: SearchOut | None = None
    farms: list[Order] = []  # type: ignore[valid-type]
    dispatch: dict[str, Any] | None = Field(
        None, description="Pins and the trucks' state, for the next replan"
    )
