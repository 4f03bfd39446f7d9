import re

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from tests.ui.driving import page_tables
from ui.results.section import Table
from ui.widgets.tables import UNSCROLLED_ROWS


def shown(table):
    def page(table):
        from ui.widgets.tables import show_table

        show_table(table, "test")

    app = AppTest.from_function(page, args=(table,), default_timeout=60).run()
    assert not app.exception
    return app


def test_a_short_table_keeps_users_text_as_text_and_every_digit():
    text = '<img src="x"> & "*b*"'
    frame = pd.DataFrame({text: [text, "b"], "Life": [12345.678901, np.nan], "Units": [1200, 3]})
    app = shown(Table(text, frame))
    (markup,) = (each.proto.body for each in app.get("html"))
    assert "<img" not in markup and not app.dataframe
    assert all(f">{cell}</td>" in markup for cell in ("12,346", "–", "1,200"))
    pd.testing.assert_frame_equal(page_tables(app)[0], frame)


def test_a_column_is_aligned_and_wrapped_as_a_whole_and_an_empty_one_is_left_out():
    columns = {"Name": ["a", None], "Why": ["word " * 9, ""], "Remark": ["", ""], "p": [0.5, None]}
    markup = shown(Table("Kinds", pd.DataFrame(columns))).get("html")[0].proto.body
    assert re.findall(r'<t[hd][^>]* class="(\w+)"', markup) == ["label", "prose", "number"] * 3


def test_a_long_table_is_a_grid_that_a_fold_holds_back_until_it_is_opened():
    frame = pd.DataFrame({"Time": np.arange(UNSCROLLED_ROWS + 1.0)})
    assert shown(Table("Long", frame)).dataframe[0].value.equals(frame)
    app = shown(Table("Long", frame, folded=True))
    assert not app.dataframe
    app.session_state["test.fold.Long"] = True
    assert app.run().dataframe[0].value.equals(frame)
