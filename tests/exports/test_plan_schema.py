import json

import jsonschema
import pytest

from gpsched import replan
from gpsched.exports import plan_bytes
from tests.dispatch.small_days import QUICK, changed, three_farms
from tests.readers.tables import FILES
from tools.plan_schema import SCHEMA_FILE, schema_text


def test_the_published_schema_is_current_and_describes_every_key_that_is_written():
    assert SCHEMA_FILE.read_text(encoding="utf-8") == schema_text()
    schema = json.loads(schema_text())
    jsonschema.validate(json.loads((FILES / "plan-1.json").read_text(encoding="utf-8")), schema)
    problem, plan = three_farms()
    result = replan(changed(problem, "C", grading_kg=9e4), plan, now=610, late={"grader:1": 5}, **QUICK)
    for part in (schema, *schema["$defs"].values()):
        part["additionalProperties"] = False
    jsonschema.validate(json.loads(plan_bytes(result.problem, result, ".json")), schema)
    jsonschema.validate(json.loads((FILES.parents[1] / "running" / "plan-v3.json").read_bytes()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"routes": [{"vehicle_type": "grader", "stops": [{"start_min": 1}]}]}, schema)
