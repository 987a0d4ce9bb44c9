"""A PDF is the same whichever process writes it, and none is lost."""

import pytest

from spatialeq.report.saving import PdfProcess, save_figure
from spatialeq.report.style import canvas


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS")
    monkeypatch.setattr("os.cpu_count", lambda: 2)


def drawing(formatter="{x:g}"):
    figure, ax = canvas()
    ax.plot([0, 1, 3], [2, -1, 5])
    ax.yaxis.set_major_formatter(formatter)
    return figure


def test_the_second_process_writes_the_same_bytes(tmp_path, monkeypatch):
    save_figure(drawing(), tmp_path / "here.pdf")
    with PdfProcess() as pdfs:
        monkeypatch.setattr("matplotlib.figure.Figure.savefig", None)  # So this one cannot.
        save_figure(drawing(), tmp_path / "there.pdf")
        pdfs.finish()
    assert (tmp_path / "there.pdf").read_bytes() == (tmp_path / "here.pdf").read_bytes()


def test_what_cannot_be_sent_or_is_lost_is_written_here(tmp_path):
    with PdfProcess() as pdfs:
        save_figure(drawing(lambda x, _: "x"), tmp_path / "unsent.pdf")
        pdfs._process.kill()
        save_figure(drawing(), tmp_path / "lost.pdf")
        pdfs.finish()
    assert {file.name: file.read_bytes()[:4] for file in tmp_path.iterdir()} == dict.fromkeys(
        ["unsent.pdf", "lost.pdf"], b"%PDF"
    )


def test_an_error_ends_the_second_process(tmp_path):
    with pytest.raises(ZeroDivisionError), PdfProcess() as pdfs:
        save_figure(drawing(), tmp_path / "a.pdf")
        raise ZeroDivisionError
    assert pdfs._process.poll() is not None
    assert PdfProcess.current is None
