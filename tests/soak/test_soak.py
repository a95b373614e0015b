import pytest

from tests.soak.audit import result_faults
from tests.soak.run import Soak


@pytest.mark.scenario
def test_a_short_soak_loses_nothing(tmp_path):
    report = Soak(tmp_path, seed=1, pace_s=0.4).run(results=400, kills=12)
    assert report["faults"] == []
    assert report["stored"] >= report["reported"] >= 400
    assert set(report["kills"].values()) == {2}


def test_the_audit_finds_what_is_lost_doubled_or_shuffled():
    def faults(stored):
        results = [{"item": item, "sequence": number} for number, item in enumerate(stored)]
        return list(result_faults(["a", "b", "c"], results))

    assert faults("abxc") == []
    assert faults("ac") == ["1 results lost"]
    assert faults("abbc") == ["1 results stored twice"]
    assert faults("acb") == ["results out of order"]
