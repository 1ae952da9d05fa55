import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radar_daq._config import format_quantity, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("20 us", "s", 20e-6),
        ("20 \N{MICRO SIGN}s", "s", 20e-6),
        ("20\N{NO-BREAK SPACE}\N{GREEK SMALL LETTER MU}s", "s", 20e-6),
        ("0,2 ms", "s", 2e-4),
        ("9.66ghz", "Hz", 9.66e9),
        ("9.66E9", "Hz", 9.66e9),
        ("500 MHz", "Hz", 500e6),
        ("500 MHZ", "Hz", 500e6),
        ("500 mHz", "Hz", 0.5),
        ("1.25 GS/s", "Hz", 1.25e9),
        ("3.38 km", "m", 3380),
        ("5 m", "m", 5),
        ("5 mm", "m", 5e-3),
        ("\N{MINUS SIGN}10 dBm", "dBm", -10),
        ("36 km/h", "m/s", 10),
        ("180\N{DEGREE SIGN}", "rad", math.pi),
    ],
)
def test_spellings(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("value", "unit", "message"),
    [
        ("500 mhz", "Hz", "milli or mega"),
        ("2 MS", "s", "milli or mega"),
        ("1,500 MHz", "Hz", "ambiguous"),
        ("1.500,5 MHz", "Hz", "ambiguous"),
        ("20 us", "Hz", "not a unit"),
        ("1e999", "Hz", "finite"),
        (math.nan, "Hz", "finite"),
        (True, "Hz", "finite"),
        ("1 GHz;:OUTP ON", "Hz", "not a unit"),
    ],
)
def test_nothing_is_guessed(value, unit, message):
    with pytest.raises(ValueError, match=message):
        parse_quantity(value, unit)


@given(st.floats(1e-9, 1e12))
def test_what_is_printed_reads_back(value):
    assert parse_quantity(format_quantity(value, "Hz"), "Hz") == pytest.approx(value, rel=1e-3)
