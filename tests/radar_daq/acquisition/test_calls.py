import signal

import pytest

from .rig import PATIENCE_S, posix


@posix
@pytest.mark.parametrize(
    ("command", "role"),
    [("acquire", "generator"), ("acquire", "awg"), ("acquire", "digitizer"), ("check", "awg")],
)
def test_ctrl_c_does_not_wait_for_an_instrument_that_falls_silent(
    serve, launch, through, command, role
):
    bench = serve()
    cable = through(bench, role, hold_after_bytes=150)  # beyond its identity, amid its settings
    process = launch(command, bench.path, *["-o", "a.h5"] * (command == "acquire"))
    assert cable.holding.wait(PATIENCE_S)
    process.send_signal(signal.SIGINT)

    assert process.wait(PATIENCE_S) != 0
    said = process.stderr.read()
    assert "Traceback" not in said
    assert command == "check" or f"Stopped while waiting for the {role}" in said
    assert not bench.rf_on
