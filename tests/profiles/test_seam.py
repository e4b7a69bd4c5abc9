"""Scans with the faults of real instruments, measured without a solve."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fatigue_fe import InputError
from fatigue_fe.profiles.bead import GROOVED, TOE_COVERED, TOE_UNSEEN
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.profiles.seam import measure_seam
from fatigue_fe.profiles.section import CURLED, measure_bead
from tests.made_scans import made_scan
from tests.scans import MadeBead

X = np.arange(-30, 30, 0.1)
BEAD = MadeBead(step=0.6)


def noisy(heights):
    return heights + np.random.default_rng(0).normal(0, 0.015, np.shape(heights))


def cloud(ys, bead=BEAD, askew=0):
    x, y = (one.ravel() for one in np.meshgrid(X, ys))
    return np.c_[x, y, noisy(bead.face(x * np.cos(np.radians(askew)) + y * np.sin(np.radians(askew))))]


def measured(tmp_path, points, **options):
    np.savetxt(tmp_path / "scan", points, "%.4f")
    return measure_seam(tmp_path / "scan", ScanOptions(**options), 12)


def assert_true_to_shape(seam):
    found = np.array([[one.step, one.height, one.width / 10] for one in seam.beads])
    assert found == pytest.approx(np.tile([0.6, 2, 1.8], (len(found), 1)), abs=0.06)


@pytest.mark.parametrize(("askew", "angles"), [(35, (0, 0, 0)), (0, (8, -15, 25)), (-20, (-10, 5, 10))])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_the_frame_is_found_from_the_points(tmp_path, askew, angles, is_shuffled):
    points = Rotation.from_euler("xyz", angles, degrees=True).apply(cloud(np.arange(-12, 13, 3), askew=askew))
    seam = measured(tmp_path, np.random.default_rng(0).permutation(points) if is_shuffled else points)
    assert (len(seam.beads), seam.skips, seam.scan.findings) == (9, [], [])
    assert_true_to_shape(seam)


def test_a_cloud_with_no_lines_is_cut_square_to_its_seam(tmp_path):
    x, y = np.random.default_rng(1).uniform(-25, 25, (2, 40_000))
    seam = measured(tmp_path, np.c_[x, y, noisy(BEAD.face(x * np.cos(0.3) + y * np.sin(0.3)))])
    assert (seam.scan.frame.turned, seam.skips) == (pytest.approx(np.degrees(0.3), abs=0.2), [])
    assert seam.beads[len(seam.beads) // 2].step == pytest.approx(0.6, abs=0.03)


def test_lines_that_run_along_the_seam_are_cut_across(tmp_path):
    points = cloud(np.arange(0, 4.5, 0.1))
    assert_true_to_shape(measured(tmp_path, points[np.lexsort([points[:, 1], points[:, 0]])][:, [1, 0, 2]]))


def test_a_sensor_that_jumps_between_lines_is_no_tilt(tmp_path):
    points = cloud([0, 1, 2])
    points[points[:, 1] == 2, 2] += 1
    assert_true_to_shape(measured(tmp_path, points))


def test_distances_are_turned_into_heights(tmp_path):
    assert_true_to_shape(measured(tmp_path, cloud([0, 2, 4]) * [1, 1, -1] + [0, 0, 80], z_is="distance"))


def test_a_gap_along_the_seam_and_an_empty_line_are_skipped_sections(tmp_path):
    points = cloud([0, 1, 2, 3, 11, 12])
    points[points[:, 1] == 12, 2] = -99999.9999
    assert [(one.position, one.count) for one in measured(tmp_path, points).skips] == [(4, 7), (12, 1)]


@pytest.mark.parametrize("blank", [np.nan, 0])
def test_a_toe_in_the_shadow_is_not_graded(tmp_path, blank):
    points = cloud([0, 2, 4], MadeBead(undercut=0.9))
    points[(points[:, 1] == 2) & (np.abs(points[:, 0] + 10) < 1.1), 2] = blank
    assert [one.unseen for one in measured(tmp_path, points).beads] == ["", TOE_UNSEEN, ""]


@pytest.mark.parametrize(("depths", "undercut"), [([0.8], 0), ([0.7, 0.8], 0.8), ([0.3, 0.8, 0.3], 0.8)])
def test_a_lone_low_reading_is_a_glint_and_two_are_a_groove(depths, undercut):
    heights = noisy(BEAD.face(X))
    heights[209 - len(depths) : 209] -= depths
    assert measure_bead(X + 1j * heights).undercuts == pytest.approx((undercut, 0), abs=0.06)


@pytest.mark.parametrize(("away", "unseen"), [(6, ""), (18, ""), (2, TOE_COVERED), (0.8, TOE_COVERED)])
def test_a_ball_of_spatter_is_not_the_weld(away, unseen):
    ball = 2 * np.sqrt(np.maximum(1.2**2 - (X - 9 - away) ** 2, 0))
    found = measure_bead(X + 1j * noisy(BEAD.face(X) + ball))
    assert found.unseen == unseen
    assert unseen or (found.width, found.step) == pytest.approx((18, 0.6), rel=0.03)


@pytest.mark.parametrize("step", [2.2, 2.7, 3.2, 5, -4])
def test_a_step_that_stands_above_its_cap_is_measured(step):
    found = measure_bead(X + 1j * noisy(MadeBead(height=1, step=step).face(X)))
    assert (found.step, found.unseen) == (pytest.approx(step, abs=0.04), "")
    # Where a flank is level with its plate, nothing shows the toe. The surface that is solved is the true one even so.
    chord = found.toes[1] - found.toes[0]
    solved = found.origin + found.tilt * (found.toes[0] + found.profile * chord / abs(chord))
    assert solved.imag == pytest.approx(MadeBead(height=1, step=step).face(solved.real), abs=0.05)


def test_a_valley_between_two_runs_is_no_toe():
    found = measure_bead(X + 1j * noisy(MadeBead(width=24, dip=0.75, step=1.5).face(X)))
    assert (found.width, found.step) == pytest.approx((24, 1.5), rel=0.03)


def test_a_larger_feature_in_one_section_is_not_taken_for_the_weld(tmp_path):
    points = cloud([0, 2, 4, 6])
    points[(points[:, 1] == 2) & (points[:, 0] > 23), 2] += 8  # a clamp
    seam = measured(tmp_path, points)
    assert len(seam.beads) == 4
    assert_true_to_shape(seam)


def test_the_standard_errors_are_those_of_many_such_scans():
    x, draw = X[np.abs(X) < 16], np.random.default_rng(0)
    found = [measure_bead(x + 1j * (BEAD.face(x) + draw.normal(0, 0.05, len(x)))) for _ in range(100)]
    for name in ("step", "angle"):
        stated = np.mean([getattr(one.errors, name) for one in found])
        assert 0.75 * stated < np.std([getattr(one, name) for one in found]) < 1.15 * stated


def groove(centre, width, depth, x=X):
    return -depth * np.maximum(1 - (2 * (x - centre) / width) ** 2, 0)


@pytest.mark.parametrize(
    "low", [groove(13, 1.5, 0.9), -0.9 * np.interp(X, [9, 9.6, 16], [0, 1, 0])], ids=["apart", "wide"]
)
def test_a_groove_near_the_toe_is_an_undercut_whatever_its_shape(low):
    assert measure_bead(X + 1j * noisy(BEAD.face(X) + low)).undercuts == pytest.approx((0, 0.9), abs=0.06)


def test_a_pit_in_the_cap_is_not_graded():
    assert "pit" in measure_bead(X + 1j * noisy(BEAD.face(X) + groove(0, 2, 1.5))).unseen


def test_a_wide_scan_of_bowed_plates_is_measured_near_its_weld():
    x = np.arange(-80, 80, 0.1)
    found = measure_bead(x + 1j * noisy(BEAD.face(x) - x**2 / 6000))
    assert (found.step, found.width) == pytest.approx((0.6, 18), rel=0.04)


@pytest.mark.parametrize("mark", ["nan", ""])
def test_empty_rows_at_the_start_of_a_matrix_are_missing_sections(tmp_path, mark):
    rows = [[mark] * len(X)] * 2 + [[f"{z:.3f}" for z in noisy(BEAD.face(X)) + 20]] * 3
    (tmp_path / "scan").write_text("".join(",".join(row) + "\n" for row in rows))
    seam = measure_seam(tmp_path / "scan", ScanOptions((0.1, 1)), 12)
    assert ([one.position for one in seam.skips], [one.position for one in seam.traces]) == ([0, 1], [2, 3, 4])


@pytest.mark.parametrize("header", ["x,distance", "x,y,Depth (mm)"])
def test_heights_that_are_headed_as_distances_need_their_sign(tmp_path, header):
    points = cloud([0, 1, 2]) if "y" in header else cloud([0])[:, ::2]
    np.savetxt(tmp_path / "scan.csv", points, "%.4f", ",", header=header, comments="")
    with pytest.raises(InputError, match="--z-is distance"):
        measure_seam(tmp_path / "scan.csv", ScanOptions(), 12)
    assert measure_seam(tmp_path / "scan.csv", ScanOptions(z_is="distance"), 12).beads[0].sagging > 1.9


@pytest.mark.parametrize("depth", [2, 11, 25])
def test_a_narrow_hole_counts_however_deep_it_is(tmp_path, depth):
    points = cloud([0, 1, 2])
    points[(points[:, 1] == 1) & (np.abs(points[:, 0] - 2) < 0.25), 2] -= depth
    seam = measured(tmp_path, points + 50)
    assert [one.position for one in seam.skips] == [51] or seam.beads[1].unseen


@pytest.mark.parametrize("noise", [0.002, 0.004, 0.008])
def test_a_quiet_plate_that_rounds_to_zero_is_seen(tmp_path, noise):
    heights = MadeBead().face(X) + np.random.default_rng(0).normal(0, noise, len(X))
    seam = measured(tmp_path, np.c_[X, heights.round(2)])
    assert (seam.scan.no_reading, seam.beads[0].unseen) == (0, "")


@pytest.mark.parametrize(
    ("depth", "gap", "is_seen"), [(0.8, (11.3, 12.5), False), (0, (11.3, 13.3), False), (0, (17, 20), True)]
)
def test_a_gap_in_the_plate_counts_where_it_could_hide_an_undercut(depth, gap, is_seen):
    points = X + 1j * noisy(MadeBead().face(X) - np.interp(X, [9, 12, 12.5], [0, depth, 0]))
    assert (measure_bead(points[(gap[0] > X) | (gap[1] < X)]).unseen == "") == is_seen


@pytest.mark.parametrize("pitch", [0.03, 0.1, 0.25])
def test_a_wall_at_the_toe_is_not_filtered_into_a_flank_of_level_c(pitch):
    x = np.arange(-30, 30, pitch)
    heights = MadeBead(height=1.3).face(x) + 0.9 * (np.abs(x) < 8.99)
    assert min(measure_bead(x + 1j * noisy(heights)).flanks) > 70


@pytest.mark.parametrize(("degrees", "kept"), [(8, 9), (32, 3)])
def test_sections_far_round_a_pipe_are_skipped_and_not_read_too_shallow(tmp_path, degrees, kept):
    x, angle, z = cloud(np.radians(np.linspace(-degrees, degrees, 9))).T
    seam = measured(tmp_path, np.c_[x, (100 + z) * np.sin(angle), (100 + z) * np.cos(angle)])
    assert (len(seam.beads), len(seam.skips)) == (kept, 9 - kept)
    assert_true_to_shape(seam)


@pytest.mark.parametrize("is_held", [True, False])
def test_a_shadow_that_the_sensor_filled_in_is_not_seen_plate(tmp_path, is_held):
    heights, gap = noisy(MadeBead().face(X)) + 20, np.flatnonzero((X > 9.05) & (X < 11))
    before, after = heights[gap[0] - 1], heights[gap[-1] + 1]
    heights[gap] = before if is_held else np.linspace(before, after, len(gap) + 2)[1:-1]
    assert measured(tmp_path, np.c_[X, heights]).beads[0].unseen == TOE_UNSEEN


def test_the_axis_of_height_is_found_in_three_lines_of_which_one_has_a_large_offset(tmp_path):
    made = made_scan(20332)
    made.written(tmp_path / "scan", np.random.default_rng(20332))
    beads = measure_seam(tmp_path / "scan", ScanOptions(), 16).beads
    assert sorted(one.step for one in beads) == pytest.approx(sorted(one.step for one in made.beads), abs=0.05)


@pytest.mark.parametrize("degrees", [0.03, 0.1, 0.5])
def test_a_slight_tilt_does_not_split_a_line_by_its_last_digit(tmp_path, degrees):
    points = Rotation.from_euler("x", degrees, degrees=True).apply(cloud([0, 5, 10, 15]))
    seam = measured(tmp_path, points.round(3))
    assert (len(seam.beads), seam.skips) == (4, [])
    assert_true_to_shape(seam)


def arc_over_a_step(x, width, height, step):
    along = np.clip(x / width + 0.5, 0, 1)
    return step * along + 4 * height * along * (1 - along)


def round_groove(x, middle, width, depth):
    return -depth * np.clip(1 - (2 * (x - middle) / width) ** 2, 0, None)


@pytest.mark.parametrize("step", [-2.3, -1.5, -0.8, 1.5])
@pytest.mark.parametrize("height", [0, 0.15, 0.3, 0.6])
@pytest.mark.parametrize("across", [1.4, 3])
def test_an_undercut_beside_a_low_cap_is_found_at_either_plate_of_a_step(step, height, across):
    heights = arc_over_a_step(X, 20, height, step) + round_groove(X, -10 - across / 2, across, 0.7)
    assert max(measure_bead(X + 1j * noisy(heights)).undercuts) == pytest.approx(0.7, abs=0.08)


@pytest.mark.parametrize("step", [-1.9, 0, 1.1, 1.9])
def test_a_cap_that_sags_beside_a_step_is_measured_from_the_chord(step):
    found = measure_bead(X + 1j * noisy(arc_over_a_step(X, 20, -0.9, step)))
    assert found.sagging == pytest.approx(0.9, abs=0.1)


@pytest.mark.parametrize(("radius", "reach"), [(2000, 150), (1200, 100), (750, 60), (-1150, 150)])
def test_a_stretch_of_bowed_plate_is_no_flank(radius, reach):
    x = np.arange(-reach, reach, 0.1)
    found = measure_bead(x + 1j * noisy(arc_over_a_step(x, 18, 3, 0) + np.maximum(abs(x) - 9, 0) ** 2 / 2 / radius))
    assert (found.width, max(found.flanks)) == pytest.approx((18, np.degrees(np.arctan(4 * 3 / 18))), rel=0.08)


@pytest.mark.parametrize("wobble", [0, 0.3])
def test_a_scan_that_is_tilted_steeply_along_its_seam_keeps_its_heights(tmp_path, wobble):
    points = cloud(np.arange(6) * 2.0)
    points[:, 2] += np.repeat(wobble * np.array([1, -1, 0, 1, -1, 0]), len(X))
    assert_true_to_shape(measured(tmp_path, Rotation.from_euler("x", 35, degrees=True).apply(points)))


@pytest.mark.parametrize(
    ("width", "height", "step"), [(20, 0.7, -1.5), (16, 0.75, -1.5), (25, 0.7, -1.5), (20, 0.6, -1)]
)
def test_an_undercut_is_found_before_a_cap_that_barely_clears_its_plate(width, height, step):
    x, draw = np.arange(-35, 35, 0.05), np.random.default_rng(1)
    face = arc_over_a_step(x, width, height, step) + round_groove(x, -width / 2 - 0.75, 1.5, 0.7)
    found = [measure_bead(x + 1j * draw.normal(face, 0.015)).undercuts[0] for _ in range(20)]
    assert found == pytest.approx([0.7] * 20, abs=0.08)


def test_noise_does_not_hide_a_groove_beside_the_toe():
    x, draw = np.arange(-30, 30, 0.05), np.random.default_rng(1)
    face = arc_over_a_step(x, 12, 0.8, 0) + round_groove(x, -10.25, 1.5, 0.36)
    found = [measure_bead(x + 1j * draw.normal(face, 0.05)).undercuts for _ in range(20)]
    assert all(left > 0.3 and right < 0.2 for left, right in found)


@pytest.mark.parametrize(("width", "height", "step", "reach"), [(49, 0.58, -1.24, 57), (43.4, 0.31, 0.61, 49)])
def test_the_top_of_a_wide_flat_cap_is_not_graded_as_plate(width, height, step, reach):
    x = np.arange(-reach, reach, 0.1)
    cap = height * np.sin(np.pi / 2 * np.clip((width / 2 - abs(x)) / 4, 0, 1))
    found = measure_bead(x + 1j * noisy(cap + step * np.clip(x / width + 0.5, 0, 1)))
    assert found.unseen or found.step == pytest.approx(step, abs=0.05)


@pytest.mark.parametrize("radius", [np.inf, 2000, -3000])
def test_a_low_cap_that_runs_flat_into_the_higher_plate_is_graded(radius):
    found = measure_bead(X + 1j * noisy(arc_over_a_step(X, 20, 0.6, 1.5) + X**2 / 2 / radius))
    assert (found.unseen, min(found.flanks) < 6, found.step) == ("", True, pytest.approx(1.5, abs=0.05))


@pytest.mark.parametrize(("rise", "reach"), [(0.3, 15), (0.5, 15), (0.8, 25), (2, 40)])
def test_a_plate_that_curls_up_to_the_weld_is_no_part_of_the_cap(rise, reach):
    x = np.arange(-50, 50, 0.05)
    curl = rise * np.clip(1 - (abs(x) - 10) / reach, 0, 1) ** 2
    found = measure_bead(x + 1j * noisy(arc_over_a_step(x, 20, 1.5, 0) + curl + round_groove(x, 10.75, 1.5, 0.7)))
    if rise > 1:
        assert found.unseen == CURLED
    else:
        assert (found.unseen, found.width) == ("", pytest.approx(20, abs=3))
        assert 0.68 < found.undercuts[1] + 2 * found.errors.depth < 1


@pytest.mark.parametrize(("step", "width", "ridge"), [(1.5, 8, 0), (1, 10, 0), (0, 1.5, 0.3)])
def test_a_groove_is_an_undercut_at_the_higher_plate_and_behind_a_ridge(step, width, ridge):
    flaws = round_groove(X, 8 + width / 2, width, 0.7) - round_groove(X, 12.5, 5, ridge)
    found = measure_bead(X + 1j * noisy(arc_over_a_step(X, 16, 0.5 if step else 1.5, step) + flaws))
    assert found.undercuts[1] == pytest.approx(0.7, abs=0.06)


@pytest.mark.parametrize(("width", "depth", "step"), [(22, 1.2, 1.9), (12, 0.7, 1.5), (22, 0.9, 1.5)])
def test_a_smooth_hollow_beside_a_step_does_not_pass_for_a_small_good_cap(width, depth, step):
    along = np.clip(X / width + 0.5, 0, 1)
    found = measure_bead(X + 1j * noisy(step * along - depth * np.sin(np.pi * along) ** 2))
    assert found.unseen or found.sagging > 0.5


@pytest.mark.parametrize(("depth", "run_out", "step"), [(0.7, 10, 0), (0.68, 8, 0), (0.62, 6, 0), (0.45, 10, 1.5)])
def test_a_dip_that_runs_out_smoothly_is_not_lost_in_the_plates_line(depth, run_out, step):
    x = np.arange(-40, 40, 0.05)
    plate = step - depth * np.exp(-np.maximum(x - 10, 0) / run_out)
    found = measure_bead(x + 1j * noisy(np.where(x > 10, plate, arc_over_a_step(x, 20, 1.5, step - depth))))
    assert found.undercuts[1] + 2 * found.errors.depth > 0.85 * depth
    assert abs(found.step) + 2 * found.errors.step > 0.9 * step


@pytest.mark.parametrize(("depth", "unseen"), [(3, GROOVED), (0.8, GROOVED), (0.3, "")])
def test_a_deep_groove_far_from_the_toe_is_not_passed_over(depth, unseen):
    x = np.arange(-45, 45, 0.05)
    face = arc_over_a_step(x, 20, 1.5, 0) + round_groove(x, 28, 4, depth)
    assert measure_bead(x + 1j * noisy(face)).unseen == unseen


@pytest.mark.parametrize("columns", [[0, 2], [0, 1, 2]])
@pytest.mark.parametrize("back", [1, -1])
def test_profiles_with_no_place_along_the_seam_are_sections_of_their_own(tmp_path, columns, back):
    beads = [MadeBead(undercut=0.9 * (place == 2)) for place in range(6)]
    passes = [np.c_[X, 0 * X, noisy(bead.face(X))][:: back**place] for place, bead in enumerate(beads)]
    seam = measured(tmp_path, np.vstack(passes)[:, columns])
    assert [bead.undercuts[0] for bead in seam.beads] == pytest.approx([0, 0, 0.9, 0, 0, 0], abs=0.08)
    assert not seam.skips


def test_a_matrix_whose_rows_run_along_the_seam_is_refused(tmp_path):
    with pytest.raises(InputError, match="Transpose"):
        measured(tmp_path, noisy(np.tile(BEAD.face(X), (60, 1)).T), pitch=(0.1, 0.2))


def curled_up(x, degrees, reach):
    """A right plate that rises in an arc to its toe, where it is level with zero."""
    return np.tan(np.radians(degrees)) * reach / 2 * (np.clip(1 - (x - 10) / reach, 0, 1) ** 2 - 1)


@pytest.mark.parametrize(("degrees", "reach"), [(2, 20), (3, 10), (4, 8), (4, 15), (5, 20)])
@pytest.mark.parametrize("height", [0.6, 1.2, 2.2])
def test_a_higher_plate_that_curls_up_leaves_no_offset_unseen(degrees, reach, height):
    x = np.arange(-40, 40, 0.05)
    found = measure_bead(x + 1j * noisy(arc_over_a_step(x, 20, height, 1.4) + curled_up(x, degrees, reach)))
    assert found.unseen or found.step + 2 * found.errors.step > 1.33


@pytest.mark.parametrize(("degrees", "reach"), [(1, 20), (2, 20), (3, 10), (4, 15), (7, 12)])
def test_an_undercut_counts_from_the_plate_that_curls_up_beside_it(degrees, reach):
    x = np.arange(-40, 40, 0.05)
    face = arc_over_a_step(x, 20, 1.5, 0) + curled_up(x, degrees, reach) + round_groove(x, 10.5, 1, 0.6)
    found = measure_bead(x + 1j * noisy(face))
    assert found.unseen or found.undercuts[1] + 2 * found.errors.depth > 0.53


@pytest.mark.parametrize(("height", "noise", "last_digit"), [(2.38, 0, 0.05), (2.42, 0.008, 0.05), (2.45, 0.008, 0.1)])
def test_rounded_readings_leave_the_flank_in_doubt(height, noise, last_digit):
    x = np.arange(-30, 30, 0.05)
    cap = height * np.clip(1 - (x / 8) ** 2, 0, None) + np.random.default_rng(0).normal(0, noise, len(x))
    bead = measure_bead(x + 1j * last_digit * np.round(cap / last_digit))
    assert max(bead.flanks) + 2 * bead.errors.flank > np.degrees(np.arctan(height / 4))
