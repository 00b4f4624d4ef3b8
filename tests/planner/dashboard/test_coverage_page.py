import dataclasses

from hvcc_core.dataset import Table


def test_the_worst_load_point_opens_with_its_cause(planned, open_page):
    app = open_page("coverage")
    assert app.selectbox(key="coverage_load_point").value == "202"
    assert "1,000 t short] **Less than a trainload left.**" in app.markdown[0].value


def test_a_short_ship_leads_on_to_its_load_point(planned, open_page):
    planned.memory |= {"coverage_by": "ship", "coverage_load_point": "$A_1$"}
    app = open_page("coverage")
    assert app.selectbox(key="coverage_ship").value == "</script>"
    app.button[0].click().run()
    assert app.selectbox(key="coverage_load_point").value == "202"


def test_changed_data_marks_the_result_as_old(planned, open_page):
    trains = (dataclasses.replace(train, tonnes=5000) for train in planned.dataset.trains.values())
    planned.dataset = planned.dataset.replace(trains=Table(trains))
    assert "changed the data" in open_page("coverage").warning[0].value
