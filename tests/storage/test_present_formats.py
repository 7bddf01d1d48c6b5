"""The samples of store version 3 and of the day file's version 2 open as they were written."""

import json

import pytest

from gpsched.service import Store
from tests.storage.sample_facts import SAMPLES, all_facts_of, opened, opened_file, store_facts

FACTS = json.loads((SAMPLES / "store-v3-facts.json").read_text("utf-8"))


@pytest.mark.parametrize("sample", ["store-v3.sqlite", "backup-v3.gpsched-backup"])
def test_the_store_opens_whole(sample):
    assert store_facts(opened(sample)) == FACTS


def test_the_days_file_opens_whole_but_for_its_book_numbers():
    facts = FACTS["days"]["2026-09-18"]
    day = opened_file(Store(), "running-day-v2.gpsched").day
    assert all_facts_of(day) == facts | {"book_numbers": dict.fromkeys(facts["book_numbers"])}
