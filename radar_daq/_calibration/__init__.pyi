from ._run import (
    CalibrationRun as CalibrationRun,
    SceneRequest as SceneRequest,
    calibrate as calibrate,
    calibrate_bench as calibrate_bench,
    calibrate_recordings as calibrate_recordings,
)
