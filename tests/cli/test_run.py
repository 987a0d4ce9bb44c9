import sys

from spatialeq.cli import run


def test_a_verbose_run_shows_its_log_and_keeps_the_last_file(tmp_path, monkeypatch, capsys):
    said = iter(["first", "second"])
    monkeypatch.setattr(run, "_snakemake", lambda *_: print(next(said), file=sys.stderr) or 0)
    assert run.build({}, tmp_path, ["-n"]) == 0
    capsys.readouterr()
    assert run.build({}, tmp_path, ["-n"], verbose=True) == 0
    assert capsys.readouterr().err == "second\n"
    assert (tmp_path / "logs/snakemake.log").read_text() == "first\n"
