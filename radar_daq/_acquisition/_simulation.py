"""Starting a simulated bench for a configuration."""

from typing import Any

from sim_hw import Scene, SimulatedBench, Simulation

from .._base import RadarDaqError
from .._config import Config


def simulation_of(config: Config) -> Simulation:
    """The `[simulation]` table, with defaults: wiring to suit the waveform, and a point target."""
    middle_m = (config.capture.near_m + config.capture.far_m) / 2
    suited: dict[str, Any] = {"scene": Scene(shape="point", range_m=middle_m)}
    if (channels := config.digitizer.channels) and channels != (1,):
        suited["channels"] = channels
    suited["filter_hz"] = config.digitizer.filter_hz
    if config.waveform.kind == "pulsed":
        suited |= {"wiring": "if", "intermediate_hz": config.waveform.intermediate_hz}
    stated = config.simulation.model_fields_set
    return config.simulation.model_copy(
        update={key: value for key, value in suited.items() if key not in stated}
    )


def simulated_bench(config: Config) -> SimulatedBench:
    """A simulated bench for the configuration. It starts when entered as a context manager."""
    try:
        return SimulatedBench(
            simulation_of(config),
            digitizer=config.digitizer.driver,
            positioner=config.positioner.driver if config.positioner else None,
        )
    except ValueError as error:
        raise RadarDaqError(f"Cannot simulate this bench: {error}") from error


def pointed_at(config: Config, bench: SimulatedBench) -> Config:
    """The configuration with the addresses of a running simulated bench."""
    return config.changed({f"{role}.address": at for role, at in bench.addresses.items()})
