"""The first seeds of the long searches, and those that have found a fault."""

import pytest
from search import details, files


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", details.KINDS)
def test_a_detail_is_solved_and_its_brackets_hold(kind, seed):
    assert not details.outcome(kind, seed).startswith("refused")


@pytest.mark.parametrize("kind", files.KINDS)
def test_a_damaged_file_is_read_or_refused(kind):
    seeds = range(1, 2 if kind == "geo" else 4)
    assert {files.outcome(kind, seed).split()[0] for seed in seeds} <= {"read", "refused"}
