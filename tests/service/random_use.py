"""Two tabs that use one store at random over several days, and what must hold after each of their actions.

The checks do not trust the product's own links from an order to its farmer. Every weight that is entered
for a made-up person leaves that person's index as its remainder by `PEOPLE`, and so tells whose it is.
"""

import datetime
import json
import random
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import pytest

from gpsched.day import phase
from gpsched.errors import InputError
from gpsched.model import GRADING
from gpsched.service import CENTRE, Store, book, days, ledger
from gpsched.service.steps import read_day
from gpsched.storage.document import pack
from tests.service.days import at

PEOPLE = 10
YUAN_PER_KG = {"grading": 0.3, "precooling": 0.5}


def person_of(kg):
    return round(kg) % PEOPLE


@dataclass
class Tab:
    """`seen` and `farmers` are on its screen, and may be out of date."""

    store: Store
    seen: object = None
    farmers: tuple = ()
    # The day that its search began on, and when.
    search: tuple | None = None
    # A list that waits for its answer, as it was shown, and the orders in it.
    waiting: tuple | None = None

    def look_at(self, key):
        self.seen, self.farmers = read_day(self.store, key), book.farm_book(self.store).farms


@dataclass
class Action:
    """What a user asks for, and what that may do to the `facts` of the day under `key`."""

    run: Callable
    key: object = None
    sets: dict = field(default_factory=dict)
    may_change: Callable = lambda _fact: False
    # It may correct what was assumed of the past.
    is_on_the_board: bool = False
    # The people whose orders may follow the book on any open day.
    about_people: frozenset = frozenset()
    # Called with the result once it was accepted, to keep the model and make its own checks.
    then: Callable = lambda _result: None


def facts(day):
    """All that users entered into a day, but for what follows the farm book."""
    found = {}
    for order in day.table.sites:
        for name in ("grading_kg", "precooling_kg", "window_start_min", "window_end_min"):
            found["order", order.id, name] = getattr(order, name)
    found |= {("rule", name): value for name, value in vars(day.settings.rules).items()}
    found |= {("truck", truck.key): truck.driver for truck in day.settings.trucks}
    found |= {("event", event.id): (event.kind, getattr(event, "kg", None)) for event in day.events}
    found |= {("typed", *cells.visit): (cells.done, cells.kg) for cells in day.closing.typed}
    return found


def past(day, now):
    """When each visit that has begun began."""
    now_min = phase.now_min(day, now)
    visits = day.planned.plan.visits if day.planned and now_min is not None else {}
    return {key: round(visit.start_min, 2) for key, visit in visits.items() if visit.start_min < now_min}


