"""Farm tables, settings, matrices and plans, from paths or from uploaded bytes."""

from gpsched.readers.clean import clean_rows, file_rows, read_rows
from gpsched.readers.day import read, read_day, read_settings
from gpsched.readers.farm_tables import FARM_LIMIT, TABLE_LIMIT_MB, read_tables
from gpsched.readers.matrices.doubts import doubts_about
from gpsched.readers.matrices.reading import LENGTH_UNITS, MATRIX_LIMIT_MB, TIME_UNITS, read_matrices
from gpsched.readers.plans import StoredPlan, parse_plan, read_plan, routes_from_dict
from gpsched.readers.settings import parse_settings, settings_from_dict, settings_to_dict, settings_to_toml
from gpsched.readers.tables.depots import depot_at
from gpsched.readers.tables.headers import ROLE_LABELS, ROLE_UNITS, UNIT_LABELS
from gpsched.readers.tables.report import Choices, Column, Reading, Source, TableError, answer_label, grouped
