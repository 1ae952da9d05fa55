from ._bench import Bench as Bench, user_errors as user_errors
from ._calls import Stopped as Stopped, soon_after as soon_after
from ._capture import look as look
from ._check import Readiness as Readiness, check as check, check_bench as check_bench
from ._fetch import fetch as fetch, fetch_on_bench as fetch_on_bench
from ._lock import BenchInUse as BenchInUse
from ._record import acquire as acquire, record as record
from ._recorder import Acquisition as Acquisition
from ._simulation import pointed_at as pointed_at, simulated_bench as simulated_bench
from ._simulation import simulation_of as simulation_of
from ._transmitter import GeneratorChanged as GeneratorChanged
