from hypothesis import given
from hypothesis import strategies as st

from cellgraph.viz.text import shorten, text_width, wrap

names = st.text("aW i旋", max_size=60)


@given(names)
def test_wrapping_loses_no_letter_and_keeps_to_the_width(text):
    lines = wrap(text, 10, 80)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(text_width(line, 10) <= 80 + 1e-9 for line in lines)


@given(names)
def test_a_shortened_name_fits_and_shows_that_it_is_cut(text):
    short = shorten(text, 10, 80)
    assert text_width(short, 10) <= 80
    assert short == text or (short.endswith("…") and text.startswith(short[:-1]))
