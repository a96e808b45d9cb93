import pytest
from netengine_ryu import keys
from netengine_ryu.framework import StartError


def test_a_key_comes_from_a_file_unless_its_text_is_given(monkeypatch, tmp_path):
    text = f"public = {'=' * 40}\nsecret = {'#' * 40}\nengine = {'a' * 40}\n"
    (tmp_path / "lab.key").write_text(text)
    monkeypatch.setenv("NETENGINE_KEY_FILE", str(tmp_path / "lab.key"))
    assert keys.from_environment() == (b"=" * 40, b"#" * 40, b"a" * 40)

    monkeypatch.setenv("NETENGINE_KEY", text.replace("a" * 40, "b" * 40))
    assert keys.from_environment().engine == b"b" * 40


def test_a_wrong_key_is_refused_with_its_place(monkeypatch):
    monkeypatch.setenv("NETENGINE_KEY", "public = short")
    with pytest.raises(StartError, match="NETENGINE_KEY has no line 'public = '"):
        keys.from_environment()
