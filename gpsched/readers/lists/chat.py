"""Orders in free text, such as a WeChat 接龙. Every line becomes an order, a fault or a notice."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.model import GRADING, PRECOOLING, Service, Site, clock
from gpsched.model.book import name_key
from gpsched.readers.cells.sheets import Cell, Sheet, cell_text
from gpsched.readers.cells.text import plain, trimmed
from gpsched.readers.cells.values import BadCell, typed
from gpsched.readers.cells.words import WEIGHT_UNITS, crop_family, match_crop
from gpsched.readers.files.delimited import line_too_long
from gpsched.readers.lists.chat_or_table import EXAMPLE, LONGEST_LINE, LONGEST_ORDER, WEIGHED, heads_a_column
from gpsched.readers.lists.lookup import Lookup
from gpsched.readers.lists.phrases import Amount, known_names, phrases_of
from gpsched.readers.lists.revisions import (
    Said,
    doubt_about,
    inherit,
    orders_meant,
    repeats,
    revision_of,
)
from gpsched.readers.lists.services import Ordered, corrected, ordered
from gpsched.readers.tables.book_matching import Who
from gpsched.readers.tables.headers import AMOUNTS, UNIT_LABELS
from gpsched.readers.tables.lines import Edits, Line, LineKey
from gpsched.readers.tables.report import Source
from gpsched.readers.tables.row_reader import Entry

_NAN = float("nan")
_NUMBERING = re.compile(
    r"\s*(?:[①-⒛㉑-㉟]|\d\ufe0f?\u20e3|[(（\[【]?\s*(\d{1,4})\s*(?:[、)）\]】]|[:：,，](?!\d\d)"
    r"|[.．。](?!\d+\s*[吨t万千]|\d{3,8}(?!\d))|(?<!\d{4})(?=\s*[一-鿿])(?!\s*[号组队点时月日斤公吨千万百多]))"
    r"|[一二三四五六七八九十]{1,3}[、.．]|[-*•·]\s)\s*"
)
_NEXT_NUMBER = re.compile(r"(?<=[\s;；。])(?=\d{1,3}[.、．]\s*[一-鿿](?<![吨万千]))")
_TOTAL = re.compile(r"\W*(?:以上|今[天日]|明[天日]|目前)?(?:[合总小累共]计|总共|一共|共(?=\d)|汇总|total)")
_NOTICE = re.compile(
    r"接龙|通知|注意|截止|各位|大家|每[户家人斤吨车]|起[收步订接]|以[上下内]|不[低少超]|请.*(?:填|报|写)|^[#@]|^注\W"
)
# What WeChat puts above each message that is copied.
_STAMP = re.compile(r"(?:\d{4}[-/年])?(?:\d\d?[-/月]\d\d?日?\s+)?(?:[上下]午\s?)?\d\d?:\d\d(?::\d\d)?$")


class ChatReader:
    """Reads a sheet whose rows are lines of text."""

    def __init__(self, sheet: Sheet, source: Source, edits: Edits, lookup: Lookup) -> None:
        self.sheet, self.source, self.edits, self.lookup = sheet, source, edits, lookup
        self.findings, self.parts = lookup.findings, lookup.day_parts
        # What the title and the example say of the lines below them.
        self.stated_units: set[str] = set()
        self.in_order: tuple[Service, ...] = ()
        self.date = ""

    def entries(self) -> list[Entry]:
        """The orders. Every line is added to the findings, with what was made of it."""
        lines = [said for row, cells in self.sheet.rows.items() for said in self._split(row, cells)]
        self.findings.lines += [said.line for said in lines]
        orders = self._orders(lines)
        used = {amount.unit for said in orders for amount in said.phrases.amounts} - {"", "t"}
        self.stated_units = self.stated_units or used
        unplaced = [said for said in orders if not said.phrases.place]
        self.lookup.identify([(said.line, self._entry(said)) for said in unplaced], self.edits)
        orders = self._in_force(orders)
        entries = [self._entry(said) for said in orders]
        for said, entry in zip(orders, entries, strict=True):
            self._check(said, entry)
        self.lookup.place([(said.line, entry) for said, entry in zip(orders, entries, strict=True)])
        if not orders and not any(self._calls_off_an_order(said.line) for said in lines):
            remedy = _("Write one order on each line, as in “王建军 3000斤 上午”.")
            self.findings.faults.append(self.sheet.fault(_("No order was found in this text."), remedy))
        return entries

    def _calls_off_an_order(self, line: Line) -> bool:
        """One that the day already has."""
        farms = [line.farm] if line.farm else line.likely
        return line.calls_off and any(farm.number in self.lookup.matcher.book.has_ordered for farm in farms)

    def _split(self, row: int, cells: Sequence[Cell]) -> Iterator[Said]:
        whole = " ".join(filter(None, map(cell_text, cells)))
        if len(whole) > LONGEST_LINE:
            remedy = _("Put each order on a line of its own.")
            raise InputError(line_too_long(self.sheet.file, row, LONGEST_LINE, remedy))
        pieces = [piece for part in _NEXT_NUMBER.split(whole) for piece in self._by_farmer(part)]
        for part, text in enumerate(filter(None, map(trimmed, pieces))):
            numbering = _NUMBERING.match(text)
            number = (numbering[1] or "•") if numbering else ""
            words = text[numbering.end() if numbering else 0 :]
            phrases = phrases_of(words[:LONGEST_ORDER], self.lookup.matcher, self.parts)
            if len(words) > LONGEST_ORDER:
                phrases.faults.append(
                    BadCell(
                        _("This line is too long for one order."), _("Put each order on a line of its own.")
                    )
                )
            line = Line(self.sheet.file, LineKey(self.sheet.name, row, part), text)
            yield Said(line, plain(number), phrases)

    def _by_farmer(self, text: str) -> list[str]:
        """王建军3000斤，李秀英2000斤 is two orders."""
        pieces: list[str] = []
        for clause in re.split(r"(?<=[\s;；,，、。])", text):
            last = pieces[-1] if pieces else ""
            named = next(known_names(clause, self.lookup.matcher), None) or self.lookup.matcher.is_village(
                clause
            )
            whole = named and WEIGHED.search(last) and next(known_names(last, self.lookup.matcher), None)
            if (whole and WEIGHED.search(text[sum(map(len, pieces)) :])) or not pieces:
                pieces.append(clause)
            else:
                pieces[-1] += clause
        return pieces

    def _orders(self, lines: list[Said]) -> list[Said]:
        """The lines that are orders, each with the lines below that continue it."""
        heads: list[Said] = []
        above: Said | None = None
        for said in lines:
            if reason := self._no_order(said):
                self._skip(said, reason)
                above = above if reason == _("Skipped as the time of a message.") else None
            elif above and _continues(above, said):
                _extend(above, said)
                self._skip(said, _("Read as part of line {row}.").format(row=above.line.key.row))
            else:
                heads.append(above := said)
        orders, placed = [], {name_key(said.phrases.who.name) for said in heads if said.phrases.place} - {""}
        for said, below in zip(heads, [*heads[1:], None], strict=False):
            phrases, text = said.phrases, typed(said.line.text)
            said.line.who, said.revision = phrases.who, revision_of(text, phrases)
            known = self.lookup.matcher.knows(phrases.who.name)
            has_ordered = known or name_key(phrases.who.name) in placed
            revises = "cancel" in said.revision or (said.revision and (phrases.terms or phrases.window))
            if (
                (revises and phrases.who != Who() and (has_ordered or said.number))
                or phrases.amounts
                or (phrases.faults and (known or said.number or WEIGHED.search(text)))
            ):
                orders.append(said)
            elif below and not said.number and (_STAMP.search(text) or text.endswith(":")):
                self._skip(said, _("Skipped as the sender of a message."))
            elif (
                (known and (said.number or not phrases.remarks))
                or phrases.place
                or (said.number and phrases.window)
            ):
                orders.append(said)
            else:
                self._note_title(said)
                self._skip(
                    said,
                    _("Skipped, as it has no amount."),
                    warn=bool(known or (said.number and phrases.who.name)),
                )
        return orders

    def _no_order(self, said: Said) -> str:
        text, phrases = typed(said.line.text), said.phrases
        words = typed(said.line.text[found.end() :]) if (found := _NUMBERING.match(said.line.text)) else text
        known = self.lookup.matcher.knows(phrases.who.name)
        if EXAMPLE.match(words) and not (known and words.startswith(typed(phrases.who.name))):
            self._note_title(said)
            return _("Skipped as an example.")
        if _TOTAL.match(words) and not known:
            return _("Skipped as a total.")
        if (
            not (known or re.search(r"\d", words))
            and sum(map(heads_a_column, re.split(r"[\s,;|]+", words))) > 1
        ):
            self._note_title(said)
            return _("Skipped as a header.")
        if _STAMP.fullmatch(text):
            return _("Skipped as the time of a message.")
        ordering = phrases.amounts and (said.number or _opens_with_a_name(words, phrases.who))
        if _NOTICE.search(words) and not (known or phrases.place or ordering):
            self._note_title(said)
            return _("Skipped as a title.")
        return ""

    def _note_title(self, said: Said) -> None:
        text = typed(said.line.text)
        self.date = self.date or said.phrases.date
        self.source.remarks.append(said.line.text)
        if not re.search(r"每|元|块|/斤", text):
            self.stated_units |= {
                WEIGHT_UNITS[word] for word in re.findall(r"公斤|千克|斤|吨|\bkg\b|\bjin\b", text)
            }
        grade, cool = text.find("分级"), text.find("预冷")
        if min(grade, cool) >= 0 and abs(grade - cool) > 2:
            self.in_order = (GRADING, PRECOOLING) if grade < cool else (PRECOOLING, GRADING)

    def _skip(self, said: Said, reason: str, *, warn: bool = False) -> None:
        said.line.skipped, said.line.doubt = reason, None
        notice = self.sheet.fault(reason, row=said.line.key.row, value=said.line.text)
        (self.findings.warnings if warn else self.source.skipped).append(notice)

    def _entry(self, said: Said) -> Entry:
        phrases, settings = said.phrases, self.lookup.settings
        place = phrases.place.in_datum(settings.travel.datum) if phrases.place else (_NAN, _NAN)
        crops = {word: match_crop(word, settings.crops) for word in phrases.remarks if crop_family(word)}
        crop = next(filter(None, crops.values()), None)
        remark = " ".join(word for word in phrases.remarks if not crops.get(word))
        window = phrases.window or (self.parts.morning_from, self.parts.afternoon_until)
        site = Site(
            "",
            *place,
            *window,
            name=phrases.who.name,
            crop=crop,
            village=phrases.who.village,
            phone=phrases.who.phone,
            other_notes=((_("Remarks"), remark),) if remark else (),
        )
        return Entry(site, self.sheet, said.line.key.row, dict.fromkeys(AMOUNTS, ""))

    def _in_force(self, orders: list[Said]) -> list[Said]:
        """Each new message of a 接龙 repeats the list, and people correct or cancel their own lines."""
        kept: list[Said] = []
        withdrawn: list[Said] = []
        revisions: dict[tuple[str, str], int] = {}
        for said in orders:
            own, row = orders_meant(said, kept), said.line.key.row
            if said.revision and said.number and (first := revisions.setdefault(said.words, row)) != row:
                self._skip(said, _("The same as line {row}, and counted once.").format(row=first))
                continue
            if doubt := doubt_about(said, own):
                said.phrases.faults = [doubt]
                kept.append(said)
                continue
            if said.revision == "amends" and own:
                self._amend(said, own[0])
            if said.revision == "cancels":
                if said.line.doubt and not own and any(other.line.farm in said.line.likely for other in kept):
                    kept.append(said)
                    continue
                said.line.calls_off = True
                is_idle = not (own or self._calls_off_an_order(said.line))
                self._skip(said, _("Skipped, as it calls the order off."), warn=is_idle)
                replaced, reason = own, _("Called off in line {row}.")
            elif same := [o for o in own if repeats(said, o) and (o.line.farm or o.number == said.number)]:
                self._skip(
                    said, _("The same as line {row}, and counted once.").format(row=same[0].line.key.row)
                )
                continue
            elif same := [o for o in withdrawn if repeats(said, o) and o.number == said.number != ""]:
                reason = _("The same as line {row}, which was called off or corrected.")
                self._skip(said, reason.format(row=same[0].line.key.row), warn=True)
                continue
            else:
                replaced = [o for o in own if said.revision or o.number == said.number not in ("", "•")]
                reason = _("Replaced by line {row}.")
                if replaced and said.revision:
                    inherit(said.phrases, replaced[0].phrases)
                    if said.phrases.place:
                        said.line.farm = said.line.doubt = None
                kept.append(said)
            withdrawn += replaced * bool(said.revision)
            for other in replaced:
                kept.remove(other)
                self._skip(other, reason.format(row=row), warn=True)
        return kept

    def _amend(self, said: Said, order: Said) -> None:
        """A line that leaves nothing of the order calls it off."""
        # The fault shows when the line itself is checked.
        with suppress(BadCell):
            said.earlier = self._amounts(order, [])
            said.revision = "amends" if any(self._amounts(said, [])[:2]) else "cancels"

    def _amounts(self, said: Said, assumed: list[str]) -> Ordered:
        amounts, terms = said.phrases.amounts, said.phrases.terms
        if said.earlier:
            return corrected(said.earlier, terms, self._unit(amounts, assumed) if amounts else "")
        return ordered(terms, self._unit(amounts, assumed), self.in_order)

    def _check(self, said: Said, entry: Entry) -> None:
        """Give the entry its amounts, and say all that was assumed or is wrong."""
        phrases, line = said.phrases, said.line
        faults, kgs = list(phrases.faults), (_NAN, _NAN)
        assumed: list[str] = []
        if phrases.others:
            message = _("This line names more than one farmer: {names}.")
            names = _(", ").join([phrases.who.name, *phrases.others])
            faults.append(BadCell(message.format(names=names), _("Put each order on a line of its own.")))
        try:
            if not phrases.faults or phrases.amounts:
                found = self._amounts(said, assumed)
                kgs, assumed = found[:2], assumed + [found.notice] * bool(found.notice)
        except BadCell as bad:
            faults += [bad] * (not faults)
        window = phrases.window or (self.parts.morning_from, self.parts.afternoon_until)
        if not phrases.window and not faults:
            assumed.append(whole_day_notice(window))
            line.is_untimed = True
        entry.site = replace(
            entry.site,
            grading_kg=kgs[0],
            precooling_kg=kgs[1],
            window_start_min=window[0],
            window_end_min=window[1],
        )
        doubts = []
        if phrases.date and ("后天" in phrases.date or self.date not in ("", phrases.date)):
            doubts.append(
                _("This line names another day, {date}, but is planned with the rest.").format(
                    date=phrases.date
                )
            )
        if unread := [word for word in phrases.remarks if re.search(r"\d|[不别没]", word)]:
            doubts.append(
                _("“{text}” was not understood, and is kept as a remark.").format(text=" ".join(unread))
            )
        line.remarks += [*doubts, *assumed]
        self.findings.faults += [entry.fault(bad.args[0], bad.args[1], value=line.text) for bad in faults]
        self.findings.warnings += [entry.fault(doubt, value=line.text) for doubt in doubts]
        self.findings.corrections += map(entry.fault, assumed)

    def _unit(self, amounts: list[Amount], assumed: list[str]) -> str:
        """The unit for bare numbers: that of the line's other amount, of the title, or of all other lines."""
        if not amounts:
            raise BadCell(_("This order has no amount."), _("Add it, as in “3000斤”, or leave the line out."))
        bare = [amount.value for amount in amounts if amount.value and not amount.unit]
        if not bare:
            return ""
        units = {amount.unit for amount in amounts} - {""} or self.stated_units
        # 800 beside 1.2吨 is no number of tonnes, and 1.5 no number of 斤.
        units = {unit for unit in units if (unit == "t") == (max(bare) < 50)}
        if len(units) != 1:
            raise BadCell(_("The amount has no unit."), _("Write 斤, 公斤 or 吨 after it."))
        (unit,) = units
        assumed.append(_("The amount has no unit, and is read in {unit}.").format(unit=_(UNIT_LABELS[unit])))
        return unit


