"""Scans of known seams, as files with the faults of real instruments, and what a result must say of them.

`python -m tests.made_scans COUNT SEED` tries many.
"""

import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy.spatial.transform import Rotation

import fatigue_fe
from tests.scans import MadeBead

LEVELS = ["B", "C", "D", None]
LIFE_MARGIN = 1.04  # a scan's life may be longer than its true shape's by this, which is 1.3 % of the stress


@dataclass(frozen=True)
class MadeScan:
    thickness: float
    beads: list[MadeBead]
    is_mirrored: bool  # so that the undercut is at the right toe
    points: np.ndarray  # (line, point, axis), with NaN for no reading
    is_square: bool  # whether it can be written as a matrix
    pitch: tuple[float, float]
    is_good: bool  # whether it has only the usual noise, dropouts and glints

    def true_level(self):
        """By the table of ISO 5817, as an index in LEVELS."""
        t = self.thickness

        def level(bead, slack=0.0):
            limits = [
                (abs(bead.step), 0.15, [min(0.1 * t, 3), min(0.15 * t, 4), min(0.25 * t, 5)]),
                (bead.height, 0.15, [1 + share * bead.width for share in (0.1, 0.15, 0.25)]),
                (bead.flanks.max(), 8, [30, 70, 90]),
                (bead.undercut, 0.15, [min(0.05 * t, 0.5), min(0.1 * t, 0.5), min(0.2 * t, 1)]),
            ]
            return max(sum(size + slack * near > limit for limit in row) for size, near, row in limits)

        return max(map(level, self.beads)), max(level(bead, 1) for bead in self.beads)

    def case(self):
        plate = {"thickness": self.thickness, "length": 25 * self.thickness}
        beads = {"cap": {"width": 20, "height": 1}, "root": {"width": self.thickness, "height": 0}}
        return {
            "joint": {"left": plate, "right": plate, "welded": "both-sides", **beads},
            "misalignment": {"angle": self.beads[0].angle},
            "load": {"support": "fixed", "max": 90, "min": 0},
        }

    def true_life(self):
        """That of the two sections with the largest offsets either way, typed in."""
        ends = {end(self.beads, key=lambda bead: bead.step) for end in (min, max)}
        return min(fatigue_fe.run(self.case(), set=one.keys() | {"imperfection": []}).life.cycles for one in ends)

    def written(self, path, draw):
        """Write the scan in one of several layouts, and give the options that it needs."""
        mark = draw.choice(["nan", "-99999.9999", "-32.768", "0"])
        if self.is_square and draw.random() < 0.5:
            rows = ([mark if np.isnan(z) else f"{z:.3f}" for z in line] for line in self.points[..., 2])
            path.write_text("".join(",".join(row) + "\n" for row in rows))
            return {"pitch": self.pitch}
        cloud = self.points.reshape(-1, 3)
        has_blank_line = (
            np.isnan(self.points[..., 2]).all(axis=1).any()
        )  # which would leave no trace if it were cut out
        cloud = cloud if mark == "nan" or has_blank_line else cloud[~np.isnan(cloud[:, 2])]
        if draw.random() < 0.2 and not has_blank_line and (self.is_square or not self.is_good):
            cloud = draw.permutation(cloud)
        np.savetxt(path, cloud[:, [[0, 1, 2], [1, 0, 2], [0, 2, 1]][draw.integers(3)]], "%.3f")
        return {}


