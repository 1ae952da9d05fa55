"""What can be made to go wrong on the simulated bench. docs/instruments.md has the table."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

_VisaRole: TypeAlias = Literal["awg", "generator", "digitizer"]


class Faults(BaseModel):
    """Each is off by default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # Links
    late_reply: _VisaRole | None = None  # answers its first *OPC? only after `late_reply_s`
    late_reply_s: float = Field(default=6.0, ge=0, le=3600)
    dropped_link: _VisaRole | None = None  # resets its links at its first message with RF on
    outage_s: float = Field(default=0.0, ge=0, le=3600)  # for which it then turns new links away
    broken_download: Literal["stall", "close"] | None = None
    broken_download_bytes: int = Field(default=100_000, ge=0)  # of samples, sent before it breaks
    for_good: bool = False  # a dropped link or a broken download never mends

    # Dialects
    wrong_model: _VisaRole | None = None
    leftover_state: bool = False  # the last user left odd modes set and errors unread
    no_block_terminator: bool = False
    no_segment_lists: bool = False  # the Infiniium does not know :WAVeform:SEGMented:XLISt?

    # Captures
    no_trigger: bool = False
    missed_trigger_every: int | None = Field(default=None, ge=2)
    clipping: bool = False  # the digitizer's input is overdriven
    extra_samples: int = Field(default=0, ge=0, le=1_000_000)  # in a record, beyond those asked for
    wandering_origin: bool = False  # each burst starts a few samples away from the set delay
    line_ends_in_samples: bool = False  # each segment starts and ends with the bytes CR and LF
    spike_every_samples: int | None = Field(default=None, ge=2)  # corrupted on their way out
    no_reference: bool = False
    lost_reference: bool = False  # the generator's, as RF first comes on

    # Positioners
    slow_serial: bool = False  # replies trickle out, behind a late one meant for the last user
    jammed_positioner: bool = False  # stops half way through each move

    # For tests and benchmarks
    digitizer_memory_samples: int | None = Field(default=None, ge=16)  # for each channel
    replay: bool = False  # repeat the first segments, so that the physics sets no limit to speed
