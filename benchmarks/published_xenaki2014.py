"""The figures of Xenaki, Koutroumbas and Rontogiannis (2014) beside ours.

Run: python benchmarks/published_xenaki2014.py
"""

import pandas as pd

import fuzzydata as fd

MEASURES = ["rand", "generalized_rand", "success_rate"]
# data, method, sparsity, beta, first k, then the paper's last k and its three measures in percent
PUBLISHED = [
    ("iris", "apcm", None, 0.2, 2, "2 77.63 77.63 66.67"),
    ("iris", "apcm", None, 0.2, 5, "3 78.20 77.66 72.00"),
    ("iris", "apcm", None, 0.3, 5, "3 89.23 87.78 90.67"),
    ("iris", "apcm", None, 0.3, 10, "5 83.02 78.06 68.00"),
    ("iris", "sapcm", 0.1, 0.1, 2, "2 77.63 77.63 66.67"),
    ("iris", "sapcm", 0.1, 0.1, 5, "4 83.57 82.70 78.67"),
    ("iris", "sapcm", 0.1, 0.2, 5, "3 88.59 88.69 90.00"),
    ("iris", "sapcm", 0.1, 0.2, 10, "4 83.57 82.72 78.67"),
    ("iris", "seqsapcm", 0.15, None, None, "3 88.59 88.73 90.00"),
    ("wine", "apcm", None, 0.2, 2, "2 68.33 68.42 60.11"),
    ("wine", "apcm", None, 0.2, 5, "2 68.33 68.42 60.11"),
    ("wine", "apcm", None, 0.1, 5, "3 92.42 91.61 94.38"),
    ("wine", "apcm", None, 0.1, 8, "4 89.94 87.72 87.08"),
    ("wine", "sapcm", 0.01, 0.1, 2, "2 67.72 67.91 60.11"),
    ("wine", "sapcm", 0.01, 0.1, 5, "3 67.70 65.01 60.11"),
    ("wine", "sapcm", 0.01, 0.05, 5, "3 93.18 92.75 94.94"),
    ("wine", "sapcm", 0.01, 0.05, 8, "4 89.27 87.77 86.52"),
    ("wine", "seqsapcm", 0.08, None, None, "3 93.31 91.25 94.94"),
]
DRAWN = [
    (1, 0.28, 20, "3 93.51 90.03 95.27"),
    (1, "auto", 20, "-"),
    (2, 0.1, 5, "15 99.23 96.94 97.02"),
]


def measure(data: pd.DataFrame, **call: object) -> pd.Series:
    """The last k and the three measures, in percent, against the last column."""
    call = {name: value for name, value in call.items() if value is not None}
    fit = fd.cluster(f"{data.columns[-1]} ~ .", data, progress=False, **call)
    return pd.Series({"k": fit.k, **(100 * fit.validity()[MEASURES])})


def text(figures: pd.Series) -> str:
    """The figures as the paper prints them."""
    return f"{figures['k']:.0f} " + " ".join(f"{figures[name]:.2f}" for name in MEASURES)


def main() -> None:
    """Print Tables 3 and 4, then the synthetic experiments over several draws."""
    real = {"iris": fd.datasets.load_iris(), "wine": fd.datasets.load_wine()}
    rows = []
    for name, method, sparsity, beta, k, paper in PUBLISHED:
        ours = measure(real[name], method=method, sparsity=sparsity, beta=beta, k=k)
        rows.append((name, method, sparsity or "", beta or "", k or "", paper, text(ours)))
    columns = ["data", "method", "sparsity", "beta", "first k", "paper", "ours"]
    print("Last k, Rand, generalised Rand and success rate")
    print(pd.DataFrame(rows, columns=columns).to_string(index=False))
    for experiment, sparsity, draws, paper in DRAWN:
        samples = [fd.datasets.make_xenaki2014(experiment, seed=seed) for seed in range(draws)]
        fits = pd.DataFrame(
            measure(data.assign(known=classes), method="seqsapcm", sparsity=sparsity)
            for data, classes, _ in samples
        )
        right = fits[fits["k"] == len(samples[0].prototypes)]
        print(
            f"Experiment {experiment}, seqsapcm, sparsity={sparsity}: paper {paper}; the true k in "
            f"{len(right)} of {draws} draws, with medians {text(right.median())}"
        )


if __name__ == "__main__":
    main()
