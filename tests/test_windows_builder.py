"""The builder's choices, on made-up wheels. tools/check_windows.py tries the real folder."""

import zipfile

import pytest

from tools.build_windows import write_zip
from tools.windows import contents
from tools.windows.licences import licence_entries
from tools.windows.wheels import needed_on_windows

APACHE = b"Apache License, made up. END OF TERMS"


def packed(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def test_markers_are_read_for_windows_and_its_python():
    needs = ['colours; os_name == "nt"', 'loop; sys_platform != "win32"', 'old; python_version < "3.12"']
    offered = {
        "web": {
            "version": "1",
            "requires_dist": [*needs, 'Fast_Json>=2; extra == "fast"', 'doc; extra == "doc"'],
        },
        "loop": {"version": "1"},
        "old": {"version": "1"},
        "fast-json": {"version": "1"},
    }
    assert needed_on_windows(["web[fast]"], offered, "3.12") == (["web"], ["Fast_Json>=2", "colours"])
    offered |= {"colours": {"version": "1"}, "fast-json": {"version": "2"}}
    assert needed_on_windows(["web[fast]"], offered, "3.12") == (["colours", "fast-json", "web"], [])


def test_pruning_keeps_all_that_can_be_imported_and_every_licence(tmp_path):
    kept = ["a/x.py", "a/x.pyd", "a/testing/t.py", "a/__init__.pyi", "a/words.json", "a/tests/LICENSE.txt"]
    dropped = ["a/tests/test_x.py", "a/x.pyi", "a/x.h", "a/app.js.map", "a-1.data/scripts/a.exe"]
    wheel = packed(tmp_path / "a.whl", dict.fromkeys([*kept, *dropped, "a-1.data/platlib/b.py"], ""))
    assert [name for name, _data in contents.wheel_entries(wheel, "lib")] == [
        f"lib/{n}" for n in (*kept, "b.py")
    ]


@pytest.mark.parametrize(
    ("machine", "minor", "fits"), [(0x8664, 12, True), (0x14C, 12, False), (0x8664, 10, False)]
)
def test_only_a_recent_64_bit_python_is_taken(tmp_path, machine, minor, fits):
    program = bytes(60) + (64).to_bytes(4, "little") + b"PE\0\0" + machine.to_bytes(2, "little")
    embeddable = packed(tmp_path / "python.zip", {"python.exe": program, f"python3{minor}._pth": ""})
    if fits:
        assert contents.python_version(embeddable) == "3.12"
        assert dict(contents.python_entries(embeddable))["python/python312._pth"].endswith(
            b"site-packages\r\n"
        )
    else:
        with pytest.raises(ValueError, match="amd64"):
            contents.python_version(embeddable)


def test_a_wheel_without_its_licence_is_given_one(tmp_path):
    def wheel(name, **files):
        files["METADATA"] = f"Name: {name}\nVersion: 1\nLicense-Expression: Apache-2.0\n"
        return packed(tmp_path / name, {f"{name}-1.dist-info/{file}": data for file, data in files.items()})

    *added, (_name, index) = licence_entries([wheel("a"), wheel("b", LICENSE=APACHE)], "3.12", tmp_path)
    assert added == [(f"{contents.PACKAGES}/a-1.dist-info/LICENSE", APACHE)]
    assert b"a-1.dist-info/LICENSE" in index and b"b 1: Apache-2.0" in index


def test_the_first_of_two_files_wins_and_a_deep_path_leaves_no_zip(tmp_path):
    with zipfile.ZipFile(
        write_zip(tmp_path / "a.zip", "top", [("x.dll", b"new"), ("X.DLL", b"old")])
    ) as made:
        assert [made.read(name) for name in made.namelist()] == [b"new"]
    with pytest.raises(ValueError, match="characters"):
        write_zip(tmp_path / "b.zip", "top", [("d" * 140 + ".py", b"")])
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]
