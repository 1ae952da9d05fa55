"""A list of captures, taken and imaged one after another, which can be resumed."""

from ._plan import Campaign as Campaign, Take as Take, takes_of as takes_of
from ._run import (
    CampaignRun as CampaignRun,
    run_campaign as run_campaign,
    run_on_bench as run_on_bench,
)
