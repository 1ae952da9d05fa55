"""The options that every command has for its log."""

import inspect
import logging
import shlex
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from .._base import RadarDaqError, logged_by, logged_in

_VERBOSE = typer.Option(
    "--verbose", "-v", count=True, show_default=False, metavar="",
    help="Show the log. Twice adds all that is sent to the instruments.",
)  # fmt: skip
_LOG = typer.Option("--log", metavar="FILE", help="Append the log to this file.")
_LEVELS = logging.ERROR, logging.INFO, logging.DEBUG

_log = logging.getLogger(__name__)


def with_log_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command, with -v and --log after its own options."""

    @wraps(command)
    def logged(*, verbose: int, log: Path | None, **options: Any) -> None:
        level = _LEVELS[min(verbose, len(_LEVELS) - 1)]
        with ExitStack() as stack:
            stack.enter_context(logged_by(logging.StreamHandler(), level))
            if log:
                stack.enter_context(logged_in(log, min(level, logging.INFO)))
            secret = options.get("token")
            words = [word.replace(secret, "...") if secret else word for word in sys.argv[1:]]
            _log.info("Started: radar-daq %s", shlex.join(words))
            try:
                command(**options)
            except (RadarDaqError, OSError) as error:
                _log.warning("Failed: %s", error)  # the terminal gets it from `main`
                raise
            _log.info("Finished.")

    kind = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter("verbose", kind, default=0, annotation=Annotated[int, _VERBOSE]),
        inspect.Parameter("log", kind, default=None, annotation=Annotated[Path | None, _LOG]),
    ]
    own = inspect.signature(command)
    vars(logged)["__signature__"] = own.replace(parameters=[*own.parameters.values(), *added])
    logged.__annotations__ = command.__annotations__ | {p.name: p.annotation for p in added}
    return logged
