"""How often `auto` focuses through rotating parts and gate jumps.

`python -m benchmarks.rotors_and_gates [WORD]` prints the cases whose name holds WORD.
"""

import sys
from dataclasses import replace

from scipy.stats import binomtest

from processing import compensate
from tests.processing import unsteady
from tests.processing.translating import Scene

RADAR = replace(unsteady.RADAR, cells=256)
SEEDS = range(1000, 1050)
IN_FOCUS_NATS = 0.3  # a phase for each of the faintest pulses leaves about two thirds of this
WIDE_ROTOR = unsteady.HELICOPTER | {"radius_m": 14}
# The body's SNR in dB; the rotors and their level over the body in dB; and the gate.
CASES = {
    "propellers 3 dB": (5, (unsteady.PROPELLERS, 3), None),
    "propellers 10 dB": (5, (unsteady.PROPELLERS, 10), None),
    "propellers 16 dB": (5, (unsteady.PROPELLERS, 16), None),
    "rotor 3 dB": (5, (unsteady.HELICOPTER, 3), None),
    "rotor 10 dB": (5, (unsteady.HELICOPTER, 10), None),
    "rotor over the whole body 3 dB": (5, (WIDE_ROTOR, 3), None),
    "gate -6 dB": (-6, None, {}),
    "gate -6 dB, steady phase": (-6, None, {"coherent": True}),
    "gate -6 dB, every 4 pulses": (-6, None, {"every": 4}),
    "gate -9 dB": (-9, None, {}),
    "gate -11 dB": (-11, None, {}),
    "both -6 dB": (-6, (unsteady.PROPELLERS, 3), {}),
    "both 5 dB": (5, (unsteady.PROPELLERS, 3), {}),
}


def trial(name: str, seed: int) -> Scene:
    snr_db, rotors, gate = CASES[name]
    moving = unsteady.aircraft(seed, radar=RADAR, snr_db=snr_db)
    if rotors:
        moving = unsteady.with_rotors(moving, rotors[1], seed, **rotors[0])
    if gate is None:
        return moving
    gate_m = unsteady.gate_m(moving, seed, every=gate.get("every", 20))
    return unsteady.behind_gate(moving, gate_m, seed, coherent=gate.get("coherent", False))


if __name__ == "__main__":
    for name in (name for name in CASES if "".join(sys.argv[1:2]) in name):
        scenes = (trial(name, seed) for seed in SEEDS)
        focused = sum(each.excess(compensate(each.history)) < IN_FOCUS_NATS for each in scenes)
        low, high = binomtest(focused, len(SEEDS)).proportion_ci(method="wilson")
        print(f"{name}: {focused} of {len(SEEDS)} ({low:.0%} to {high:.0%})", flush=True)
