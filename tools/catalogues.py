"""Keeps the Chinese catalogue in step with the source.

    python tools/catalogues.py

Adds new strings to the .po file, drops the unused ones, compiles the .mo file, and lists what
still has no translation.
"""

import ast
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog, extract, mofile, pofile

ROOT = Path(__file__).resolve().parent.parent
PO_FILE = ROOT / "gpsched" / "locale" / "zh" / "LC_MESSAGES" / "gpsched.po"
# A fixed date keeps the files the same until their strings change.
_DATE = datetime(2026, 12, 20, tzinfo=UTC)


def current() -> Catalog:
    """The strings that the source has now, with the translations that are stored for them."""
    with PO_FILE.open("rb") as file:
        stored = pofile.read_po(file, locale="zh")
    catalogue = Catalog(
        locale="zh",
        project="gpsched",
        header_comment="",
        fuzzy=False,
        creation_date=_DATE,
        revision_date=_DATE,
        version="1",
        last_translator="gpsched",
        language_team="gpsched",
        msgid_bugs_address="gpsched",
    )
    for path in sorted([ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("gpsched/**/*.py")]):
        found = [message for _line, message, *_rest in extract.extract_from_file("python", path)]
        for message in (*found, *in_f_strings(path.read_text(encoding="utf-8"))):
            known = stored.get(message if isinstance(message, str) else message[0])
            catalogue.add(message, known.string if known else None)
    return catalogue


def in_f_strings(source: str) -> Iterator[str]:
    """The messages inside f-strings, which Babel misses before Python 3.12."""
    for field in ast.walk(ast.parse(source if "_('" in source else "")):
        for node in ast.walk(field) if isinstance(field, ast.FormattedValue) else ():
            match node:
                case ast.Call(ast.Name("_"), [ast.Constant(str(message))]):
                    yield message


def untranslated(catalogue: Catalog) -> list[str]:
    return [str(m.id) for m in catalogue if m.id and not (m.string and m.string[0])]


def save(catalogue: Catalog) -> None:
    with PO_FILE.open("wb") as file:
        pofile.write_po(file, catalogue, width=0, no_location=True)
    with PO_FILE.with_suffix(".mo").open("wb") as file:
        mofile.write_mo(file, catalogue)


def main() -> int:
    catalogue = current()
    save(catalogue)
    missing = untranslated(catalogue)
    sys.stdout.writelines(f"{line}\n" for line in missing)
    return bool(missing)


if __name__ == "__main__":
    sys.exit(main())
