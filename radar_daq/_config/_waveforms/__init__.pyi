from ._design import Clock as Clock, Design as Design, SPEED_OF_LIGHT_M_S as SPEED_OF_LIGHT_M_S
from ._design import Window as Window
from ._kinds import AnyWaveform as AnyWaveform
from ._model import Domain as Domain, Waveform as Waveform
