"""The base map. It is a preference and no part of a day, so its key enters no export and no saved day."""

from contextlib import suppress
from typing import Any

import streamlit as st

from gpsched import figures, travel
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.season import centre
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.i18n import N_, _

BASE_MAPS = {
    "none": N_("No base map (needs no internet)"),
    "tianditu_streets": N_("Tianditu streets"),
    "tianditu_imagery": N_("Tianditu imagery"),
    "openstreetmap": N_("OpenStreetMap (often unreachable in mainland China)"),
    "own": N_("A tile address of my own"),
}


def base_map(choice: dict[str, Any]) -> travel.BaseMap | None:
    match choice.get("kind"):
        case "openstreetmap":
            return travel.openstreetmap()
        case "tianditu_streets":
            return travel.tianditu_streets(choice["key"])
        case "tianditu_imagery":
            return travel.tianditu_imagery(choice["key"])
        case "own":
            return travel.own_tiles(choice["address"], choice["datum"], choice["attribution"])
    return None


def chosen_base_map(work: Workspace) -> travel.BaseMap | None:
    return base_map(work.preferences.get("base_map", {}))


def offered_base_maps(work: Workspace) -> list[travel.BaseMap]:
    """Those whose key or address is known, or that need none. The likeliest to answer in China come first."""
    saved, offered = work.preferences.get("base_map", {}), []
    for kind in ("tianditu_streets", "tianditu_imagery", "own", "openstreetmap"):
        with suppress(KeyError, InputError):
            offered.append(base_map(saved | {"kind": kind}))
    return [tiles for tiles in offered if tiles]


def map_extras(work: Workspace) -> figures.MapExtras:
    """What the dashboard's maps have beyond the day itself."""
    has_key = work.preferences.get("base_map", {}).get("key")
    hint = "" if has_key else _("Tianditu: first enter a free key under Roads and maps")
    return figures.MapExtras(offered_base_maps(work), hint, figures.book_villages(centre.farm_book(work)))


def base_map_form(work: Workspace) -> None:
    saved = work.preferences.get("base_map", {"kind": "none"})
    names = {kind: _(label) for kind, label in BASE_MAPS.items()}
    kind = st.selectbox(_("Base map"), names, list(names).index(saved["kind"]), names.__getitem__, "base-map")
    choice = saved | {"kind": kind}

    def secret(name: str, label: str, example: str = "") -> None:
        hint = _("Kept as entered before") if name in saved else example
        entered = st.text_input(label, key=f"base-map-{name}", placeholder=hint, autocomplete="off")
        choice[name] = entered or saved.get(name, "")

    if kind.startswith("tianditu"):
        secret("key", _("Your Tianditu browser key"))
    elif kind == "own":
        secret("address", _("Tile address"), "https://tiles.example.com/{z}/{x}/{y}.png")
        datums = {datum: _(label) for datum, label in travel.DATUM_LABELS.items()}
        position = list(datums).index(saved.get("datum", "wgs84"))
        choice["datum"] = st.selectbox(
            _("Its coordinates are like those of"), datums, position, datums.__getitem__
        )
        choice["attribution"] = st.text_input(_("Credit to show on the map"), saved.get("attribution", ""))
    if kind not in ("none", "openstreetmap"):
        st.caption(_("Keys and addresses enter no export and no saved day."))
    if choice != saved and st.button(_("Use this base map"), key="use-base-map", type="primary"):
        with plain_errors():
            base_map(choice)
            work.prefer("base_map", choice)
            st.rerun()