def whole_day_notice(window: tuple[float, float]) -> str:
    """What is said of an order that gives no time."""
    message = _("No time is given, so the whole day is assumed, {start}–{end}.")
    return message.format(start=clock(window[0]), end=clock(window[1]))


def _opens_with_a_name(words: str, who: Who) -> bool:
    """As an order does, and a notice seldom."""
    opens = words.startswith((typed(who.name), typed(who.village or who.name)))
    return opens and 1 < len(who.name) < 5 and not _NOTICE.search(who.name) and bool(WEIGHED.search(words))


def _continues(above: Said, said: Said) -> bool:
    """The line names nobody and adds what the one above lacks, as in a form with a line for each field."""
    ours, theirs = said.phrases, above.phrases
    labelled = any(not isinstance(term, Amount) for term in ours.terms)
    clashes = (
        ours.amounts and theirs.amounts and not (labelled and len(ours.amounts + theirs.amounts) == 2),
        ours.window and theirs.window and not _STAMP.search(typed(above.line.text)),
        ours.who.phone and (theirs.who.phone or (ours.amounts and theirs.amounts)),
        ours.who.village and theirs.who.village,
        ours.place and theirs.place,
    )
    adds = ours.terms or ours.window or ours.place or ours.who.phone or ours.who.village or ours.faults
    named = theirs.who.name or theirs.who.phone
    return bool(named and adds and not (said.number or ours.who.name or any(clashes)))


def _extend(above: Said, said: Said) -> None:
    ours, theirs = said.phrases, above.phrases
    if _STAMP.search(typed(above.line.text)) and not theirs.terms:
        # That was when the message was sent.
        theirs.window, theirs.date, theirs.faults, theirs.remarks = None, "", [], []
    theirs.who = Who(*(first or second for first, second in zip(theirs.who, ours.who, strict=True)))
    theirs.window, theirs.place = theirs.window or ours.window, theirs.place or ours.place
    theirs.terms += ours.terms
    theirs.remarks += ours.remarks
    theirs.faults += ours.faults
    above.line.text += f" / {said.line.text}"
