"""Follows a page of the manual as a planner would, and yields each answer with the workbook typed so far.

    `Users`: before a table           the table replaces that sheet
    `Plan Users`: before a table      an answer: these rows are on that sheet
    bold text with a number           an answer: the last number is the objective, and the others are in the results
    set Gap to `0`, beside an answer  a row of Settings
    Delete the sheet `Costs`          just that
    ## A heading                      starts again from the sheets above the first such heading

A row of `Model` starts with its number, and the words after "enter this model" give its saved model.
"""

import re
from dataclasses import dataclass, field

from lanebook.schema.settings import SETTING_FIELDS
from tests.support.solver_books import model

NUMBER = r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?"
_DIALOG = r"enter this model: (max|min)imise `(\S+)` by changing `(\S+)`, subject to `(\S+) (\S+) (\S+)`"


@dataclass
class Answer:
    heading: str
    sheets: dict
    solver_names: dict
    figures: list = field(default_factory=list)
    """The numbers of each bold phrase, as printed."""
    tables: dict = field(default_factory=dict)


def typed(text):
    """What Excel makes of the text."""
    if re.fullmatch(f"{NUMBER}%", text):
        return float(text[:-1]) / 100
    if re.fullmatch(NUMBER, text):
        return float(text.replace(",", ""))
    return text or None


def answers_on(page):
    base = None
    for section in re.split(r"(?m)^## ", page):
        sheets = dict(base or {})
        yield from _answers_in(section, sheets)
        if base is None:
            base = sheets


def _answers_in(section, sheets):
    heading = section.partition("\n")[0].lstrip("# ")
    answer = Answer(heading, {}, {})
    title = None
    for block in section.split("\n\n"):
        if block.startswith("|"):
            if title and title.startswith("Plan "):
                answer.tables[title] = _rows(block)
            elif title:
                is_answered = answer.figures or answer.tables
                assert not is_answered, f"{heading}: a second sample needs its own heading"
                sheets[title] = _sheet(title, _rows(block))
            continue
        text = " ".join(block.split())
        named = re.search(r"`([\w ]+)`(?:\]\(\S+\))?:$", text)
        title = named and named[1]
        for name in re.findall(r"Delete the sheet `(\w+)`", text):
            del sheets[name]
        if dialog := re.search(_DIALOG, text):
            answer.solver_names = model(*dialog.groups()[:3], dialog.groups()[3:])
        if figures := [found for bold in text.split("**")[1::2] if (found := re.findall(NUMBER, bold))]:
            answer.figures += figures
            _add_settings(text, sheets)
    if answer.figures or answer.tables:
        answer.sheets = dict(sheets)
        yield answer


def _rows(table):
    lines = [line for line in table.splitlines() if not line.startswith("|---")]
    return [[cell.strip(" `*") for cell in line.split("|")[1:-1]] for line in lines]


def _sheet(title, rows):
    if title == "Model":
        rows = [row[1:] for row in rows[1:]]
    return [[typed(cell) for cell in row] for row in rows]


def _add_settings(text, sheets):
    for name, value in re.findall(r"(?:set|and) ([A-Z][a-z ]+) to `([^`]+)`", text):
        assert SETTING_FIELDS[name]
        sheets["Settings"] = [*sheets.get("Settings", [["Setting", "Value"]]), [name, typed(value)]]
