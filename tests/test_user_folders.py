import platformdirs
import pytest

from express_meta.user_folders import user_folder


@pytest.mark.parametrize("home", ["/home/ada", "/home/ada/", "/"])
@pytest.mark.parametrize("chosen", [None, "", "/srv/ada"])
def test_the_folders_are_those_of_platformdirs(monkeypatch, home, chosen):
    monkeypatch.setenv("HOME", home)
    for variable in ("XDG_CACHE_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(variable, raising=False)
        if chosen is not None:
            monkeypatch.setenv(variable, chosen)
    assert user_folder("cache") == platformdirs.user_cache_dir("express-meta", appauthor=False)
    assert user_folder("data") == platformdirs.user_data_dir("express-meta", appauthor=False)
