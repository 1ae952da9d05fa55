"""Errors with their own HTTP status. Any other RadarDaqError is answered with 422."""

from .._base import RadarDaqError


class Refusal(RadarDaqError):
    status: int


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooMany(Refusal):
    status = 429


class Unconfirmed(Refusal):
    status = 503
