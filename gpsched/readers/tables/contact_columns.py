"""Which of a table's columns hold the farmers' villages and phones."""

from collections.abc import Mapping

from gpsched.i18n import _
from gpsched.model.notes import ContactHeaders, contact_headers
from gpsched.readers.cells.sheets import Sheet
from gpsched.readers.tables.report import Choices, Findings, Source


def contact_columns(
    sheet: Sheet, source: Source, note_headers: Mapping[int, str], choices: Choices, findings: Findings
) -> ContactHeaders:
    """What the user chose, or else what the headers say. The best column for each gets its role."""
    columns = {
        note_headers[column.index]: column for column in source.columns if column.index in note_headers
    }
    chosen = {column.role: [header] for header, column in columns.items() if column.role}
    found = contact_headers([header for header, column in columns.items() if not column.role])
    if "village" in choices.columns:
        found = found._replace(village=chosen.get("village", []))
    if "phone" in choices.columns:
        found = ContactHeaders(found.village, chosen.get("phone", []))
    doubtful = [header for header in found.doubtful if columns[header].samples]
    if len(doubtful) == 1:
        found = found._replace(phone=doubtful)
    elif doubtful:
        # A day can be planned without phones, so the question does not hold the table up.
        message = _("Which column is the farmer's phone: {columns}? Until you say, none is taken.")
        labels = _("; ").join(columns[header].label for header in doubtful)
        remedy = _("Choose the column, or head it “农户电话”.")
        flag = " | ".join(f"--column phone={columns[header].letter}" for header in doubtful)
        findings.warnings.append(sheet.fault(message.format(columns=labels), remedy, flag=flag))
    for role, headers in (("village", found.village), ("phone", found.phone)):
        filled = [header for header in headers if columns[header].samples]
        for header in (filled or headers)[:1]:
            columns[header].role = role
    return found
