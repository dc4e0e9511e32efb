import pytest

from catalog.database import fetch_numbers


@pytest.mark.parametrize("debug", [False, True])
def test_a_copy_takes_parameters_also_when_queries_are_logged(db, settings, debug):
    settings.DEBUG = debug
    assert fetch_numbers(["n"], "generate_series(%s, 3) n", [2]).tolist() == [[2], [3]]
    assert fetch_numbers(["n % 2"], "generate_series(2, 3) n").tolist() == [[0], [1]]
