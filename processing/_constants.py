"""The numbers that several layers share. It imports no library, so that it loads at once."""

import math

SPEED_OF_LIGHT_M_S = 299_792_458.0

# The chance that noise alone passes a detection threshold anywhere in the cells tested.
FALSE_ALARM_RATE = 0.01
# A value this many standard deviations from a fit contradicts it.
OUTLIER_SIGMAS = 3
# Power this far below a peak may be that peak's sidelobe, so it does not count as an echo.
SIDELOBE_LEVEL = 1e-4

# An RMS phase error of s radians lowers a peak by s**2 nats. Gains in focus are judged by these.
NEGLIGIBLE_PHASE_RAD = 0.12  # 0.06 dB
NEGLIGIBLE_NATS = NEGLIGIBLE_PHASE_RAD**2
CLEAR_NATS = (math.pi / 8) ** 2  # 0.7 dB; pi / 8 is the most that the far-field criterion allows
DECISIVE_NATS = 1.0  # one radian
# The optimiser's tolerance for a result that is refined further, and for a final one. A search
# that stops has a few times its tolerance left to gain.
COARSE_NATS, FINE_NATS = NEGLIGIBLE_NATS / 4, NEGLIGIBLE_NATS**2

# With fewer pulses, no search for a motion is made: nearly any motion would fit them.
MIN_PULSES = 16
# A block of so many pulses gives a usable image, yet a target barely moves within it.
SHORT_CPI_PULSES = 64
# A polynomial gets at most one coefficient for so many points, or it would follow their noise.
POINTS_PER_COEFFICIENT = 4
MAX_ORDER = 10  # of a polynomial path

# A search works on about so many samples, and on at least so many range cells.
SEARCH_SAMPLES, SEARCH_CELLS = 2**16, 32
# Pixels to a cell in a trial image. With fewer, its sharpness depends on where the peaks fall.
TRIAL_OVERSAMPLE = 1.5
# Samples to a cell of a profile that is matched to others. A coarser envelope is aliased.
PROFILE_OVERSAMPLE = 4
# A cut about a target is this share wider than it, plus so many cells on each side.
MARGIN, GUARD_CELLS = 0.15, 8
