import time

from .rig import LONG, posix


@posix
def test_the_watchdog_switches_rf_off_after_a_kill(serve, launch, tmp_path):
    bench = serve(LONG)
    process = launch("acquire", bench.path, "-o", "a.h5", "--log", "day.log")
    process.until(task="Capturing")
    assert bench.rf_on
    process.kill()
    deadline = time.monotonic() + 60
    while (
        "RF off" not in (log := (tmp_path / "day.log").read_text()) and time.monotonic() < deadline
    ):
        time.sleep(0.05)
    assert not bench.rf_on
    assert log.endswith("dBm; cause: the program was killed\n")
