"""What is written reads back the same, and no file is lost."""

import io
import os
import stat
import struct

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Max, Min, Rational

from bipartite import (
    BipartiteSystem,
    InputError,
    LinearSystem,
    MinMaxSystem,
    SeparatedSystem,
    TimedSystem,
    read,
    write,
)
from bipartite.io import to_text
from naive import ROOT
from semiring import Matrix, MaxPlus, MinPlus, StateSpace

x, y, z = sympy.symbols("x1 größe_2 inf")
SYSTEMS = {
    "bipartite": BipartiteSystem([[3, "-5/2", "-inf"]], [[2**70], ["1/3"], [0]]),
    "separated": SeparatedSystem([[1]], [["-inf", 2]], [[3], ["inf"]], [[4, "inf"], [5, 6]]),
    "sparse": BipartiteSystem(
        Matrix.from_triples(MaxPlus, (2, 2), [(0, 1, 0), (1, 0, "1/2")]),
        Matrix.from_triples(MinPlus, (2, 2), [(0, 0, -1), (1, 1, 7)]),
    ),
    "nested": MinMaxSystem(
        {
            x: Max(x + 1, Min(y, Max(z - 2, Min(x, y + 4)) + 1), Min(y, z)),
            y: z - Rational(1, 3),
            z: x,
        }
    ),
}
FORMATS = ("json", "matlab", "latex", "equations")
WRITTEN = ROOT / "tests" / "formats" / "written"


def same_map(left, right):
    states = [[(7 * i * k + k * k) % 11 for i in range(left.size)] for k in range(12)]
    return left.variables == right.variables and all(left(s) == right(s) for s in states)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", SYSTEMS)
def test_round_trip(kind, format, tmp_path):
    system, path = SYSTEMS[kind], tmp_path / "system"
    if kind == "nested" and format in ("json", "matlab"):
        with pytest.raises(InputError, match="write this system as equations"):
            write(system, path, format=format)
        assert not list(tmp_path.iterdir())
        return
    write(system, path, format=format)
    assert same_map(read(path), system)
    assert read(path) == system or (format == "equations" and kind != "nested")


@pytest.mark.parametrize("path", sorted(WRITTEN.glob("*.*")), ids=lambda path: path.name)
def test_files_that_were_written_once_still_read(path):
    assert same_map(read(path), SYSTEMS[path.stem])


ONE = Matrix(MaxPlus, [["-inf", "5/2"], [3, 1]])
LATER_SYSTEMS = {
    "max-plus": LinearSystem(ONE, ["north", "south"]),
    "min-plus": LinearSystem(ONE.map(MinPlus)),
    "arcs": TimedSystem.from_arcs(
        [("u", "a", 1, 0), ("a", "b", "1/3", 0), ("b", "a", 6, 2), ("b", "b", 2, 1)],
        min_nodes=["b"],
        inputs=["u"],
    ),
    "timed": read(io.StringIO("input u; x(k) = max(x(k-2) + 3, min(u(k) + 1, 20))")),
    "state-space": StateSpace(ONE, ONE[:, :1], ONE[1:]),
}


@pytest.mark.parametrize("path", sorted(WRITTEN.glob("version2/*")), ids=lambda path: path.name)
def test_files_of_the_second_version_still_read(path):
    assert read(path) == LATER_SYSTEMS[path.stem]


THIRD_SYSTEMS = {
    "bipartite": SYSTEMS["bipartite"],
    "separated": SeparatedSystem([[1]], [[2]], Matrix.zeros(MinPlus, (1, 1), sparse=True), [[3]]),
    "min-plus-state-space": StateSpace(*(x.map(MinPlus) for x in (ONE, ONE[:, :1], ONE[1:]))),
    "named-arcs": TimedSystem.from_arcs([("u", "'=1", 1, 0), ("'=1", "'=1", 2, 1)], inputs=["u"]),
    "named-matrix": LinearSystem(ONE, [" a", "b\n"]),
    "named-nested": MinMaxSystem({sympy.Symbol("a b"): sympy.Symbol("a b") + 1}),
}


@pytest.mark.parametrize("path", sorted(WRITTEN.glob("version3/*")), ids=lambda path: path.name)
def test_files_of_the_third_version_still_read(path):
    assert read(path) == THIRD_SYSTEMS[path.stem]


@given(st.lists(st.fractions() | st.integers(), min_size=4, max_size=4), st.sampled_from(FORMATS))
def test_any_rational_survives(entries, format):
    system = BipartiteSystem([entries[:2]], [[entries[2]], [entries[3]]])
    assert same_map(read(io.StringIO(to_text(system, format))), system)


def test_greek_names_are_written_so_that_pdflatex_takes_them():
    system = MinMaxSystem({sympy.Symbol("λ1"): sympy.Symbol("λ1") + 1})
    assert to_text(system, "latex").isascii()
    assert read(io.StringIO(to_text(system, "latex"))) == system


