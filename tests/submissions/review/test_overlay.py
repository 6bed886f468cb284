from submissions.review.overlay import BOTTOM, LEFT, RIGHT, TOP, overlay


def run(height, seconds=600):
    return [(0, 0), (seconds / 2, height), (seconds, 0)]


def test_weak_strong_and_short_runs_are_pointed_out_first():
    runs = {"a": run(100), "b": run(110), "c": run(90), "blank": run(5), "cut": run(200, 300), "qc": run(900)}
    remarks = [(trace.path, trace.remark) for trace in overlay(runs).traces]
    assert remarks[:3] == [("blank", "Weak signal"), ("cut", "Ends early"), ("qc", "Strong signal")]
    assert remarks[3:] == [("a", ""), ("b", ""), ("c", "")]


def test_a_run_fills_the_axes_in_minutes():
    drawn = overlay({"a": run(2e7)})
    assert drawn.traces[0].points == f"{LEFT}.0,{BOTTOM}.0 {(LEFT + RIGHT) / 2},{TOP}.0 {RIGHT}.0,{BOTTOM}.0"
    assert drawn.x_ticks[-1] == (RIGHT, "10")
    assert [tick.label for tick in drawn.y_ticks] == ["0", "5e6", "1e7", "1.5e7", "2e7"]


def test_flat_and_meaningless_runs_do_not_break_the_plot():
    assert overlay({"empty": [], "nan": [(0, float("nan")), (1, float("inf"))]}) is None
    assert overlay({"flat": [(0, 0), (0, 0)]}).traces[0].relative_signal is None
