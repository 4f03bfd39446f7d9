"""How tables with a known truth are read: python -m benchmarks.misreads [TABLES [SEED]]"""

import sys

import pandas as pd

from tests.core.reading.exports import LANGUAGES, export_for
from tests.core.reading.scoring import outcome


def main(tables: int = 800, first_seed: int = 100_000) -> None:
    exports = (export_for(seed) for seed in range(first_seed, first_seed + tables))
    frame = pd.DataFrame(
        (each.layout, LANGUAGES[each.language], outcome(each, source)) for each, source in exports
    ).set_axis(["layout", "language", "outcome"], axis=1)
    for by in ("layout", "language"):
        print(pd.crosstab(frame[by], frame["outcome"], margins=True), end="\n\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