def test_sparse_json_stays_sparse():
    eye = [Matrix.identity(semiring, 20_000, sparse=True) for semiring in (MaxPlus, MinPlus)]
    system = BipartiteSystem(*eye)
    again = read(io.StringIO(to_text(system, "json")))
    assert again.A.is_sparse
    assert again == system
    with pytest.raises(InputError, match="keep a sparse system sparse"):
        to_text(system, "matlab")


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (BipartiteSystem([[sympy.pi]], [[1]]), "rational entries, not pi"),
        (BipartiteSystem([[10**10_001]], [[1]]), "size limit"),
        (StateSpace(*[Matrix(MinPlus, [[sympy.pi]])] * 3), "rational entries, not pi"),
    ],
    ids=["symbolic", "long", "state-space"],
)
def test_what_would_not_read_back_is_refused(system, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write(system, tmp_path / "system.txt")


def test_a_file_is_replaced_only_on_request_and_only_whole(tmp_path, monkeypatch):
    path, system = tmp_path / "system.json", SYSTEMS["bipartite"]
    path.write_text("precious")
    with pytest.raises(InputError, match="exists; --overwrite"):
        write(system, path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(InputError, match="No space left"):
            write(system, path, overwrite=True)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        ("system.json", "precious")
    ]
    write(system, path, overwrite=True)
    assert path.read_text().startswith("{")
    assert read(path) == system


posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
as_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="needs chown")
SYSTEM, ACL = SYSTEMS["bipartite"], "system.posix_acl_access"


@pytest.fixture
def old(tmp_path):
    """A file to overwrite, under the usual umask."""
    umask = os.umask(0o022)
    path = tmp_path / "system.json"
    path.write_text("precious")
    yield path
    os.umask(umask)


def mode_of(file):
    return stat.S_IMODE(os.stat(file).st_mode)


def refuse(*arguments):
    raise PermissionError(1, "Operation not permitted")


@posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755], ids=oct)
def test_a_draft_is_never_wider_than_the_file(mode, old, monkeypatch):
    old.chmod(mode)
    seen, real_open = [], os.open

    def spy(*arguments):
        descriptor = real_open(*arguments)
        seen.append(mode_of(descriptor))
        return descriptor

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", spy)
        patch.setattr(os, "fsync", lambda descriptor: seen.append(mode_of(descriptor)))
        write(SYSTEM, old, overwrite=True)
    assert {each & ~mode for each in seen} == {0}
    assert mode_of(old) == mode


@posix
def test_a_new_file_follows_the_umask(old):
    write(SYSTEM, old.with_name("new.json"))
    assert mode_of(old.with_name("new.json")) == 0o644


@as_root
def test_the_owner_and_the_group_stay(old):
    os.chown(old, 1234, 5678)
    old.chmod(0o640)
    write(SYSTEM, old, overwrite=True)
    assert (old.stat().st_uid, old.stat().st_gid, mode_of(old)) == (1234, 5678, 0o640)


@as_root
def test_another_group_does_not_inherit_the_permissions(old, monkeypatch):
    os.chown(old, -1, 5678)
    old.chmod(0o660)
    monkeypatch.setattr(os, "fchown", refuse)
    write(SYSTEM, old, overwrite=True)
    assert mode_of(old) == 0o600


def let_one_user_read(path, attribute):
    """What `setfacl -m u::rw,u:1234:r,g::-,m::r,o::-` stores."""
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(path, attribute, acl)
    except (AttributeError, OSError):
        pytest.skip("needs POSIX ACLs")
    return acl


def test_an_acl_stays(old):
    acl = let_one_user_read(old, ACL)
    write(SYSTEM, old, overwrite=True)
    assert os.getxattr(old, ACL) == acl


def test_the_default_acl_of_the_folder_lets_nobody_new_in(old):
    let_one_user_read(old.parent, "system.posix_acl_default")
    old.chmod(0o640)
    write(SYSTEM, old, overwrite=True)
    assert ACL not in os.listxattr(old)
    assert mode_of(old) == 0o640


@pytest.mark.parametrize("by", ["mode", "owner"])
def test_a_read_only_file_is_refused(by, old, monkeypatch):
    if by == "mode":
        old.chmod(0o444)
    else:
        monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(InputError, match="read-only"):
        write(SYSTEM, old, overwrite=True)
    assert [each.read_text() for each in old.parent.iterdir()] == ["precious"]


@posix
def test_a_dangling_link_is_followed_only_on_request(tmp_path):
    link, target = tmp_path / "link.json", tmp_path / "target.json"
    link.symlink_to(target)
    with pytest.raises(InputError, match="exists; --overwrite"):
        write(SYSTEM, link)
    assert list(tmp_path.iterdir()) == [link]
    write(SYSTEM, link, overwrite=True)
    assert link.is_symlink()
    assert read(target) == SYSTEM


@posix
@pytest.mark.parametrize("hard_links", [True, False])
def test_a_link_that_appears_meanwhile_stays(hard_links, tmp_path, monkeypatch):
    link = tmp_path / "link.json"
    monkeypatch.setattr(os, "fsync", lambda descriptor: link.symlink_to("target.json"))
    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(InputError, match="exists; --overwrite"):
        write(SYSTEM, link)
    assert [each.is_symlink() for each in tmp_path.iterdir()] == [True]


@posix
@pytest.mark.parametrize("overwrite", [False, True])
def test_a_loop_of_links_is_refused(overwrite, tmp_path):
    link = tmp_path / "loop.json"
    link.symlink_to(link)
    with pytest.raises(InputError, match="cannot write"):
        write(SYSTEM, link, overwrite=overwrite)
    assert link.is_symlink()


@pytest.mark.parametrize("name", ["system.json/", "system.json/.", "folder/"])
def test_the_name_of_a_folder_is_not_taken_for_a_file(name, old):
    with pytest.raises(InputError, match="not a regular file"):
        write(SYSTEM, f"{old.parent}/{name}", overwrite=True)
    assert [each.read_text() for each in old.parent.iterdir()] == ["precious"]


@posix
def test_a_path_through_a_missing_folder_skips_no_refusal(old):
    old.chmod(0o444)
    with pytest.raises(InputError, match="cannot write"):
        write(SYSTEM, f"{old.parent}/missing/../{old.name}", overwrite=True)
    assert old.read_text() == "precious"
