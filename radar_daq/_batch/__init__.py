"""One recipe over many recordings, and the summary of them all."""

from ._imager import Imager
from ._job import ImageJob, Outcome, image_path
from ._reprocess import Batch, reprocess
from ._summary import (
    SHEET,
    SUMMARY,
    count_statuses,
    count_verdicts,
    doubts_of,
    verdicts_line,
    write_summary,
)
