"""Is each tuned number accounted for? Halve and double it, and see whether a test notices.

    python -m benchmarks.thresholds                     count the numbers, by module
    python -m benchmarks.thresholds MODULE[:LINE] ...   try those of these source files

A number is any literal but 0, 0.5, 1 and 2, the mathematics of a formula included. It must be
noticed by the tests of its own module, which keeps the trial quick and shows where to look. A
number written as 2**n is halved and doubled as a whole.
"""

import ast
import os
import signal
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Calibration and the front ends do what they are told; `auto` rests on all the rest.
SOURCES = [
    path.relative_to(ROOT)
    for path in sorted(ROOT.glob("processing/**/*.py"))
    if path.parent.name not in ("calibration", "frontend")
]
LIMIT_S = 120  # a change that makes the tests take longer than this has been noticed


def numbers(tree: ast.AST) -> Iterator[ast.Constant]:
    for node in ast.walk(tree):
        numeric = isinstance(node, ast.Constant) and type(node.value) in (int, float)
        if numeric and node.value not in (0, 0.5, 1, 2):
            yield node


def halved_and_doubled(tree: ast.AST, node: ast.Constant) -> tuple[float, float]:
    for power in ast.walk(tree):
        is_power = isinstance(power, ast.BinOp) and isinstance(power.op, ast.Pow)
        if is_power and power.right is node and ast.unparse(power.left) == "2":
            return node.value - 1, node.value + 1
    return node.value // 2 if isinstance(node.value, int) else node.value / 2, node.value * 2


def tests_of(source: Path) -> Path:
    *folders, name = (part.lstrip("_") for part in source.parts)
    return Path("tests", *folders, f"test_{name}")


def passes(source: Path, changed: ast.Module) -> bool:
    """Run the module's tests in a child process, which imports `changed` in its place."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    usual = SourceFileLoader.get_code

    def get_code(self: SourceFileLoader, name: str) -> object:
        ours = Path(self.path) == ROOT / source
        return compile(changed, self.path, "exec") if ours else usual(self, name)

    SourceFileLoader.get_code = get_code
    signal.alarm(LIMIT_S)
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    os._exit(
        pytest.main(
            ["-x", "--tb=no", "--assert=plain", "-p", "no:cacheprovider", str(tests_of(source))]
        )
    )


def unnoticed(source: Path, line: int | None) -> int:
    """Print each number's outcome, and count those whose halving and doubling both go unnoticed."""
    tree, count = ast.parse(source.read_text("utf-8")), 0
    if not passes(source, tree):
        sys.exit(f"{tests_of(source)} is missing, or fails as it is.")
    for node in sorted(numbers(tree), key=lambda node: (node.lineno, node.col_offset)):
        if line in (None, node.lineno):
            value, noticed = node.value, []
            for word, other in zip(
                ("halved", "doubled"), halved_and_doubled(tree, node), strict=True
            ):
                node.value = other
                if not passes(source, tree):
                    noticed.append(word)
            node.value, count = value, count + (not noticed)
            outcome = f"noticed when {' and when '.join(noticed)}" if noticed else "UNNOTICED"
            print(f"{source}:{node.lineno}  {value:g}  {outcome}", flush=True)
    return count


if __name__ == "__main__":
    os.chdir(ROOT)
    if not sys.argv[1:]:
        counts = {path: len(list(numbers(ast.parse(path.read_text("utf-8"))))) for path in SOURCES}
        print(*(f"{count:4} {path}" for path, count in counts.items() if count), sep="\n")
        print(f"{sum(counts.values()):4} in all")
        sys.exit()
    # Loaded once here, the libraries are ready in every child. Plug-ins would only slow those.
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for library in ("finufft", "hypothesis", "scipy.signal", "scipy.io", "scipy.interpolate"):
        __import__(library)
    places = [argument.partition(":") for argument in sys.argv[1:]]
    sys.exit(bool(sum(unnoticed(Path(name), int(at) if at else None) for name, _, at in places)))
