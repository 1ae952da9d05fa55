from ._calibration import (
    Calibration as Calibration,
    CaptureInfo as CaptureInfo,
    Check as Check,
    Drift as Drift,
    FrontEnd as FrontEnd,
    calibrated as calibrated,
    calibration_line as calibration_line,
    check_fit as check_fit,
    check_rows as check_rows,
    differences as differences,
    failed_checks as failed_checks,
    finding_rows as finding_rows,
    gain_settings as gain_settings,
    read_calibration as read_calibration,
    setup_values as setup_values,
    true_gate_m as true_gate_m,
    write_calibration as write_calibration,
)
from ._describe import describe as describe, file_format as file_format
from ._frontend import Convert as Convert, block_history as block_history
from ._frontend import TooLong as TooLong, phase_history as phase_history
from ._hdf5 import (
    IMAGE as IMAGE,
    MAX_ARRAY_BYTES as MAX_ARRAY_BYTES,
    RECORDING as RECORDING,
    check_readable as check_readable,
    datasets as datasets,
    format_of as format_of,
    open_hdf5 as open_hdf5,
    plain as plain,
    reading as reading,
)
from ._image import (
    CalibrationUsed as CalibrationUsed,
    Floats as Floats,
    ImageFile as ImageFile,
    Profiles as Profiles,
    Rcs as Rcs,
    Source as Source,
    Span as Span,
    image_rows as image_rows,
    method_chain as method_chain,
    motion_rows as motion_rows,
    radar_line as radar_line,
    read_image as read_image,
    read_recipe as read_recipe,
    write_image as write_image,
)
from ._recording import (
    BLOCK_BYTES as BLOCK_BYTES,
    COLUMNS as COLUMNS,
    DiskFull as DiskFull,
    Ending as Ending,
    Header as Header,
    MAX_PULSES as MAX_PULSES,
    MAX_PULSE_SAMPLES as MAX_PULSE_SAMPLES,
    Pulses as Pulses,
    Recording as Recording,
    RecordingWriter as RecordingWriter,
    columns_of as columns_of,
    open_recording as open_recording,
    sample_axis as sample_axis,
    write_recording as write_recording,
)
from ._repair import Recovery as Recovery, Verification as Verification, name_spans as name_spans
from ._repair import recover as recover, verify as verify
