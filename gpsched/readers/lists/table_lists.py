"""A table whose rows may have one amount and no time, and no place if the farm book has it."""

import re
from dataclasses import replace

from gpsched.i18n import _
from gpsched.model import Site
from gpsched.model.notes import PHONE_HEADER, bare_header
from gpsched.readers.cells.sheets import Sheet, cell_text, column_letter
from gpsched.readers.cells.values import BadCell, is_none, typed
from gpsched.readers.lists.chat import whole_day_notice
from gpsched.readers.lists.lookup import Lookup
from gpsched.readers.lists.phrases import Amount, Wish, phrases_of
from gpsched.readers.lists.services import ordered
from gpsched.readers.tables.book_matching import Who
from gpsched.readers.tables.header_words import ROW_NUMBER
from gpsched.readers.tables.headers import AMOUNTS, OTHER_MATTERS, PLACES, TIMES, heads_any_amount
from gpsched.readers.tables.layout import Header
from gpsched.readers.tables.lines import Edits, Line, LineKey
from gpsched.readers.tables.report import Choices
from gpsched.readers.tables.rivals import may_hold_amounts
from gpsched.readers.tables.row_reader import Entry, RowReader

# A column that says whether, or how much of, one service is wanted. 分级规格 is none.
_SERVICE_HEADER = re.compile(
    r"(?:是否|要不要|需不需要|需要?|要|其中)*(分级|预冷)(?:[重数]?量|斤数|与?否|吗)?\W*"
)
_DECLINED = re.compile(r"n|0|false|[暂先]?不(?:要|用|需要?|做)?(?:分级|预冷)?了?")


def names_farmers(header: Header) -> bool:
    """Some column says who ordered, so that the book could say where."""
    phone = any(PHONE_HEADER.search(bare_header(text)) for text in header.texts)
    ids = any(("id", True) in found.roles for found in header.meanings)
    return "x" not in header.roles and (phone or ids or "name" in header.roles)


def with_lone_amount(sheet: Sheet, header: Header, choices: Choices, is_list: bool) -> Choices | None:
    """The choices that read one column of amounts for both services.

    It is the one that was chosen for both, or the only one, headed 斤数 or the like.
    """
    if (chosen := choices.columns.get("grading_kg")) and chosen == choices.columns.get("precooling_kg"):
        return replace(choices, columns={**choices.columns, "precooling_kg": None})
    if choices.columns.keys() & {*AMOUNTS}:
        return None
    found = [n for n, text in enumerate(header.texts) if heads_any_amount(text)]
    both = [
        n
        for n, text in enumerate(header.texts)
        if re.fullmatch(r"分级\W?[和及]?预冷.{0,2}", bare_header(text))
    ]
    if header.roles & {*AMOUNTS} and not found:
        return None
    # Beside one column of amounts, those headed 分级 and 预冷 say yes or no.
    if len(found + both) != 1 or any(
        found.unit for found in header.meanings if dict(found.roles).keys() & {*AMOUNTS}
    ):
        return None
    lone = (found + both)[0]
    from_book = is_list and not header.roles & {*PLACES} - {"position"}
    if not from_book and _has_other_amounts(sheet, header, lone):
        return None
    columns = {"grading_kg": column_letter(lone), "precooling_kg": None}
    return replace(choices, columns={**choices.columns, **columns})


def _has_other_amounts(sheet: Sheet, header: Header, lone: int) -> bool:
    """Whether another column may hold a service's amounts, or leaves some rows' service open."""
    # Totals and footnotes have fewer cells than a farm has.
    rows = [row for row, cells in sheet.rows.items() if row > header.rows[-1] and sum(map(bool, cells)) > 2]
    for index, (title, found) in enumerate(zip(header.texts, header.meanings, strict=True)):
        cells = [sheet.cell(row, index) for row in rows]
        heads_service = dict(found.roles).keys() & {*AMOUNTS}
        if index != lone and (may_hold_amounts(title, cells) or (heads_service and "" in cells)):
            return True
    return False


