import json

import pytest


@pytest.mark.parametrize(
    ("arguments", "mw", "sigma"),
    [
        ("Ms 6", 5.982, 0.19),
        ("M0 1e18 --unit Nm --uncertainty-factor 1.6", 5.933, 0.136),
        ("Imax IX-X", 6.687, 0.54),
        ("mbLg 4 --relation ceus-2012-mblg", 3.684, 0.24),
    ],
)
def test_json_holds_mw_and_its_sigma(run_program, arguments, mw, sigma):
    result = json.loads(run_program("convert", *arguments.split(), "--json").stdout)
    assert (result["mw"], result["mw_sigma"]) == pytest.approx((mw, sigma), abs=1e-3)


def test_warnings_go_to_standard_error(run_program):
    done = run_program("convert", "ML", "7.5")
    assert (done.returncode, done.stdout[:7]) == (0, "Mw 6.56")
    assert "outside the range" in done.stderr
    assert "unconfirmed" in done.stderr


def test_a_relation_for_stable_crust_warns_where_active_crust_differs(run_program):
    result = json.loads(run_program("convert", "I0", "XI", "--json").stdout)
    assert result["mw"] == pytest.approx(7.668, abs=1e-3)
    assert "lolli-2024-i0 gives Mw 7.27" in result["warnings"][0]
    assert "saturates" in result["warnings"][1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("Ms six", "'six' is not a number"),
        ("Ms 65", "not between -5 and 10"),
        ("mb 5 --relation johnston-1996-ms", "use one of johnston-1996-mb"),
        ("M0 1e25 --moment-constant nan", "moment constant is from 15.5 to 16.5"),
    ],
)
def test_bad_input_fails_with_one_line(run_program, arguments, message):
    done = run_program("convert", *arguments.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr
