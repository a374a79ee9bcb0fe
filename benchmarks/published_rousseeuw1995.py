"""Tables 1 and 2 of Rousseeuw, Trauwaert and Kaufman (1995), as fuzzydata finds them.

Run with ``python benchmarks/published_rousseeuw1995.py``.
"""

from collections import Counter

import fuzzydata as fd


def outcome(data_seed: int, c: float, start_seed: int) -> str:
    """What the minimum volume method finds from one random start."""
    data, classes, _ = fd.datasets.make_rousseeuw1995(seed=data_seed)
    method = fd.clustering.Contrast(criterion="volume", contrast=c)
    try:
        fit = fd.cluster("~ .", data, 2, method, init="random", starts=1, seed=start_seed)
    except fd.FuzzyDataError:
        return "collapsed"
    small = fit.labels.value_counts().min()
    return "true" if (fit.labels == classes).all() else f"{small}/{len(data) - small}"


def main() -> None:
    """Print both tables."""
    print("Table 1: the two bridges, and the least top membership of the other objects")
    for c in (0, 0.3, 0.4):
        fit = fd.cluster("~ .", fd.datasets.load_rousseeuw1995(), 3, "contrast", contrast=c)
        u = fit.memberships[[2, 3, 1]]  # the paper's order
        bridges, rest = u.loc[[6, 13]].round(3).to_numpy().tolist(), u.drop([6, 13]).max(axis=1)
        print(f"  c={c}: {bridges}, {rest.min():.3f}, loss {fit.objective:.5f}")
    print("Table 2: 100 random starts on the draw of seed 23; one start on each of 30 draws")
    for c in (0, 1 / 3, 0.5, 2 / 3, 0.8, 0.95):
        found = Counter(outcome(23, c, seed) for seed in range(100))
        draws = sum(outcome(seed, c, 0) == "true" for seed in range(30))
        print(f"  c={c:.2f}: true {found['true']}, commonest {found.most_common(2)}; {draws} of 30")


if __name__ == "__main__":
    main()
