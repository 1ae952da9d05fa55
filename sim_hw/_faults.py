"""Faults that can be injected into the simulated bench."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

_VisaRole: TypeAlias = Literal["awg", "generator", "digitizer"]


class Faults(BaseModel):
    """The `[simulation.faults]` table. Every fault is off by default.

    A role here is "awg", "generator" or "digitizer". docs/instruments.md says how a capture ends
    under each fault.

    Attributes:
        late_reply: The role that answers its first `*OPC?` late.
        late_reply_s: How late that answer is.
        dropped_link: The role that resets its connections, at its first message after a client
            has polled a burst taken with RF on.
        outage_s: How long it then refuses new connections.
        broken_download: Whether a download goes silent ("stall") or is disconnected ("close").
        broken_download_bytes: The bytes of samples that are sent before that.
        for_good: A dropped link or a broken download never recovers.
        wrong_model: The role that identifies itself as a similar but unsupported model.
        leftover_state: Instruments start with unusual settings and unread errors.
        no_block_terminator: No LF follows a binary block.
        no_segment_lists: The Infiniium does not support `:WAVeform:SEGMented:XLISt?`.
        processing_s: The Infiniium shows no segments for this long after a burst is full.
        no_trigger: The trigger cable is disconnected.
        missed_trigger_every: The digitizer misses one trigger in this many.
        missed_trigger_share: It misses this share of the triggers, at random.
        missed_trigger_run: Those go missing this many at a time.
        clipping: The digitizer's input is overdriven by 60 dB.
        extra_samples: Each record has this many more samples than were asked for.
        wandering_origin: Each burst starts up to four samples away from the set delay.
        line_ends_in_samples: Each segment starts and ends with the bytes CR and LF.
        spike_every_samples: One sample in this many is corrupted during download.
        no_reference: The 10 MHz reference is disconnected.
        lost_reference: The generator loses its reference when RF first comes on.
        slow_serial: Serial replies come a byte at a time, the first behind a stale one.
        jammed_positioner: The positioner stops half way through each move.
        digitizer_memory_samples: The digitizer's memory per channel, if not the usual size.
        replay: The first segments are repeated, so that the physics does not limit a benchmark.

    Raises:
        pydantic.ValidationError: A key is unknown, or a value is out of range.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    late_reply: _VisaRole | None = None
    late_reply_s: float = Field(default=6.0, ge=0, le=3600)
    dropped_link: _VisaRole | None = None
    outage_s: float = Field(default=0.0, ge=0, le=3600)
    broken_download: Literal["stall", "close"] | None = None
    broken_download_bytes: int = Field(default=100_000, ge=0)
    for_good: bool = False
    wrong_model: _VisaRole | None = None
    leftover_state: bool = False
    no_block_terminator: bool = False
    no_segment_lists: bool = False
    processing_s: float = Field(default=0.0, ge=0, le=3600)
    no_trigger: bool = False
    missed_trigger_every: int | None = Field(default=None, ge=2)
    missed_trigger_share: float = Field(default=0.0, ge=0, le=0.9)
    missed_trigger_run: int = Field(default=1, ge=1, le=10_000)
    clipping: bool = False
    extra_samples: int = Field(default=0, ge=0, le=1_000_000)
    wandering_origin: bool = False
    line_ends_in_samples: bool = False
    spike_every_samples: int | None = Field(default=None, ge=2)
    no_reference: bool = False
    lost_reference: bool = False
    slow_serial: bool = False
    jammed_positioner: bool = False
    digitizer_memory_samples: int | None = Field(default=None, ge=16)
    replay: bool = False
