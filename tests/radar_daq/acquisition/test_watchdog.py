import time

from .rig import LONG, posix


@posix
def test_the_watchdog_switches_rf_off_after_a_kill(serve, launch):
    bench = serve(LONG)
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(task="Capturing")
    assert bench.rf_on
    process.kill()
    deadline = time.monotonic() + 60
    while bench.rf_on and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not bench.rf_on
