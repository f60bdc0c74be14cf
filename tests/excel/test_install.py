"""With the registry played by a list. build/wine.sh uses Wine's."""

import sys

import pytest

from remanelsp.excel import install


@pytest.fixture
def registry(monkeypatch):
    commands = [None]
    monkeypatch.setattr(install, "_on_windows", lambda: True)
    monkeypatch.setattr(install, "_write_command", commands.append)
    monkeypatch.setattr(install, "_read_command", lambda: commands[-1])
    return commands


def test_a_pip_installation(cli, registry, private_home):
    addin = private_home / "Microsoft" / "Excel" / "XLSTART" / "remanelsp.xlam"
    assert cli("addin", "status")[1].startswith("Not installed")
    assert cli("addin", "install")[0] == 0 and registry[-1] == f'"{sys.executable}" -P -m remanelsp'
    assert cli("addin", "status")[1].startswith("Installed as")
    addin.write_bytes(b"older")
    assert "another version" in cli("addin", "status")[1]
    assert cli("addin", "remove")[0] == 0 and not addin.exists() and registry[-1] is None


def test_the_standalone_keeps_one_copy_of_itself(cli, registry, tmp_path, monkeypatch):
    (tmp_path / "_internal").mkdir()
    (tmp_path / "remanelsp.exe").write_bytes(b"program")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "remanelsp.exe"))
    assert cli("addin", "install")[0] == cli("addin", "install")[0] == 0
    (copy,) = install.home().glob("program-*/remanelsp.exe")
    assert registry[-1] == f'"{copy}"' and copy.read_bytes() == b"program"
    copy.unlink()
    assert "is missing" in cli("addin", "status")[1]


def test_python_from_the_store_is_not_told_that_it_installed(cli, registry, monkeypatch):
    package = "PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    assert cli("addin", "install")[0] == 0  # as if into its private copy
    monkeypatch.setattr(sys, "base_prefix", rf"C:\Program Files\WindowsApps\{package}")
    status, _, errors = cli("addin", "install")
    assert status == 1 and "Microsoft Store" in errors and "python.org" in errors
    assert cli("addin", "status")[1].startswith("Not installed") and len(registry) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="it would install")
def test_elsewhere_it_says_what_to_do_instead(cli):
    status, _, errors = cli("addin", "install")
    assert status == 1 and "RunPython" in errors
