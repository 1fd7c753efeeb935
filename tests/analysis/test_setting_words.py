from odmts.analysis.setting_words import with_labels, without_keys


def test_keys_are_named_as_their_controls_and_columns_are_left_alone():
    text = "Lower most_load_share, the fare or depart_minute."
    assert with_labels(text) == "Lower “Fullest load”, the fare or depart_minute."


def test_a_key_of_one_word_is_named_where_it_opens_the_text_and_a_quoted_name_is_the_users():
    assert (
        with_labels("alpha names today's class 'bus_cost'")
        == "“Tolerance (α)” names today's class 'bus_cost'"
    )


def test_a_notice_loses_its_hint_for_the_command_line_and_nothing_else():
    notice = "bus_cost.csv (2): give the share (--transit-share) and the period (horizon_hours)."
    assert without_keys(notice) == "bus_cost.csv (2): give the share and the period."
