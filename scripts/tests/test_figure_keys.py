"""The keys of a figure work in a spec that is a dict, as keywords, and in matplotlib."""

import matplotlib
import pytest
import rtsweep
from matplotlib import pyplot

matplotlib.use("agg")

KEYS = {
    "x": "utilization",
    "y": "energy_mj",
    "series": ["policy", "tasks"],
    "panels": "cores",
    "y_scale": "log",
    "x_range": (0.2, 0.5),
    "y_range": (1, None),
    "labels": {"la-realloc": "Ours", 4: "four cores"},
    "legend": "bottom-right",
}
SPEC = {
    "title": "A title",
    "params": {
        "horizon_ms": 50,
        "policy": ["la-dvs", "la-realloc"],
        "tasks": [6, 8],
        "cores": [2, 4],
        "utilization": [0.1, 0.3, 0.6],
    },
    "labels": {"tasks": "n"},
    "figures": {"mine": KEYS},
}
CURVES = ["Ours, n=6", "Ours, n=8", "la-dvs, n=6", "la-dvs, n=8"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    yield rtsweep.run(SPEC, out=tmp_path_factory.mktemp("keys") / "results")
    pyplot.close("all")


def test_keywords_draw_what_the_spec_does(results):
    figure = results.figure(**KEYS)
    assert figure.content == results.figure("mine").content
    assert [name for name in figure.data.series.unique() if "bound" not in name] == CURVES
    assert list(figure.data.panel.unique()) == ["four cores", "cores=2"]
    changed = results.figure("mine", series="policy", labels={"la-dvs": "Theirs"}, where=["tasks == 6", "cores > 0"])
    assert changed.data.series[0] == "Theirs" and list(changed.data.panel.unique()) == ["cores=2", "cores=4"]
    assert "la-dvs, n=6" in set(results.figure(series=["policy", "tasks"]).data.series)


def test_matplotlib_honours_the_keys(results):
    axes = results.figure("mine").plot()
    ax = axes[0]
    assert (ax.get_yscale(), ax.get_xlim(), ax.get_ylim()[0], ax.get_title()) == ("log", (0.2, 0.5), 1, "four cores")
    assert [text.get_text() for text in ax.get_legend().get_texts()][:4] == CURVES
    assert results.figure("mine", legend="none").plot()[0].get_legend() is None
    # The open end has room for the data of every panel, and not only for those of the first.
    figure = results.figure("mine", labels={2: "two cores"})
    assert figure.plot()[0].get_ylim()[1] > figure.data.y.max()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"y_scale": "ln"}, '^unknown y_scale "ln"'),
        ({"yscale": "log"}, 'unknown key "yscale"; the nearest is "y_scale"'),
        ({"y_range": (2, 1)}, "^y_range goes from 2 to 1"),
        ({"panels": "horizon_ms"}, "horizon_ms, which study main does not vary"),
    ],
)
def test_a_bad_keyword_is_refused(results, keys, message):
    with pytest.raises(rtsweep.BadInput, match=message):
        results.figure(**keys)
