"""Run every benchmark, or those named, and print a table in Markdown. A miss makes it fail."""

import importlib
import os
import platform
import sys

NAMES = ("translation", "formation", "coverage", "verdicts", "troubles", "pipeline")
NAMES += ("transfer", "reprocess", "kills", "soak")


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    missed = 0
    for name in names or NAMES:
        for row in importlib.import_module(f"benchmarks.{name}").run():
            missed += not row.met
            print(f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |")
            sys.stdout.flush()
    sys.exit(f"\n{missed} missed." if missed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
