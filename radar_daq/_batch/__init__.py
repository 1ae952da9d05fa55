"""One recipe over many recordings, and the summary of them all."""

from ._imager import Imager as Imager
from ._job import Job as Job, Outcome as Outcome
from ._reprocess import Batch as Batch, reprocess as reprocess
from ._summary import (
    SHEET as SHEET,
    SUMMARY as SUMMARY,
    tally as tally,
    write_summary as write_summary,
)
