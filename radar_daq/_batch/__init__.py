"""One recipe over many recordings, and the summary of them all."""

from ._job import Outcome, outcome_of
from ._reprocess import Batch, reprocess
from ._summary import tally, write_summary

__all__ = ["Batch", "Outcome", "outcome_of", "reprocess", "tally", "write_summary"]