class RandomUse:
    def __init__(self, seed, folder):
        self.random, self.folder, self.now = random.Random(seed), folder, at(4)
        self.tabs = [Tab(Store(folder)), Tab(Store(folder))]
        self.onlooker = Store(folder)
        # By person, the book number of their entry, or of the one that it was merged into.
        self.numbers = {}
        self.deleted = set()
        # By date, the kg of each visit as the closing table showed it.
        self.closed = {}
        # By the id of a step, the day's facts before it, or for one that was undone, after it.
        self.facts_of_step = {}
        self.accepted, self.refused, self.log = Counter(), Counter(), []

    def weight_for(self, person):
        return float(PEOPLE * self.random.randint(40, 150) + person)

    def people_with(self, number):
        return frozenset(person for person, own in self.numbers.items() if own == number)

    def take_turn(self, actions):
        """One tab looks, waits or restarts, and then does one of `actions`, which maps them to their odds."""
        tab = self.random.choice(self.tabs)
        self.now += datetime.timedelta(minutes=self.random.choice([0, 1, 5, 20, 90]))
        if self.now.hour >= 21:
            self.now = at(5, date=self.now.date() + datetime.timedelta(days=1))
        if self.random.random() < 0.05:
            tab.store, tab.search = Store(self.folder), None
        if tab.seen is None or self.random.random() < (0.6 if tab.seen.closed else 0.2):
            tab.look_at(self.now.date() + datetime.timedelta(self.random.choice([-1, 0, 0, 0, 1])))
        elif self.random.random() < 0.6:
            tab.look_at(tab.seen.key)
        for _attempt in range(100):
            (choose,) = self.random.choices(list(actions), actions.values())
            if action := choose(self, tab):
                self.perform(choose.__name__, action, tab)
                tab.look_at(tab.seen.key)
                return

    def perform(self, name, action, tab):
        self.log.append(f"{self.now:%d %H:%M} {name} {action.key} {action.sets}")
        before, commits_before = self._all_days(), self._commits()
        if action.key is not None:
            before.setdefault(action.key, read_day(self.onlooker, action.key))
        try:
            result = action.run()
        except InputError as refusal:
            self.log.append(f"    refused: {refusal}")
            self.refused[name] += 1
            assert self._commits() == commits_before, "A refused action changed the store."
            return
        self.accepted[name] += 1
        assert self._commits() - commits_before <= 1, "An action committed more than once."
        for key in {*before, *self._all_days()}:
            assert key in before, "Another day was made."
            after = read_day(self.onlooker, key)
            if key == action.key:
                self._check_own_day(name, action, before[key], after)
            elif after.revision != before[key].revision:
                self._check_other_day(action, before[key], after)
            if after.revision != before[key].revision:
                self._check_reload(read_day(tab.store, key))
        action.then(result)
        self._check_ledger()

    def _commits(self):
        """SQLite counts in the file's header the transactions that wrote to it."""
        with self.onlooker.path.open("rb") as file:
            return int.from_bytes(file.read(28)[24:])

    def _all_days(self):
        keys = [CENTRE, *(listed.date for listed in days.dated_days(self.onlooker))]
        # While they are held, the store need not unpack them again.
        self._held = {key: read_day(self.onlooker, key) for key in keys}
        return dict(self._held)

    def _check_own_day(self, name, action, before, after):
        if before.key in self.closed and name != "reopen_day":
            assert after.revision == before.revision, "A closed day was changed."
        old, new = facts(before.day), facts(after.day)
        for fact in {*old, *new, *action.sets}:
            if fact in action.sets:
                assert new.get(fact) == action.sets[fact], f"An accepted edit is lost: {fact}"
            elif not action.may_change(fact):
                assert new.get(fact) == old.get(fact), f"An earlier edit is lost: {fact}"
        self._note_new_step(before, after)
        if not action.is_on_the_board:
            self._check_past_stays(before.day, after.day)
        for visit, report in after.day.running.done.items() if after.day.planned else ():
            assert after.day.planned.plan.visits[visit].kg == report.kg, "The plan denies a report."

    def _note_new_step(self, before, after):
        """Ids only rise, so the step that this action made has the highest."""
        old_ids, new_ids = (
            [step.id for step in (stored.last_step, stored.undone_step) if step] for stored in (before, after)
        )
        if max(new_ids, default=0) > max(old_ids, default=0):
            self.facts_of_step[max(new_ids)] = facts(before.day)

    def _check_past_stays(self, before, after):
        begun = past(before, self.now)
        visits = after.planned.plan.visits if after.planned else {}
        starts = {key: round(visits[key].start_min, 2) for key in begun if key in visits}
        assert starts == begun, "A visit that had begun was rewritten."

    def _check_other_day(self, action, before, after):
        assert action.about_people and before.key != CENTRE, "Another day was changed."
        assert before.key not in self.closed, "A closed day was changed."
        old, new = facts(before.day), facts(after.day)
        assert all(new.get(fact) == old[fact] or action.may_change(fact) for fact in old), "An edit is lost."
        self._note_new_step(before, after)
        for order in set(before.day.table.farms) - set(after.day.table.farms):
            assert person_of(order.kg(order.services[0])) in action.about_people, "Another's order followed."
        self._check_past_stays(before.day, after.day)

    def _check_reload(self, stored):
        """A tab keeps the day that it wrote, whereas a new one unpacks and prices it."""
        kept, reloaded = stored.day, read_day(Store(self.folder), stored.key).day
        assert json.loads(pack(kept)[0]) == json.loads(pack(reloaded)[0]), "A reload gives another day."
        if kept.planned:
            ours, theirs = kept.planned.plan, reloaded.planned.plan
            assert ours.cost.total == pytest.approx(theirs.cost.total), "A reload gives another cost."
            assert ours.violations == theirs.violations, "A reload gives other broken rules."

    def _check_ledger(self):
        closed_days = ledger.closed_days(self.onlooker)
        entered = {day.date: {(v.farm, v.service): v.kg for v in day.visits} for day in closed_days}
        assert entered == self.closed, "The ledger is not what was confirmed."
        owed = defaultdict(float)
        for visits in self.closed.values():
            for (_farm, service), kg in visits.items():
                owed[self.numbers[person_of(kg)]] += kg * YUAN_PER_KG[service]
        billed = []
        for account in ledger.accounts(self.onlooker):
            numbers = {self.numbers[person_of(visit.kg)] for visit in account.visits}
            assert len(numbers) == 1, "Two farmers share an account."
            billed.append((numbers.pop(), round(account.fee_total, 2)))
        expected = sorted((number, round(yuan, 2)) for number, yuan in owed.items())
        assert sorted(billed) == expected, "A farmer has not one account of all their visits."
        in_book = {farm.number for farm in book.farm_book(self.onlooker).farms}
        assert in_book == set(self.numbers.values()) - self.deleted, "The book has gained or lost a farmer."


def person_with(order):
    """Whose order it is. None once it is cancelled."""
    return person_of(order.kg(GRADING) or order.precooling_kg) if order.services else None
