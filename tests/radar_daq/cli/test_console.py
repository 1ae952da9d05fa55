from contextlib import redirect_stdout
from types import SimpleNamespace

from radar_daq._cli._console import Console


def test_each_event_is_one_write_so_that_threads_cannot_mix_their_lines():
    writes = []
    with redirect_stdout(SimpleNamespace(write=writes.append, flush=lambda: None)):
        Console(as_json=True)({"event": "saved"})
    assert writes == ['{"event": "saved"}\n']
