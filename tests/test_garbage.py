import gc

import pytest

from thermosim._util.garbage import briefly_paused, paused_collection
from thermosim._util.progress import progress


@pytest.fixture(autouse=True)
def collector_as_it_was():
    yield
    gc.unfreeze()
    gc.enable()


@pytest.mark.parametrize("users_choice", [True, False])
def test_long_work_brings_back_the_collector_unless_the_user_turned_it_off(users_choice):
    (gc.enable if users_choice else gc.disable)()
    with paused_collection():
        assert not gc.isenabled()
        with progress("Working", 1):
            assert gc.isenabled() == users_choice


@pytest.mark.parametrize("users_choice", [True, False])
def test_a_brief_pause_leaves_the_collector_as_the_user_had_it(users_choice):
    (gc.enable if users_choice else gc.disable)()
    with briefly_paused(True):
        assert not gc.isenabled()
    assert gc.isenabled() == users_choice
