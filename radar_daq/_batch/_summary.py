"""A batch's summary: a CSV table, and an HTML contact sheet."""

import base64
import csv
import math
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from processing import Target, Verdict

from .._base import new_file
from .._imaging import picture_path
from .._store import VERDICT_WORDS
from ._job import Outcome

SUMMARY, SHEET = "summary.csv", "index.html"
_TARGET_COLUMNS = ("target", "targets", *(f"target_{each.name}" for each in fields(Target)))


def write_summary(
    folder: Path, outcomes: Sequence[Outcome], title: str, *, doubtful_first: bool = False
) -> tuple[Path, Path]:
    """Write or replace the two files in `folder`, and return their paths."""
    summary, sheet = folder / SUMMARY, folder / SHEET
    # The columns keep their places whatever the order of the rows, and the verdict's come last.
    columns = list({name: None for each in outcomes for name in _summary_row(each, folder)})
    columns.sort(key=lambda name: (name.startswith("verdict"), name in _TARGET_COLUMNS))
    outcomes = with_doubtful_first(outcomes) if doubtful_first else outcomes
    with new_file(summary, overwrite=True) as scratch:
        _write_table(scratch, columns, [_summary_row(outcome, folder) for outcome in outcomes])
    with new_file(sheet, overwrite=True) as scratch:
        scratch.write_text(_page(folder, outcomes, title), "utf-8", "backslashreplace")
    return summary, sheet


def count_statuses(outcomes: Sequence[Outcome]) -> str:
    """The number of outcomes of each status, as in "97 made, 2 up to date, 1 failed"."""
    counts = Counter(outcome.status for outcome in outcomes)
    return ", ".join(f"{count} {status}" for status, count in counts.most_common())


def with_doubtful_first(outcomes: Sequence[Outcome]) -> tuple[Outcome, ...]:
    return tuple(sorted(outcomes, key=lambda outcome: outcome.verdict != "doubtful"))


def count_verdicts(outcomes: Sequence[Outcome]) -> dict[Verdict, int]:
    """How many images have each of the verdicts."""
    counts = Counter(outcome.verdict for outcome in outcomes)
    return {verdict: counts[verdict] for verdict in VERDICT_WORDS}


def verdicts_line(counts: Mapping[Verdict, int]) -> str:
    """Those counts in words, as in "90 focused, 6 doubtful, 3 no target"."""
    return ", ".join(f"{count} {VERDICT_WORDS[name]}" for name, count in counts.items() if count)


def doubts_of(outcomes: Sequence[Outcome]) -> dict[str, list[str]]:
    """The reasons of each doubtful image, by its label."""
    return {each.label: [*each.verdict_reasons] for each in outcomes if each.verdict == "doubtful"}


def _summary_row(outcome: Outcome, folder: Path) -> dict[str, Any]:
    judged = {"verdict": outcome.verdict, "verdict_reasons": " ".join(outcome.verdict_reasons)}
    return {
        "recording": outcome.name,
        "status": outcome.status,
        "image": outcome.image and _relative(outcome.image, folder),
        "message": outcome.message,
        **outcome.figures,
        **_target_cells(outcome),
        **(judged if outcome.verdict else {}),
    }


def _target_cells(outcome: Outcome) -> dict[str, Any]:
    """Which target a row is for, of how many, with its range, speed and strength."""
    if outcome.target > len(outcome.targets):
        return {"target": outcome.target} if outcome.target > 1 else {}
    own = vars(outcome.targets[outcome.target - 1])
    counted = {"target": outcome.target, "targets": len(outcome.targets)}
    return counted | {f"target_{name}": value for name, value in own.items()}


def _write_table(path: Path, columns: Sequence[str], rows: Sequence[dict[str, Any]]) -> None:
    # Without the byte-order mark, Excel takes UTF-8 for a legacy code page.
    with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)


def _cell(value: Any) -> Any:
    """A value for a CSV cell. Text that a spreadsheet would run as a formula gets an apostrophe.

    Where the list separator is a semicolon, a cell can also start after one of those.
    """
    if isinstance(value, float):
        return f"{value:.9g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@])", r"\1'", value)
    return value


def _page(folder: Path, outcomes: Sequence[Outcome], title: str) -> str:
    def link(path: Path) -> str:
        return quote(os.fsencode(_relative(path, folder)))

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        link=link,
        other_notes=_other_notes,
        picture=picture_path,
        base64=lambda data: base64.b64encode(data).decode(),
    )
    template, counts = environment.get_template("sheet.html"), count_statuses(outcomes)
    return template.render(
        title=title,
        counts=counts,
        verdicts=verdicts_line(count_verdicts(outcomes)),
        outcomes=outcomes,
        summary=SUMMARY,
    )


def _other_notes(outcome: Outcome) -> str:
    """The message without the verdict's reasons, which the sheet gives apart."""
    message = outcome.message
    for reason in outcome.verdict_reasons:
        message = message.replace(reason, "")
    return message.strip()


def _relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()
