from osvgui.gui.shell.text import without_flags


def test_the_window_names_its_own_fields_in_place_of_flags():
    text = "needs 9 h (Window, --hours); more burns may help (Burns per leg, --max-burns any); too low (--floor-km)"
    assert (
        without_flags(text)
        == "needs 9 h (see Window); more burns may help (set Burns per leg to any); too low (see Floor)"
    )
