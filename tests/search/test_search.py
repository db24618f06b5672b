"""The first seeds of the long searches, and those that have found a fault."""

import pytest
from search import details, files


@pytest.mark.parametrize("kind", details.KINDS)
def test_a_detail_is_solved_and_its_brackets_hold(kind):
    seed = 1 if kind in ("repeating", "bay") else 0  # Seed 0 is also solved finely, which takes these two long.
    assert not details.outcome(kind, seed).startswith("refused")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", files.KINDS)
def test_a_damaged_file_is_read_or_refused(kind):
    seeds = [1] if kind == "geo" else [2, 3]
    assert {files.outcome(kind, seed).split()[0] for seed in seeds} <= {"read", "refused"}


@pytest.mark.parametrize("seed", [1191, 1303])
def test_a_roof_with_a_very_slight_fall_is_extended_squarely(seed):
    assert details.outcome("taper", seed) == "passed"
