"""The speed of fits with stresses: python -m benchmarks.stress_speed

R's survreg refits the same simulated samples, if Rscript and its survival package are installed.
"""

import shutil
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import core
from benchmarks.timing import best_seconds, command_cost
from core.conditions.relationships import KELVIN_PER_EV
from core.designs.replication import replicate

REPLICATES, IN_R = 10_000, 300
STRESSES = {"celsius": "arrhenius", "volts": "power"}
SURVREG = """
library(survival)
samples <- split(all <- read.csv(commandArgs(TRUE)[1]), all$sample)
refit <- function(d) survreg(Surv(time, failed) ~ x + log(volts), d)
seconds <- replicate(3, system.time(fits <<- lapply(samples, refit))[["user.self"]])
cat(min(seconds) / length(samples), coef(fits[[1]])[-1])
"""


def oven_test(rng: np.random.Generator, *, type_2: bool) -> pd.DataFrame:
    """64 units at eight levels, stopped at the fourth failure of each, or at 1,000 hours."""
    celsius, volts = np.repeat([170.0, 180.0], 32), np.tile(np.repeat([200, 250, 300, 350], 8), 2)
    x = KELVIN_PER_EV / (celsius + 273.15)
    lives = 1100 * np.exp(0.5 * (x - x.mean())) * (volts / 270) ** -1.6 * rng.weibull(2.8, 64)
    ends = np.repeat(np.sort(lives.reshape(8, 8))[:, 3], 8) if type_2 else 1000
    columns = {"time": np.minimum(lives, ends), "failed": 1 * (lives <= ends)}
    return pd.DataFrame(columns | {"celsius": celsius, "volts": volts, "x": x})


def against_survreg(folder: Path, name: str, *, type_2: bool) -> None:
    rng = np.random.default_rng(0)
    tests = [oven_test(rng, type_2=type_2).assign(sample=n) for n in range(IN_R)]
    first = tests[0]
    sample = core.Sample.from_times(
        first["time"], first["failed"], covariates=dict(first[list(STRESSES)])
    )
    fit = core.fit(sample, "weibull", stresses=STRESSES)
    design = core.infer_design(fit.sample)
    ours = best_seconds(lambda: replicate(fit, design, REPLICATES, rng)) / REPLICATES
    print(f"{name}: {1e6 * ours:.1f} µs to simulate and refit a replicate")
    if shutil.which("Rscript"):
        pd.concat(tests).to_csv(path := folder / "samples.csv", index=False)
        (script := folder / "survreg.R").write_text(SURVREG)
        theirs, *slopes = map(float, subprocess.check_output(["Rscript", script, path]).split())
        assert np.allclose(slopes, list(fit.parameters.values())[2:], rtol=1e-4)
        print(f"  survreg: {1e6 * theirs:,.0f} µs to refit one, {theirs / ours:.0f} times as long")


def write_fleet(path: Path, size: int = 1_000_000) -> None:
    rng = np.random.default_rng(0)
    celsius, ends = rng.uniform(20, 90, size), rng.uniform(0, 25_000, size)
    energy = 0.4 * KELVIN_PER_EV * (1 / (celsius + 273.15) - 1 / 328.15)
    lives = 20_000 * np.exp(energy) * rng.weibull(2, size)
    columns = {"time": (np.minimum(lives, ends) + 0.001).round(3), "failed": 1 * (lives < ends)}
    pd.DataFrame(columns | {"celsius": celsius.round(6)}).to_csv(path, index=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fleet.csv")
        with ProcessPoolExecutor(1) as pool:  # a command inherits the peak memory of its parent
            pool.submit(write_fleet, path).result()
        for model in ("weibull", "auto"):
            stress = "--stress", "celsius=arrhenius", "--use", "celsius=40"
            seconds, megabytes = command_cost(
                "fit", path, "--model", model, *stress, processor=True
            )
            print(
                f"A million rows, {model}: {seconds:.1f} processor s, {megabytes:.0f} MB",
                flush=True,
            )
        against_survreg(Path(folder), "Type I", type_2=False)
        against_survreg(Path(folder), "Type II", type_2=True)


if __name__ == "__main__":
    main()
