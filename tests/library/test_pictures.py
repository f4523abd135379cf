"""Pictures draw the right data, with labels, on the axes that they are given."""

import base64
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import qlearn as q
from qlearn import explore, plots

QUEUE = q.MM1(arrival_rate=0.7, service_rate=1)
RUN = QUEUE.simulate(seed=2, customers=20_000)


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: plots.sample_path(RUN, ax=ax),
        lambda ax: plots.cumulative(RUN, ax=ax),
        lambda ax: plots.timeline(RUN, ax=ax),
        lambda ax: plots.distribution(QUEUE, run=RUN, ax=ax),
        lambda ax: plots.distribution(QUEUE, "time_in_queue", run=RUN, ax=ax),
        lambda ax: plots.compare(QUEUE, RUN, ax=ax),
        lambda ax: plots.waiting_curve(servers=[1, 3], ax=ax),
        lambda ax: plots.convergence(QUEUE, until=30, starts=[0, 5], ax=ax),
        lambda ax: plots.arrival_rates(q.Log(arrivals=RUN.arrival), period=3600, ax=ax),
    ],
)
def test_a_picture_is_labelled_and_fits_its_figure(draw):
    figure = Figure(figsize=(7, 3.4), layout="constrained")
    ax = figure.subplots()
    assert draw(ax) is ax and ax.has_data() and ax.get_xlabel()
    figure.draw_without_rendering()
    box = figure.get_tightbbox()
    assert box.x0 >= 0 and box.y0 >= 0 and box.x1 <= 7 and box.y1 <= 3.4


def test_pictures_show_the_models_numbers():
    ax = plots.state_diagram(q.MMc(arrival_rate=7, service_rate=4, servers=2), states=3, ax=Figure().subplots())
    assert {"7", "4", "8"} <= {text.get_text() for text in ax.texts}
    x, y = plots.waiting_curve(ax=Figure().subplots()).lines[0].get_data()
    assert np.array(y) == pytest.approx(x / (1 - x))


@pytest.mark.parametrize("name", ["load", "variability", "servers", "capacity"])
def test_an_explorer_has_a_still_picture_and_redraws(name):
    explorer = getattr(explore, name)()
    assert "image/png" in explorer._repr_mimebundle_()
    slider, *_, image = explorer._widget(b"still").children
    slider.value = slider.max
    assert bytes(image.value).startswith(b"\x89PNG")


def test_the_animation_moves_every_customer():
    html = plots.animate(q.replay(arrivals=[0, 1, 2], services=[3, 1, 1]))._repr_html_()
    svg = base64.b64decode(html.split("base64,")[1].split('"')[0])
    circles = [node for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("circle")]
    assert sum(len(circle) > 0 for circle in circles) == 3
