"""A campaign's plan, and the list of captures that it expands to."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import Field, StrictBool, model_validator

from .._base import RadarDaqError
from .._config import (
    Config,
    Name,
    Notes,
    Section,
    Settings,
    load_config,
    make_plan,
    read_toml,
    slug,
    validate,
    with_settings,
)

MAX_TAKES = 1000


class Capture(Section):
    """One entry of a plan."""

    name: Name = ""
    notes: Notes = ""
    settings: Settings = Field(default={})
    repeats: int = Field(default=1, ge=1, le=MAX_TAKES, strict=True)
    interval_s: float = Field(default=0.0, ge=0, le=86_400)
    """From the start of one repeat to the start of the next."""
    prompt: Notes = ""
    """Shown before each repeat, which then waits for the operator's word."""


class Campaign(Section):
    site: Name = ""
    notes: Notes = ""
    retries: int = Field(default=1, ge=0, le=10, strict=True)
    """How often a capture that fails is tried again before it is skipped."""
    doubtful_first: StrictBool = False
    """Whether the summary lists the doubtful images before the rest."""
    capture: tuple[Capture, ...] = Field(max_length=MAX_TAKES)

    @model_validator(mode="after")
    def _size_is_valid(self) -> Self:
        if not self.capture:
            raise ValueError("the plan has no capture; add one")
        if (count := sum(entry.repeats for entry in self.capture)) > MAX_TAKES:
            raise ValueError(f"the plan comes to {count} captures, and the limit is {MAX_TAKES}")
        return self


class _PlanFile(Campaign):
    config: str = Field(pattern=r"^[^\x00]+$")


@dataclass(frozen=True)
class Take:
    """One capture to take: one repeat of an entry of the plan. Its files are called `name`."""

    name: str
    config: Config
    interval_s: float  # since the start of the take before
    prompt: str


def load_campaign(path: Path) -> tuple[Campaign, Config]:
    """A plan, and the configuration that it names."""
    plan = validate(_PlanFile, read_toml(path), path)
    return plan, load_config(path.parent / plan.config)


def takes_of(campaign: Campaign, config: Config, source: object) -> list[Take]:
    """Every capture in order. All are checked now, so that none is refused halfway through."""
    takes: list[Take] = []
    stems: set[str] = set()
    site = campaign.site and f"Site: {campaign.site}"
    for index, entry in enumerate(campaign.capture):
        stem = slug(entry.name) or f"capture{index + 1}"
        notes = "\n".join(filter(None, [site, campaign.notes, entry.notes]))
        try:
            if stem.casefold() in stems:
                raise RadarDaqError(f'an earlier one is also named "{stem}". Rename one.')
            own = make_plan(with_settings(config, entry.settings, notes)).config
        except RadarDaqError as error:
            raise RadarDaqError(f"{source}: capture[{index}]: {error}") from error
        stems.add(stem.casefold())
        takes += [
            Take(f"{stem}-{repeat + 1:03}", own, entry.interval_s if repeat else 0.0, entry.prompt)
            for repeat in range(entry.repeats)
        ]
    return takes
