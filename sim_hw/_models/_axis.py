"""A motor axis. It turns at a steady speed in real time, and otherwise arrives at once."""

import math

from .._rack import Rack


class Axis:
    def __init__(self, rack: Rack, speed_deg_s: float) -> None:
        self.speed_deg_s = speed_deg_s
        self._rack = rack
        self._from_deg = self._to_deg = self._since_s = 0.0

    @property
    def angle_deg(self) -> float:
        elapsed_s = self._rack.now_s() - self._since_s if self._rack.realtime else math.inf
        reach_deg = self.speed_deg_s * elapsed_s
        return min(max(self._to_deg, self._from_deg - reach_deg), self._from_deg + reach_deg)

    @property
    def at_rest(self) -> bool:
        return self.angle_deg == self._to_deg

    def move_to(self, goal_deg: float) -> None:
        self.stop()
        jammed = self._rack.faults.jammed_positioner
        self._to_deg = (self._from_deg + goal_deg) / 2 if jammed else goal_deg

    def stop(self) -> None:
        self._from_deg = self._to_deg = self.angle_deg
        self._since_s = self._rack.now_s()
