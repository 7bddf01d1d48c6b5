"""Writes docs/plan.schema.json from the models that read a plan.

python tools/plan_schema.py
"""

import json
from pathlib import Path

from gpsched.readers.plan_schema import PlanOut

SCHEMA_FILE = Path(__file__).resolve().parent.parent / "docs" / "plan.schema.json"


def schema_text() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | PlanOut.model_json_schema()
    return json.dumps(schema, indent=1) + "\n"


if __name__ == "__main__":
    SCHEMA_FILE.write_text(schema_text(), encoding="utf-8", newline="\n")
