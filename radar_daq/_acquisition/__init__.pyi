from ._bench import Bench as Bench, user_errors as user_errors
from ._capture import capture as capture
from ._check import Readiness as Readiness, check as check, check_bench as check_bench
from ._record import Acquisition as Acquisition, acquire as acquire, record as record
from ._simulation import pointed_at as pointed_at, simulated_bench as simulated_bench
from ._simulation import simulation_of as simulation_of
