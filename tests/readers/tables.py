"""Small tables for the readers' tests."""

import html
import io
from pathlib import Path

import openpyxl
import pytest

from gpsched.model import Settings
from gpsched.readers import Choices, TableError, read_tables

FILES = Path(__file__).parent / "files"
HEADER = "id,name,lon,lat,grading_kg,precooling_kg,window_start,window_end"
DEPOT = "0,中心,109.42,35.76,0,0,05:00,24:00"
FARM = "1,张三,109.4,35.75,1200,600,14:30,16:00"


def reading(*lines, settings=None, depot=None, **choices):
    data = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
    return read_tables([("day.csv", data)], settings or Settings(), Choices(**choices), depot)


def refusal(*lines, **choices):
    with pytest.raises(TableError) as caught:
        reading(*lines, **choices)
    return caught.value


def one_farm(**cells):
    """A table whose one farm has these cells, with tabs between them."""
    farm = dict(zip(HEADER.split(","), FARM.split(","), strict=True)) | cells
    return "\t".join(farm), DEPOT.replace(",", "\t"), "\t".join(farm.values())


def workbook(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row.split(",") if isinstance(row, str) else row)
    change(book)
    book.save(content := io.BytesIO())
    return content.getvalue()


def said(notices):
    return "\n".join(map(str, notices))


def as_page(rows):
    lines = ("<tr>" + "".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{''.join(lines)}</table></body></html>".encode()


def as_xml(rows):
    """Excel 2003 XML."""

    def cell(value):
        kind = "Number" if isinstance(value, int | float) else "String"
        return f'<Cell><Data ss:Type="{kind}">{html.escape(str(value))}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    lines = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="a"><Table>{lines}</Table></Worksheet></Workbook>'
    ).encode()