def complete_rows(
    reader: RowReader, entries: list[Entry], edits: Edits, lookup: Lookup, lone_amount: bool
) -> None:
    """Give the rows that lack them a window and a place, and add a line for each to the findings."""
    has_places = not reader.columns.keys().isdisjoint(PLACES)
    counts_rows = _counts_rows(reader, entries)
    orders = []
    for entry in entries:
        if entry.site.is_depot:
            continue
        cells = reader.farm_rows.rows[entry.row]
        line = Line(entry.sheet.file, LineKey(entry.sheet.name, entry.row), _text(entry, reader))
        if lone_amount:
            line.remarks += share_amount(entry, reader, lookup)
        timed = any(
            not is_none(cells[reader.columns[role].index]) for role in TIMES[:3] if role in reader.columns
        )
        if not timed and entry.site.services:
            line.remarks.append(assume_window(entry, reader, lookup))
        if entry.unplaced:
            line.who = _who(entry.site, lookup, "" if counts_rows else entry.site.id)
            orders.append((line, entry))
            if not has_places:
                entry.site = replace(entry.site, id="")
    if not has_places:
        # A farmer with nothing to do today raises no question.
        for line, entry in orders:
            if entry.site.grading_kg == entry.site.precooling_kg == 0:
                line.skipped = _("Skipped, as it has no amount.")
                reader.source.skipped.append(entry.fault(line.skipped, value=line.text))
                entries.remove(entry)
    lookup.findings.lines += [line for line, _entry in orders]
    orders = [order for order in orders if not order[0].skipped]
    lookup.identify(orders, edits)
    lookup.place(orders, keep_ids=has_places)


def _counts_rows(reader: RowReader, entries: list[Entry]) -> bool:
    """Whether the ids are only row numbers: 序号 always, and 编号 where it runs 1, 2, 3 beside names."""
    if not (column := reader.columns.get("id")) or re.fullmatch(
        ROW_NUMBER, typed(bare_header(column.header))
    ):
        return True
    ids = [entry.site.id for entry in entries if not entry.site.is_depot]
    return "name" in reader.columns and ids == [str(number) for number in range(1, len(ids) + 1)]


def _who(site: Site, lookup: Lookup, book_id: str) -> Who:
    village, phone = site.village, site.phone
    name = site.name
    if name and not lookup.matcher.knows(name):
        said = phrases_of(name[:100], lookup.matcher, lookup.day_parts)
        # 张建军（南坡） and 张建军 13000000014 hold more than a name.
        if said.who.village or said.who.phone:
            name, village, phone = said.who.name, village or said.who.village, phone or said.who.phone
    return Who(name, village, phone, book_id)


def _remarks(site: Site) -> list[tuple[str, str]]:
    return [
        (header, text[:200])
        for header, text in site.notes
        if not OTHER_MATTERS.search(typed(header).replace("备注", ""))
    ]


def assume_window(entry: Entry, reader: RowReader, lookup: Lookup) -> str:
    """A remark may give the time. Otherwise it is the whole day. Gives the notice."""
    parts = lookup.day_parts
    said = [phrases_of(text, lookup.matcher, parts).window for _header, text in _remarks(entry.site)]
    window = next(filter(None, said), None)
    notice = _("The time is taken from a remark.") if window else ""
    window = window or (parts.morning_from, parts.afternoon_until)
    entry.site = replace(entry.site, window_start_min=window[0], window_end_min=window[1])
    notice = notice or whole_day_notice(window)
    lookup.findings.assume(reader.source, entry.fault(notice))
    return notice


def share_amount(entry: Entry, reader: RowReader, lookup: Lookup) -> list[str]:
    """The row's one amount is for both services, unless another cell says otherwise. Gives its notices."""
    if not entry.site.grading_kg > 0:
        return []
    terms: list[Amount | Wish] = [Amount(entry.site.grading_kg, "kg")]
    for header, text in _remarks(entry.site):
        if service := _SERVICE_HEADER.fullmatch(typed(bare_header(header))):
            declined = is_none(text) or _DECLINED.fullmatch(typed(text))
            weighed = re.fullmatch(r"[\d.]{2,}|.+[斤吨]|一半", text)
            text = f"不{service[1]}" if declined else service[1] + text if weighed else ""
        elif len(re.findall("分级|预冷", header)) == 1:
            continue
        said = phrases_of(text, lookup.matcher, lookup.day_parts).terms
        # A number in a remark is an amount only beside the name of a service that is wanted.
        wanted = any(isinstance(term, Wish) and term.manner != "no" for term in said)
        terms += [term for term in said if wanted or isinstance(term, Wish)]
    try:
        found = ordered(terms, reader.columns["grading_kg"].unit)
    except BadCell as bad:
        lookup.findings.faults.append(
            entry.fault(bad.args[0], bad.args[1], ["grading_kg"], _text(entry, reader))
        )
        return []
    entry.site = replace(entry.site, grading_kg=found.grading_kg, precooling_kg=found.precooling_kg)
    if not found.notice:
        return []
    lookup.findings.assume(reader.source, entry.fault(found.notice))
    return [found.notice]


def _text(entry: Entry, reader: RowReader) -> str:
    return " ".join(filter(None, map(cell_text, reader.farm_rows.rows[entry.row])))
