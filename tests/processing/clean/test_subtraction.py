from processing import compensate, subtract_target

from ..spoilt import error_db, flight, plus


def test_the_other_target_is_left():
    other = flight(1, path=(3, -6, -4)).echo / 2
    history = plus(flight().history(40), other)
    assert error_db(history.samples, other) > 5
    assert error_db(subtract_target(history, compensate(history)).samples, other) < -8
