"""Any few points, anywhere in the window, come out at their own ranges from every domain."""

import numpy as np
import pytest
from scipy import ndimage

from radar_daq import ImportOptions, import_recording, make_image

from ..scenes import C

pytestmark = pytest.mark.usefixtures("no_pictures")
CELLS, PULSES, CARRIER_HZ, BANDWIDTH_HZ, SWEEP_S = 96, 48, 10e9, 300e6, 1e-3
CELL_M = C / (2 * BANDWIDTH_HZ)


def samples_of(domain, ranges_m, amplitudes):
    """`ranges_m` is [pulse, point], from the near end of the window."""
    count = 2 * CELLS if domain == "real beat" else CELLS
    frequencies_hz = CARRIER_HZ + (np.arange(count) - count // 2) * BANDWIDTH_HZ / count
    if "beat" in domain:
        beat = np.exp(4j * np.pi / C * ranges_m[:, None] * frequencies_hz[:, None]) @ amplitudes
        return beat.real if domain == "real beat" else beat
    from_middle_m = ranges_m[:, None] - CELLS / 2 * CELL_M
    spectra = np.exp(-4j * np.pi / C * from_middle_m * frequencies_hz[:, None]) @ amplitudes
    if domain == "frequency":
        return spectra
    spectra = np.fft.ifftshift(spectra, 1) if domain == "baseband range" else spectra
    return np.fft.fftshift(np.fft.ifft(spectra), 1)


@pytest.mark.parametrize("turn", ["prf", "angles"])
@pytest.mark.parametrize("domain", ["frequency", "range", "baseband range", "beat", "real beat"])
@pytest.mark.parametrize("seed", range(8))
def test_each_point_is_at_its_own_range(tmp_path, domain, turn, seed):
    rng = np.random.default_rng([seed, *f"{domain} {turn}".encode()])
    cells = rng.choice(19, rng.integers(1, 6), replace=False)  # every fifth, so no two peaks merge
    fractions, across_m, amplitudes = rng.uniform([-0.5, -6, 0.5], [0.5, 6, 1], (len(cells), 3)).T
    truth_m, middle_m = (3 + 5 * cells + fractions) * CELL_M, CELLS / 2 * CELL_M
    angles_rad = 0.0008 * (np.arange(PULSES)[:, None] - PULSES // 2)
    ranges_m = middle_m + (truth_m - middle_m) * np.cos(angles_rad) - across_m * np.sin(angles_rad)
    np.save(tmp_path / "in.npy", samples_of(domain, ranges_m, amplitudes))
    stated = {"sweep_s": SWEEP_S} if "beat" in domain else {"reference_range_m": middle_m}
    stated |= {"angle_step_deg": np.degrees(0.0008)} if turn == "angles" else {}
    options = ImportOptions(
        domain=domain.split()[-1],
        pulse_axis=0,
        carrier_hz=CARRIER_HZ,
        bandwidth_hz=BANDWIDTH_HZ,
        prf_hz=500,
        **stated,
    )
    import_recording(tmp_path / "in.npy", tmp_path / "in.h5", options)
    image = make_image(tmp_path / "in.h5", tmp_path / "out.h5").image

    top = abs(image.pixels).max(axis=0)
    peaks = (top == ndimage.maximum_filter1d(top, 7)) & (top > top.max() / 5)
    assert image.range_m[peaks] == pytest.approx(np.sort(truth_m), abs=CELL_M)
    assert "beat" not in domain or image.range_m[0] > -CELL_M


@pytest.mark.parametrize("sweep_s", [None, 5e-3])
def test_a_guessed_sweep_time_is_named_where_it_moves_the_ranges(tmp_path, sweep_s):
    ramp = np.arange(128) / 128 - 0.5
    ranges_m = 35 - 14 * (np.arange(128)[:, None] + ramp) / 200
    np.save(
        tmp_path / "car.npy", np.cos(4 * np.pi / 299_792_458 * (24e9 + 200e6 * ramp) * ranges_m)
    )
    radar = {"carrier_hz": 24e9, "bandwidth_hz": 200e6, "prf_hz": 200, "sweep_s": sweep_s}
    options = ImportOptions(domain="beat", pulse_axis=0, **radar)
    import_recording(tmp_path / "car.npy", tmp_path / "car.h5", options)
    notes = make_image(tmp_path / "car.h5", tmp_path / "image.h5").notes
    assert any("import with --sweep" in note for note in notes) == (sweep_s is None)
