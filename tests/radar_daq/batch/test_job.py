import shutil
from pathlib import Path

import h5py

from radar_daq._batch import ImageJob
from radar_daq._batch._job import run_job


def test_reprocessing_notices_a_changed_calibration(calibration_run, corner, tmp_path):
    path = Path(shutil.copy(calibration_run.path, tmp_path))
    job = ImageJob("corner", corner, tmp_path / "image.h5", None, {"calibration": str(path)}, False)
    assert [run_job(job).status for _ in range(2)] == ["made", "up to date"]
    with h5py.File(path, "r+") as file:
        file["response/gain_db"][...] += 1
    assert run_job(job).status == "made"
    path.unlink()
    assert run_job(job).status == "failed"
