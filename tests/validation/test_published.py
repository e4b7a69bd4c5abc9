from benchmarks import published

HEADER = "series,joint,treatment,thickness,yield_strength,stress_ratio,eccentricity,cycles,range,run_out\n"


def test_the_share_that_broke_early_leaves_the_run_outs_out(tmp_path, capsys):
    """At 100 MPa these shapes last 2e6/1.09³ = 1.5e6 cycles, and 2e6/1.25³ = 1 024 000 with the least SCF."""
    rows = [(9e5, 0), (1.2e6, 0), (2.896e6, 0), (9e6, 0), (1e5, 1)]
    table = tmp_path / "tests.csv"
    table.write_text(HEADER + "".join(f"1,butt,none,10,355,0.1,,{cycles},100,{out}\n" for cycles, out in rows))
    published.main(table)
    assert "| butt | as welded | 4 | 50.0 % (2) | 1.3 | 25.0 % (1) | 2.0 |" in capsys.readouterr().out