def made_scan(seed):
    """A seam of a few sections, one of them worse. It is shifted, turned, tilted, thinned, shadowed and spattered."""
    draw = np.random.default_rng(seed)
    t, count = draw.uniform(8, 24), int(draw.choice([1, 3, 4, 6]))
    width = t * draw.uniform(1, 1.3) + 4
    usual = MadeBead(width, width * draw.uniform(0.05, 0.11), draw.uniform(-0.3, 0.3), draw.choice([0, 0, 0.35]))
    usual = replace(usual, step=t * draw.uniform(-0.07, 0.07), angle=draw.uniform(-0.6, 0.6))
    flaws = [{}, {"step": t * draw.uniform(-0.28, 0.28)}, {"undercut": draw.uniform(0.2, 1)}]
    flaws += [{"height": width * draw.uniform(0.11, 0.2)}, {"step": 0.15 * t, "undercut": draw.uniform(0.2, 1)}]
    beads, worst = [usual] * count, draw.integers(count)
    beads[worst] = replace(usual, **flaws[draw.integers(len(flaws))])
    is_good, is_mirrored = draw.random() < 0.4, draw.random() < 0.5
    pitch = (
        float(draw.choice([0.05, 0.1, 0.15] if is_good else [0.1, 0.2, 0.3, 0.45, 0.7])),
        float(draw.choice([1, 2, 5])),
    )
    askew = np.radians(draw.uniform(-35, 35)) * (count > 1 and draw.random() < 0.3)
    reach = (width / 2 + draw.uniform(12 if is_good else 4, 30)) / np.cos(askew) + count * pitch[1] * abs(
        np.tan(askew)
    ) / 2
    x, y = np.meshgrid(np.arange(-reach, reach, pitch[0]), pitch[1] * (np.arange(count) - (count - 1) / 2))
    across = (x * np.cos(askew) + y * np.sin(askew)) * (-1 if is_mirrored else 1)
    z = np.array([bead.face(line) for bead, line in zip(beads, across, strict=True)])
    z += draw.normal(0, draw.uniform(0.005, 0.02 if is_good else 0.04), z.shape)
    z[:, 5 :: draw.integers(60, 200)] += draw.choice([0, 1.5, -1.5]) if pitch[0] < 0.2 or not is_good else 0
    z[:, 7 :: draw.integers(23, 90)] = np.nan
    if not is_good:
        _spoil(z, across, worst, width, draw)
    tilts = draw.uniform(-10, 10, 3) * (draw.random(3) < 0.4) * [count > 1, 1, 3]
    is_square = not tilts.any() and count > 1
    turned = Rotation.from_euler("xyz", tilts, degrees=True).apply(np.stack([x, y, z], axis=-1).reshape(-1, 3))
    shift = draw.choice([0, 1, 1]) * draw.uniform(-1, 1, 3) * draw.choice([50, 120_000 * (not is_square)])
    return MadeScan(t, beads, is_mirrored, (turned + shift).reshape(count, -1, 3), is_square, pitch, is_good)


def _spoil(z, across, worst, width, draw):
    """Hide a part of the worst section, or put a ball of spatter on it."""
    line, toe = across[worst], width / 2 * draw.choice([-1, -1, 1])
    if draw.random() < 0.4:
        z[worst, np.abs(line - toe + draw.uniform(-0.5, 1.2)) < draw.uniform(0.3, 1.5)] = np.nan
    if draw.random() < 0.4:
        radius, centre = draw.uniform(0.3, 1.4), toe + np.sign(toe) * draw.uniform(0, 9)
        ball = np.sqrt(np.maximum(radius**2 - (line - centre) ** 2, 0))
        z[worst] = np.where(
            ball > 0,
            np.interp(np.sign(toe) * 1.2 * width, *_rising(line, z[worst])) + ball + radius * draw.random(),
            z[worst],
        )
    if draw.random() < 0.15:
        z[worst, np.sign(toe) * (line - toe) > draw.uniform(-5, 6)] = np.nan
    if draw.random() < 0.1:
        z[worst] = np.nan


def _rising(x, z):
    order = np.argsort(x)[~np.isnan(z[np.argsort(x)])]
    return x[order], z[order]


def faults_of(seed):
    """Inspect one made scan. Give what became of it, and each way in which its result is wrong."""
    scan, faults = made_scan(seed), []
    with tempfile.TemporaryDirectory() as folder:
        options = scan.written(path := Path(folder, "scan.txt"), np.random.default_rng(seed))
        try:
            result = fatigue_fe.inspect(scan.case(), scan=path, **options)
        except fatigue_fe.InputError as error:
            return "refused", [f"a good scan is refused: {error}"] * scan.is_good
    (true, near), level = scan.true_level(), LEVELS.index(result.level)
    if level < true and not result.findings:
        faults.append(f"level {result.level} for {LEVELS[true]}")
    if result.judged.cycles > LIFE_MARGIN * scan.true_life() and not result.findings:
        faults.append(f"{result.judged.cycles:.4g} cycles for {scan.true_life():.4g}")
    # The hint that straightening would earn a credit is about the joint, and is given without a scan too.
    alarms = [one for one in result.warnings if not one.startswith("Straightening would lower")]
    if scan.is_good and true == near and (level != true or (true == 0 and alarms)):
        faults.append(f"a good scan of level {LEVELS[true]} gets {result.level}: {result.warnings}")
    if level < true:
        return "too good a level, with a finding", faults
    return "its own level" if level == true else "no level" if result.level is None else "a lower level", faults


if __name__ == "__main__":
    count, first = map(int, sys.argv[1:])
    outcomes, wrong = Counter(), 0
    with ProcessPoolExecutor() as pool:
        for seed, (outcome, faults) in enumerate(pool.map(faults_of, range(first, first + count)), first):
            outcomes[outcome] += 1
            wrong += bool(faults)
            for fault in faults:
                print(f"seed {seed}: {fault}", flush=True)
    print(f"{wrong} of {count} made scans have a wrong result. They got: {dict(outcomes)}")
    sys.exit(wrong > 0)
