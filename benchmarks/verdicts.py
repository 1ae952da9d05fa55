"""How often the verdict is right, on random passes from easy to hopeless.

`python -m benchmarks.verdicts FIRST COUNT` takes other seeds, and lists each wrong verdict.
"""

import sys
from collections import Counter
from collections.abc import Iterator

from scipy.stats import binomtest

from processing import AutoOptions, FocusResult, image_target
from tests.processing import troubled

from .harness import Row

SEEDS = range(70_000, 71_000)


def run(seeds: range = SEEDS, listed: bool = False) -> Iterator[Row]:
    counts: Counter[tuple[str | None, str]] = Counter()
    for seed in seeds:
        scene = troubled.random_pass(seed)
        result = image_target(scene.history, AutoOptions(**scene.methods))
        outcome = result.verdict, troubled.grade(scene, result)
        counts[outcome] += 1
        if listed and outcome in (("focused", "wrong"), ("doubtful", "good")):
            print(_miss(seed, scene, result), flush=True)
    focused = sum(count for (verdict, _), count in counts.items() if verdict == "focused")
    good, wrong = (sum(n for (_, g), n in counts.items() if g == it) for it in ("good", "wrong"))
    work = f"`focused`, but wrong: {len(seeds)} passes, {wrong} of whose images are wrong"
    yield _rate(work, counts["focused", "wrong"], focused, 0.01)
    yield _rate("Good, but `doubtful`", counts["doubtful", "good"], good, 0.1)


def _miss(seed: int, scene: troubled.Pass, result: FocusResult) -> str:
    loss_db, lost, ghost_db, error_cells = troubled.measure(scene, result)
    said = "focused, but wrong"
    if result.verdict == "doubtful":
        said = f"good, but doubtful ({result.verdict_reasons[0][:50]}...)"
    return (
        f"seed {seed}, trouble {scene.trouble}: {said}; loss {loss_db:.1f} dB, {lost:.0%} lost, "
        f"ghost {ghost_db:.0f} dB, range error {error_cells:.1f} cells"
    )


def _rate(work: str, count: int, total: int, limit: float) -> Row:
    low, high = binomtest(count, total).proportion_ci(method="wilson")
    measured = f"{count} of {total}: {count / total:.1%} (95 % interval {low:.1%} to {high:.1%})"
    return Row(work, measured, f"under {limit:.0%}", count < limit * total)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (SEEDS.start, len(SEEDS)))
    for row in run(range(first, first + count), listed=True):
        print(row.work, row.measured, sep=": ")
