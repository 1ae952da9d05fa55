"""Random passes from easy to hopeless, and a grade for an image from their geometry alone."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage, signal

from processing import PhaseHistory

C = 299_792_458.0
REFERENCE_M = 3000.0
# The first stands for a pass without trouble.
TROUBLES = (
    "none",
    "faint",
    "vibration",
    "tones",
    "bursts",
    "gaps",
    "bent sweep",
    "clutter",
    "propeller",
    "second target",
    "tumbling",
    "aliased",
    "incoherent",
    "wrong method",
    "wrong angles",
)


@dataclass
class Pass:
    """`ranges_m` is [pulse, scatterer], and `amplitudes` are those of the scatterers."""

    trouble: str
    history: PhaseHistory
    ranges_m: np.ndarray
    translation_m: np.ndarray
    amplitudes: np.ndarray
    noise_power: float
    methods: dict = field(default_factory=dict)
    other: "Pass | None" = None  # a second target


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def echo(frequencies_hz, ranges_m, amplitudes):
    each = amplitudes * np.exp(-4j * np.pi / C * frequencies_hz[0] * ranges_m)
    step = np.exp(-4j * np.pi / C * np.diff(frequencies_hz[:2]) * ranges_m)
    columns = []
    for _ in frequencies_hz:
        columns.append(each.sum(axis=1))
        each = each * step
    return np.column_stack(columns)


def shape(rng):
    """x and y within a square of side 1, and amplitudes: a few points, an aircraft or a ship."""
    kind = rng.choice(["points", "aircraft", "ship"], p=[0.25, 0.5, 0.25])
    count = rng.integers(*{"points": (1, 8), "aircraft": (15, 50), "ship": (200, 500)}[kind])
    place = rng.uniform(-0.5, 0.5, count) + 0j
    if kind == "points":
        place += 1j * rng.uniform(-0.5, 0.5, count)
    else:
        across = rng.random(count) < 0.45
        stations = rng.choice(rng.uniform(-0.4, 0.4, 2), count)
        place = np.where(across, stations + 0.8j * place, place) + 0.012 * gaussian(rng, count)
        place *= np.exp(2j * np.pi * rng.random())
    levels = 10 ** (-rng.uniform(0, rng.uniform(0, 0.9), count))
    return place.real, place.imag, levels * np.exp(2j * np.pi * rng.random(count))


def random_pass(seed, trouble=None):
    """A third of them have no trouble, unless one is named."""
    rng = np.random.default_rng(seed)
    drawn = "none" if rng.random() < 1 / 3 else str(rng.choice(TROUBLES[1:]))
    trouble, severity = trouble or drawn, rng.random()
    pulses, cells = int(rng.integers(80, 224)), int(rng.integers(80, 160))
    carrier_hz, prf_hz = rng.choice([5.5e9, 9.6e9, 16e9, 35e9]), rng.choice([200.0, 400, 1000])
    bandwidth_hz = min(rng.uniform(0.015, 0.08) * carrier_hz, 1.2e9)
    f = carrier_hz + (np.arange(cells) - cells // 2) * bandwidth_hz / cells
    t, x = (np.arange(pulses) - pulses // 2) / prf_hz, np.linspace(-1, 1, pulses)
    cell_m, wavelength_m = C / (2 * bandwidth_hz), C / carrier_hz

    size_m = rng.uniform(0.25, 0.55) * cells * cell_m
    doppler_share = 1.1 + 1.5 * severity if trouble == "aliased" else rng.uniform(0.15, 0.55)
    rate = doppler_share * prf_hz * wavelength_m / (2 * size_m)
    angles = rate * t * (1 + rng.choice([0, rng.uniform(-0.15, 0.15)]) * x)
    across, along, amplitudes = shape(rng)
    ranges_m = size_m * (np.outer(np.cos(angles), along) - np.outer(np.sin(angles), across))
    turntable = trouble == "wrong angles" or (trouble in ("none", "aliased") and rng.random() < 0.2)

    def path():
        walk_m = rng.uniform(-0.15, 0.15) * cells * cell_m * x
        return walk_m + rng.uniform(-12, 12) * t**2 / 2 + rng.uniform(-8, 8) * t**3 / 6

    translation_m = path() * (not turntable) + rng.uniform(-0.05, 0.05) * cells * cell_m
    if trouble == "tumbling":  # a second axis, whose rate changes
        height = rng.uniform(-0.5, 0.5, len(along))
        ranges_m += np.outer(x**2 + rng.normal() * x**3, height) * wavelength_m * 6 * severity**2
    shaken_m = rng.normal(0, cell_m * severity**2, pulses) * (trouble == "vibration")
    samples = echo(f, ranges_m + (translation_m + shaken_m)[:, None], amplitudes)
    translation_m += shaken_m[pulses // 2]  # the image shows where it stood at mid-dwell
    rms = np.sqrt(np.mean(abs(samples) ** 2))

    def scaled(values, decibels):
        return values * rms / np.sqrt(np.mean(abs(values) ** 2)) * 10 ** (decibels / 20)

    kept, methods, stated = np.ones(pulses, bool), {}, angles if turntable else None
    if trouble == "tones":
        on = np.isin(np.arange(cells), rng.integers(0, cells, rng.integers(1, 8)))
        samples += scaled(gaussian(rng, pulses, cells) * on, 30 * severity - 5)
    elif trouble == "bursts":
        k = (np.arange(cells) - rng.uniform(0, cells, (pulses, 1))) / rng.uniform(3, 30)
        on = (rng.random((pulses, 1)) < rng.uniform(0.03, 0.3)) | (t == t[5])[:, None]
        sweeps = np.exp(-(k**4) + 4j * np.pi * (k**2 + rng.random((pulses, 1))))
        samples += scaled(sweeps * on, 30 * severity - 5)
    elif trouble == "gaps":
        for first in rng.integers(1, pulses - 1, rng.integers(1, 6)):
            kept[first : min(first + 1 + int(severity * pulses / 6), pulses - 1)] = False
    elif trouble == "bent sweep":
        u = np.linspace(-1, 1, cells)
        bend = np.polynomial.legendre.legval(u, [0, 0, *rng.normal(0, [3, 2, 1.5])])
        samples *= np.exp(1.5j * severity * (bend + 0.5 * np.sin(rng.uniform(12, 28) * u)))
    elif trouble == "clutter":
        sway = np.exp(-((np.fft.fftfreq(4 * pulses) / rng.uniform(0.002, 0.04)) ** 2))[:, None]
        ground = np.fft.ifft(gaussian(rng, 4 * pulses, cells) * sway, axis=0)[:pulses]
        samples += scaled(np.fft.fft(ground * rng.lognormal(0, 0.8, cells)), 35 * severity - 10)
    elif trouble == "propeller":
        turn = 2 * np.pi * (rng.uniform(20, 40) * t[:, None] + np.arange(3) / 3)
        blades_m = np.hstack([part * np.cos(turn) for part in (0.2, 0.45, 0.7)])
        hub_m = (ranges_m[:, 0] + translation_m)[:, None]
        samples += scaled(echo(f, hub_m + blades_m, gaussian(rng, 9)), 15 * severity - 10)
    elif trouble == "second target":
        other_x, other_y, others = shape(rng)
        other_m, own_m = size_m * (other_y - np.outer(angles, other_x)) / 2, path()
        own_m += size_m * rng.uniform(-0.4, 0.4)
        second = echo(f, other_m + own_m[:, None], others)
        gain = abs(scaled(second, -10 * severity)[0, 0] / second[0, 0])
        samples += gain * second
    elif trouble == "incoherent":
        samples *= np.exp(2j * np.pi * rng.random((pulses, 1)))
    elif trouble == "wrong method":
        names = rng.choice(["none none", "peak pga", "none pga", "adjacent dominant-scatterer"])
        methods = dict(zip(("align", "autofocus"), names.split(), strict=True))
        methods["former"] = "range-doppler"
    elif trouble == "wrong angles":
        stated = angles * (2 + 4 * severity)

    low_db, high_db = {"faint": (-24, -10), "incoherent": (-14, 5)}.get(trouble, (-6, 30))
    noise_power = rms**2 * 10 ** (-rng.uniform(low_db, high_db) / 10)
    samples += np.sqrt(noise_power) * gaussian(rng, pulses, cells)
    stated = None if stated is None else stated[kept]
    history = PhaseHistory(samples[kept], f, t[kept], REFERENCE_M, angles_rad=stated)
    scene = Pass(
        trouble, history, ranges_m[kept], translation_m[kept], amplitudes, noise_power, methods
    )
    if trouble == "second target":
        scene.other = replace(
            scene, ranges_m=other_m, translation_m=own_m, amplitudes=gain * others
        )
    return scene


def ideal_power(scene, result):
    """The Taylor-weighted image of the target as it stood at mid-dwell, on the result's pixels."""
    image, t, f = result.image, result.motion.history.times_s, scene.history.frequencies_hz
    middle_s, seconds = (t[0] + t[-1]) / 2, np.ptp(t) / (3 if "stft" in str(result.steps) else 1)
    fit = np.polyfit(scene.history.times_s - middle_s, scene.ranges_m, 5)
    range_m = fit[-1] + np.interp(middle_s, scene.history.times_s, scene.translation_m)
    doppler_hz = -2 * f.mean() / C * fit[-2]

    def response(cells):
        taper, at = signal.windows.taylor(64, 5, 35), np.linspace(-30, 30, 2401)
        shape = np.cos(2 * np.pi * np.outer(at, np.arange(64) - 31.5) / 64) @ taper / taper.sum()
        return np.interp(cells, at, shape, left=0, right=0)

    # Three Doppler spans, so that a target wider than one is drawn whole.
    step_hz, rows = np.diff(image.doppler_hz[:2])[0], len(image.doppler_hz)
    rows_hz = step_hz * np.arange(-3 * rows // 2, 3 * rows // 2) + np.median(doppler_hz)
    across = response((rows_hz[:, None] - doppler_hz) * seconds)
    cells = (image.range_m - REFERENCE_M - range_m[:, None]) / scene.history.range_cell_m
    phases = np.exp(-4j * np.pi * f[len(f) // 2] / C * range_m)
    return abs((across * scene.amplitudes * phases) @ response(cells)) ** 2


def measure(scene, result):
    """The strong peaks' median loss, the share of them lost, the worst ghost, the range error.

    A shift in Doppler is free. Only what stands clear of the noise counts.
    """
    seen, ideal = abs(result.image.pixels).astype(float) ** 2, ideal_power(scene, result)
    if not ideal.any():
        return np.inf, 1.0, 0.0, np.inf
    match = signal.fftconvolve(np.pad(ideal, ((0, 0), (12, 12))), seen[::-1, ::-1], "valid")
    row, column = np.unravel_index(match.argmax(), match.shape)
    whole = np.zeros((len(ideal), ideal.shape[1] + 24))
    whole[row : row + len(seen), column : column + seen.shape[1]] = seen
    ideal = np.pad(ideal, ((0, 0), (12, 12)))

    stft = "stft" in str(result.steps)
    noise = 1.6 * scene.noise_power / result.motion.history.samples.size * (3 if stft else 1)
    strong = ideal >= min(max(ideal.max() / 20, 20 * noise), ideal.max())
    peaks = strong & (ideal == ndimage.maximum_filter(ideal, 3))
    losses_db = 10 * np.log10(ideal[peaks] / (ndimage.maximum_filter(whole, 3)[peaks] + 1e-30))
    empty = ndimage.maximum_filter(ideal, 9) < ideal.max() / 100
    ghost = max(whole[empty].max() - 16 * noise, 1e-30) / ideal.max()
    error_cells = (
        abs(column - 12) * np.diff(result.image.range_m[:2])[0] / scene.history.range_cell_m
    )
    return np.median(losses_db), np.mean(losses_db > 6), 10 * np.log10(ghost), error_cells


def grade(scene, result):
    """Whether the image is "good", "wrong", or "fair": between the two.

    Of two targets either may be the one in focus, and the other then counts as its ghost. An image
    from wrong angles is at best fair, since its scale is false.
    """
    grades = [_grade(*measure(target, result)) for target in (scene, scene.other) if target]
    best = min(grades, key=["good", "fair", "wrong"].index)
    return "fair" if best == "good" and scene.trouble == "wrong angles" else best


def _grade(loss_db, lost, ghost_db, error_cells):
    if loss_db > 3 or lost > 0.25 or ghost_db > -10 or error_cells > 2:
        return "wrong"
    good = loss_db < 1.5 and lost < 0.05 and ghost_db < -18 and error_cells < 1
    return "good" if good else "fair"
