import pytest

from radar_daq import RadarDaqError
from radar_daq._base import exclusive, free_paths, new_file, remove_scratch


@pytest.mark.parametrize(
    ("existing", "number"),
    [([], ""), (["b.png"], "-2"), (["a.h5", "b-2.h5"], "-3"), (["a-2.h5"], "")],
)
def test_a_set_of_files_shares_the_first_number_that_none_has(tmp_path, existing, number):
    for name in existing:
        (tmp_path / name).touch()
    paths = free_paths([tmp_path / "a", tmp_path / "b"], [".h5", ".png"])
    assert paths == [tmp_path / f"{s}{number}{end}" for s in "ab" for end in (".h5", ".png")]


def test_braces_and_dots_in_a_name_are_kept(tmp_path):
    (tmp_path / "{v1.2}-try1.h5").touch()
    (path,) = free_paths([tmp_path / "{v1.2}"], [".h5"], "-try1", "-try{}")
    assert path.name == "{v1.2}-try2.h5"


def test_only_the_scratch_of_the_named_files_is_removed(tmp_path):
    with pytest.raises(FileNotFoundError), new_file(tmp_path / "a.h5") as scratch:
        scratch.touch()
        remove_scratch([tmp_path / "a.png", tmp_path / "a.b.h5"])
        assert scratch.exists()
        remove_scratch([tmp_path / "a.h5"])


def test_a_lock_has_one_holder_at_a_time(tmp_path):
    with exclusive(tmp_path / "lock", "first"), pytest.raises(RadarDaqError, match="second"):
        exclusive(tmp_path / "lock", "second")
    with exclusive(tmp_path / "lock", "third"):
        pass
