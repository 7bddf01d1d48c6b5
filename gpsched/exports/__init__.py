"""What is handed out: plan files, tables, the template, drivers' routes and farmers' messages."""

from gpsched.exports.centre_phone import centre_phone, with_centre_phone
from gpsched.exports.driver_files import driver_file, driver_file_name, drivers_zip
from gpsched.exports.farm_sheet import template_workbook
from gpsched.exports.files import check_targets, write_file
from gpsched.exports.formats import PLAN_ENDINGS, day_bytes, plan_bytes, write_plan
from gpsched.exports.messages import (
    VillageMessage,
    call_text,
    farmer_messages,
    message_table,
    village_messages,
)
from gpsched.exports.plan_json import plan_document
from gpsched.exports.route_sheet import RouteSheet, route_sheet, route_text
from gpsched.exports.settings_sheet import settings_table
from gpsched.exports.table_file import TABLE_ENDINGS, table_bytes, write_farms, write_table
