from edge.cli import main
from edge.config import read_config


def test_it_writes_a_configuration_and_never_overwrites_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "station.toml"
    assert main(["init", "station"]) == 0
    assert read_config(path).instrument == "station"
    path.write_text("mine")
    assert main(["init", "station"]) == 2
    assert "exists already" in capsys.readouterr().err
    assert path.read_text() == "mine"
