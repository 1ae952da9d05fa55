"""Echoes worked out from distances alone, and measures of how well an image shows their points."""

from dataclasses import replace

import numpy as np

from processing import PhaseHistory

C = 299_792_458.0
UNTOUCHED = {"align": "none", "autofocus": "none"}


def radar(carrier_hz=9.5e9, bandwidth_hz=600e6, cells=96, prf_hz=300, pulses=192, **options):
    """A history of silence. Its clock starts at 100 s, and mid-dwell is pulse `pulses // 2`."""
    frequencies_hz = carrier_hz + (np.arange(cells) - cells // 2) * bandwidth_hz / cells
    options = {"reference_range_m": 4000.0} | options
    times_s = 100 + np.arange(pulses) / prf_hz
    return PhaseHistory(np.zeros((pulses, cells)), frequencies_hz, times_s, **options)


def slow_time(history):
    return history.times_s - history.times_s[history.pulses // 2]


def scatter(count, size_m, seed):
    """Points (x, y) in a square, each in its own tile so that none hides another."""
    rng, side = np.random.default_rng(seed), int(np.ceil(np.sqrt(1.5 * count)))
    tiles = np.column_stack(np.divmod(rng.choice(side**2, count, replace=False), side))
    return ((tiles + rng.uniform(0.25, 0.75, tiles.shape)) / side - 0.5) * size_m


def observe(history, distance_m, points, amplitudes=1.0, snr_db=None, seed=0):
    """Add the echoes of points whose distances are `distance_m(point, time from mid-dwell)`."""
    rng, cells = np.random.default_rng(seed), len(history.frequencies_hz)
    when = slow_time(history)[:, None]
    if history.step_interval_s:
        when = when + (np.arange(cells) - cells // 2) * history.step_interval_s
    samples = np.zeros(history.samples.shape, np.complex64)
    each = np.broadcast_to(amplitudes, (history.pulses, len(points))).T
    for point, amplitude in zip(points, each, strict=True):
        beyond_m = distance_m(point, when) - history.reference_range_m
        turns = rng.random() - 2 * history.frequencies_hz * beyond_m / C
        angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
        samples += amplitude[:, None].astype(np.float32) * (np.cos(angle) + 1j * np.sin(angle))
    if snr_db is not None:
        rms = np.sqrt(np.mean(abs(samples) ** 2) * 10 ** (-snr_db / 10))
        samples += rms * noise(samples.shape, seed)
    return replace(history, samples=samples)


def noise(shape, seed=0):
    parts = np.random.default_rng(seed).standard_normal((*shape, 2), np.float32)
    return parts.view(np.complex64)[..., 0] / 2**0.5


def turning(angle_rad, centre_m=4000.0, drift_m=lambda t: 0):
    """A turn about a centre `centre_m` from the antenna, with spherical wavefronts."""

    def distance_m(point, t):
        place = complex(*point) * np.exp(-1j * angle_rad(t))
        return abs(place + 1j * (centre_m + drift_m(t)))

    return distance_m


def with_angles(history, angle_rad, points, centre_m, **options):
    """A turn whose angles are known, as on a turntable."""
    seen = observe(history, turning(angle_rad, centre_m), points, **options)
    return replace(seen, angles_rad=angle_rad(slow_time(history)))


def count_calls(monkeypatch, module, name):
    """A list that gains the arguments of each call of a function: its work, whatever the clock."""
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a, **k: calls.append(a) or function(*a, **k))
    return calls


def flying(speed_m_s, range_m, squint_rad=0.0, swerve_m=lambda t: 0):
    """Straight flight, `squint_rad` past broadside at mid-dwell, when points lie at (x, y)."""
    velocity = -speed_m_s * np.exp(-1j * squint_rad)
    return lambda point, t: abs(complex(*point) + 1j * (range_m + swerve_m(t)) + velocity * t)


def peak_near(image, across, range_m, reach=3, axis="cross_range_m"):
    """(across, range, amplitude) of the highest peak within `reach` pixels of a place."""
    axes = getattr(image, axis), image.range_m
    row, column = (
        abs(values - at).argmin() for values, at in zip(axes, (across, range_m), strict=True)
    )
    first = max(row - reach, 1), max(column - reach, 1)
    around = abs(
        image.pixels[
            first[0] : min(row + reach + 1, len(axes[0]) - 1),
            first[1] : min(column + reach + 1, len(axes[1]) - 1),
        ]
    )
    row, column = np.add(np.unravel_index(around.argmax(), around.shape), first)
    level = np.log(abs(image.pixels[row - 1 : row + 2, column - 1 : column + 2]) + 1e-30)
    place, height = [], level[1, 1]
    for values, index, (before, here, after) in zip(
        axes, (row, column), (level[:, 1], level[1]), strict=True
    ):
        shift = np.clip((before - after) / (2 * (before - 2 * here + after) - 1e-12), -0.5, 0.5)
        place.append(values[index] + shift * (values[1] - values[0]))
        height -= (before - after) * shift / 4
    return *place, np.exp(height)


def match(image, points, centre_m, slide=False):
    """Each point's level in dB and distance from its true place in metres.

    With `slide` the image may lie anywhere across range, as an autofocus leaves it.
    """
    truth = np.add(points, [0, centre_m])
    if slide:
        step_m = np.diff(image.cross_range_m[:2])[0]
        columns = abs(image.range_m - truth[:, 1:]).argmin(axis=1)
        rows = np.rint((truth[:, 0] - image.cross_range_m[0]) / step_m).astype(int)
        stacked = sum(
            np.roll(abs(image.pixels[:, c]), -r) for r, c in zip(rows, columns, strict=True)
        )
        truth[:, 0] += (
            (stacked.argmax() + len(stacked) // 2) % len(stacked) - len(stacked) // 2
        ) * step_m
    seen = np.array([peak_near(image, *point) for point in truth])
    truth[:, 0] += slide * np.median(seen[:, 0] - truth[:, 0])
    return 20 * np.log10(seen[:, 2]), np.hypot(*(seen[:, :2] - truth).T)
