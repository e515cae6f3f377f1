import re

import pytest

from books import stock_of
from broodbook.exhibits.svg import render_svg
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.goals import ranges_table, recommendation_text
from broodbook.reviews.exhibits.history import history_figure
from simulation import brood_table

BROODS = brood_table(2, 30, 1.2, 1e-4, 0, 0.6)


def subject_of(folder, goal="", broods=BROODS):
    declared = "name: Creek\nspecies: chum\nanalyses: {ols: {method: ricker-ols, data: broods.csv}}\n"
    stock = stock_of(folder, f"{declared}goals: [{{{goal}}}]", broods=broods)
    return Subject(stock, ("ols",), tuple(stock.goals))


def test_only_the_ranges_that_exist_and_the_tests_that_failed_are_named(tmp_path):
    subject = subject_of(tmp_path)
    assert ranges_table(subject).caption.startswith("Proposed and recommended goals for Creek")
    assert "An SEG is proposed, because the precision of the counts is not known" in repr(recommendation_text(subject))


def test_a_type_that_is_kept_is_not_called_a_decision(tmp_path):
    text = repr(
        recommendation_text(subject_of(tmp_path, "history: [{since: 1870, type: LB SEG, range: [4000, null]}]"))
    )
    assert "The goal remains a lower-bound SEG." in text


def test_with_no_range_the_table_says_why(tmp_path):
    table = ranges_table(subject_of(tmp_path, broods=BROODS.assign(recruits=BROODS["recruits"] / 50)))
    assert [column.heading for column in table.columns] == ["Years", "Least", "Median", "Greatest"]
    assert "no surplus" in table.note


def test_the_labels_of_a_narrow_goal_stand_apart(tmp_path):
    subject = subject_of(tmp_path, "recommended: {range: [4100, 4200], reason: Narrow.}")
    svg = render_svg(history_figure(subject).spec)
    lower, upper = (float(re.search(rf',([\d.]+)\)"[^>]*>{bound}<', svg)[1]) for bound in ("4,100", "4,200"))
    assert lower - upper == pytest.approx(12)
