import shutil

import pandas as pd
import pytest

from replication.paths import RESULTS
from replication.scoreboard import places, results, verdicts


def test_every_printed_cell_has_a_verdict_and_every_disagreement_a_cause():
    cells = verdicts()
    assert len(cells) == 4048 and len(places()) == 42
    assert (cells.query("verdict in ('differs', 'erratum')")["cause"] != "").all()


def test_a_cell_without_a_verdict_is_caught(tmp_path, monkeypatch):
    shutil.copytree(RESULTS, tmp_path, dirs_exist_ok=True)
    lines = (tmp_path / "klm_t3.csv").read_text().splitlines()
    (tmp_path / "klm_t3.csv").write_text("\n".join(lines[:-1]))
    monkeypatch.setenv("TAILCHECK_RESULTS", str(tmp_path))
    with pytest.raises(ValueError, match="klm_t3"):
        verdicts()


@pytest.mark.parametrize("table", ["klm_t7", "klm_t8", "klm_t9"])
def test_historical_simulation_is_exact_on_market_data(table):
    assert set(results(table).query("forecaster == 'HS'")["verdict"]) == {"exact"}


def test_the_simulations_of_the_paper_and_the_slides_agree():
    names = [*(f"klm_t{k}" for k in range(1, 7)), *(f"lok_t{k}" for k in range(1, 6))]
    cells = pd.concat(map(results, names)).query("forecaster != 'ARCH.norm'")
    assert cells["verdict"].isin(["exact", "consistent"]).mean() >= 0.97


def test_the_thesiss_closed_forms_are_exact_and_its_checked_simulations_agree():
    for numbers, allowed in (
        ((1, 3, 4, 5, 6, 19, 20, 27), {"exact"}),
        ((7, 8, 21, 22, 23), {"exact", "consistent"}),
    ):
        assert {v for k in numbers for v in results(f"thesis_t{k}")["verdict"]} <= allowed
