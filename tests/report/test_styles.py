"""Plots in a user's style and width."""

from itertools import combinations

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

import iga
from iga.report.plots.style import OUR_STYLE, rendered

pytestmark = pytest.mark.rendering
OF_THE_DEMO = ["figure1", "summary", "anytime", "targets", "critical_difference", "convergence"]
OF_THE_DEMO += ["weights", "crossovers"]


@pytest.fixture(scope="module")
def runs(demo):
    return iga.load_runs(store=demo)


def drawn_texts(figure, monkeypatch):
    """Each text that is drawn, with its box."""
    boxes, draw = {}, Text.draw

    def noting(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer).padded(-0.5)

    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    monkeypatch.setattr(Text, "draw", noting)
    canvas.draw()
    return boxes


@pytest.mark.parametrize("name", OF_THE_DEMO)
def test_at_9_pt_no_labels_collide_or_leave_the_column(runs, name, monkeypatch):
    figure = getattr(iga.plots, name)(runs, style={"font.size": 9})
    boxes = drawn_texts(figure, monkeypatch)
    assert figure.get_figwidth() * 72.27 <= 221  # A column of an article on A4.
    assert max(text.get_fontsize() for text in boxes) == 9
    assert [it for it, box in boxes.items() if box.x0 < 0 or box.x1 > figure.bbox.x1] == []
    assert [
        pair for pair in combinations(boxes, 2) if boxes[pair[0]].overlaps(boxes[pair[1]])
    ] == []


@pytest.mark.parametrize("name", ["anytime", "weights", "crossovers"])
def test_in_grey_every_series_has_its_own_look(runs, name):
    lines = getattr(iga.plots, name)(runs, style="grayscale").legends[0].get_lines()
    assert all(len(set(matplotlib.colors.to_rgb(line.get_color()))) == 1 for line in lines)
    assert len({line.get_marker() for line in lines}) == len(lines) > 2


def test_a_style_holds_when_the_figure_is_saved_and_leaves_the_program_alone(runs, tmp_path):
    mine = tmp_path / "mine.mplstyle"
    mine.write_text(OUR_STYLE.read_text() + "font.serif: STIXGeneral\n")
    before = dict(matplotlib.rcParams)
    figure = iga.plots.crossovers(runs, style=["grayscale", mine], width="8cm")
    assert figure.get_figwidth() == pytest.approx(8 / 2.54)
    pdf = rendered(figure, "pdf")
    assert (b"STIXGeneral" in pdf, b"DejaVu" in pdf, b"/Type3" in pdf) == (True, False, False)
    assert dict(matplotlib.rcParams) == before
    with matplotlib.rc_context({"pdf.fonttype": 3, "font.serif": ["cmr10"]}):
        assert b"cmr10" in rendered(figure, "pdf").lower()


def test_what_the_users_program_has_set_is_obeyed(runs):
    with matplotlib.rc_context({"font.size": 11, "axes.prop_cycle": "cycler(color=['red'])"}):
        axes = iga.plots.crossovers(runs).axes[0]
    assert (axes.xaxis.label.get_fontsize(), axes.lines[0].get_color()) == (11, "red")


@pytest.mark.parametrize(
    ("style", "shown"),
    [({}, r"a_\$x\$ & 5%"), ({"text.usetex": True}, r"a\_\$x\$ \& 5\%")],
)
def test_a_name_stays_text_under_either_typesetter(runs, style, shown):
    named = runs[runs["label"] == "iga"].assign(label="a_$x$ & 5%")
    axis = iga.plots.summary(named, style=style).axes[0].yaxis
    assert axis.get_major_formatter().format_ticks([0]) == [shown]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"style": "greyscale"}, "Did you mean grayscale"),
        ({"style": {"font.sise": 9}}, "font.sise"),
        ({"width": "8"}, "in pt, in, cm or mm"),
        ({"width": "8mm"}, "from 1.5 to 20 in"),
    ],
)
def test_a_faulty_style_or_width_is_refused(runs, options, message):
    with pytest.raises(iga.InputError, match=message):
        iga.plots.summary(runs, **options)


def test_the_specification_curve_is_sorted_legible_and_wide_on_a_screen(succeed, work, monkeypatch):
    succeed("run", "-m", "variant=iga", "reading=0,1,2", "instances=demo11", "seeds=1")
    runs = iga.load_runs()
    figure = iga.plots.specification(runs)
    assert list(figure.axes[0].lines[0].get_ydata()) == pytest.approx(sorted(runs["deviation_pct"]))
    boxes = drawn_texts(figure, monkeypatch)
    assert not any(one.overlaps(other) for one, other in combinations(boxes.values(), 2))
    for width in ("3in", "6in"):
        succeed("report", "--files", "specification", "--width", width)
        with Image.open(work / "report/specification.png") as picture:
            assert picture.width / picture.info["dpi"][0] == pytest.approx(6, abs=0.01)
