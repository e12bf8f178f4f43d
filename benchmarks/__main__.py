"""Run the benchmarks: prints a Markdown table, and draws time against n."""

import argparse
from pathlib import Path

from lp_skirental import Instance, solve

from . import any_lp, baselines, commits, exploring, games, lean, online, plans, scaling, targets


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("build/scaling.png"))
    parser.add_argument("--largest", action="store_true", help="also n = 10^8: 2 minutes and 8 GB")
    parser.add_argument("only", nargs="*", help="the measurements to run, such as reading")
    args = parser.parse_args()

    # Warm up: load every library, and compile the kernel for one tail and for several.
    for tails in ([targets.TAIL], [targets.TAIL] * 2):
        solve(Instance(10, tails), compiled=True, exact=True)
    baselines.dense_cvxpy(10, *targets.TAIL)
    solve(Instance(10), method="highs")

    print("| what | ours | the other | result | target |\n|---|---|---|---|---|")
    for measure in (
        *targets.EVERY_RUN,
        *commits.EVERY_RUN,
        *any_lp.EVERY_RUN,
        *games.EVERY_RUN,
        *online.EVERY_RUN,
        *plans.EVERY_RUN,
        *exploring.EVERY_RUN,
        *lean.EVERY_RUN,
        *([targets.largest_n] if args.largest else []),
        *(any_lp.ON_REQUEST if args.only else ()),
    ):
        if args.only and measure.__name__ not in args.only:
            continue
        for *cells, target, met in measure():
            verdict = {None: "", True: ", met", False: ", **missed**"}[met]
            print("|", " | ".join(map(str, [*cells, target + verdict])), "|", flush=True)
    if args.only:
        return
    args.plot.parent.mkdir(parents=True, exist_ok=True)
    scaling.draw(args.plot)
    print(f"\nWrote {args.plot}.")


if __name__ == "__main__":
    main()
