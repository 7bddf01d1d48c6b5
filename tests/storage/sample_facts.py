"""Opening the samples, and the facts that every later release must still read from them."""

import datetime
import shutil
from pathlib import Path

from gpsched.day.sending import calls_left
from gpsched.service import CENTRE, Draft, Store, backups, book, days, intake, ledger
from gpsched.service.steps import read_day

SAMPLES = Path(__file__).parent / "samples"
NOW = datetime.datetime(2026, 9, 18, 11)


def opened(sample, folder=None):
    """A store's file is put in place, and a backup is restored."""
    store = Store(folder)
    if sample.endswith(".sqlite"):
        store.path.parent.mkdir(exist_ok=True)
        shutil.copy(SAMPLES / sample, store.path)
    else:
        backups.restore(store, NOW, sample, (SAMPLES / sample).read_bytes())
    return store


def opened_file(store, sample):
    return days.open_day_file(store, NOW, Draft("tab"), sample, (SAMPLES / sample).read_bytes())


def facts_of(day):
    plan = day.planned.plan
    done = day.running.done
    return {
        "orders": {
            f.id: [f.label, f.village, f.phone, f.grading_kg, f.precooling_kg] for f in day.table.farms
        },
        "approximate": [farm.id for farm in day.table.farms if farm.approximate],
        "cost": round(plan.cost.total, 2),
        "stale": day.stale,
        "visits": sorted([*key, v.vehicle.plate, round(v.start_min, 2)] for key, v in plan.visits.items()),
        "events": [[event.at_min, event.words(day.problem)] for event in day.events],
        "done": [[*visit, report.kg, report.start_min, report.end_min] for visit, report in done.items()],
        "pins": day.pins.to_dict() if day.pins else None,
    }


def all_facts_of(day):
    """With what release 3321319 did not have."""
    return facts_of(day) | {
        "book_numbers": {farm.id: farm.book_number for farm in day.table.farms},
        "event_ids": [event.id for event in day.events],
        "calls": [call.person.key for call in calls_left(day, NOW)],
        "version": day.version,
        "listed": [order.id for order in day.listed],
        "unfinished": [len(day.unfinished_rows), len(day.unfinished_trucks), len(day.closing.typed)],
    }


def store_facts(store):
    stored = [read_day(store, listed.date) for listed in reversed(days.dated_days(store))]
    return {
        "days": {str(kept.date): all_facts_of(kept.day) for kept in stored},
        "steps": [[step and step.title for step in (kept.last_step, kept.undone_step)] for kept in stored],
        "book": {str(farm.number): farm.label for farm in book.farm_book(store).farms},
        "accounts": [
            [account.visits[0].book_number, account.fee_total] for account in ledger.accounts(store)
        ],
        "trucks": [truck.key for truck in read_day(store, CENTRE).day.settings.trucks],
        "copies": [copy.name for copy in days.saved_days(store)],
        "waiting": [str(upload.date) for upload in intake.waiting_uploads(store)],
    }
