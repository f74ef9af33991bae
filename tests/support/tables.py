"""Users' files for the readers' tests."""

import pytest
import xlsxwriter

from pilelog.i18n import InputError
from pilelog.intake.load import load_design, load_schedule
from pilelog.intake.logs import read_log
from pilelog.intake.tables.understood import TableOptions
from support import PLAIN_JOB

DESIGN = load_design(PLAIN_JOB / "job.toml")
ONE_TYPE = DESIGN.model_copy(update={"pile_types": {"k76": DESIGN.pile_types["k76"]}})


def saved(folder, text, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def workbook(folder, **sheets):
    path = folder / "book.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy hh:mm:ss"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def schedule_of(folder, text, **options):
    return load_schedule(saved(folder, text), ONE_TYPE, TableOptions(**options))


def log_of(folder, text, pile=None, **options):
    return read_log(saved(folder, text), TableOptions(**options), pile)


def refusal(function, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        function(*args, **kwargs)
    return str(caught.value)


def warnings_of(understood):
    return "\n".join(map(str, understood.warnings))
