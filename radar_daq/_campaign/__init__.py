"""A list of captures, taken and imaged one after another, which can be resumed."""

from ._plan import Campaign, Take, takes_of
from ._run import CampaignRun, run_campaign, run_on_bench
