"""Requests that schemathesis makes up from the OpenAPI description, well formed and not."""

import os
import subprocess
import sys
from pathlib import Path

CHECKS = "not_a_server_error,response_schema_conformance,status_code_conformance"


def test_no_request_causes_a_server_error(api, recording, tmp_path, caplog):
    # Without a real id, the routes of a recording would only ever answer 404.
    (tmp_path / "schemathesis.toml").write_text(
        '[[operations]]\ninclude-path-regex = "^/api/recordings/"\n'
        f'parameters = {{ id = "{recording}" }}\n'
    )
    examples = os.environ.get("RADAR_DAQ_FUZZ_EXAMPLES", "5")
    options = f"--checks {CHECKS} --phases fuzzing --max-examples {examples} --seed 1"
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{api.url}/openapi.json"]
    done = subprocess.run(
        [*command, *options.split(), "--suppress-health-check", "all"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert not [record for record in caplog.records if record.exc_info], caplog.text
