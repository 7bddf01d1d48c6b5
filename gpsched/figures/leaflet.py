"""A folium map that needs no network, and draws a whole day from one block of data."""

import json
from base64 import b64encode
from functools import cache
from importlib.resources import files
from typing import Any

import folium
from folium.template import Template

from gpsched.figures.theme import FONT

_SCRIPTS = ("map_ground.js", "map_tiles.js", "map_lanes.js", "map_names.js", "map_labels.js", "map.js")


@cache
def _asset(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()


@cache
def _leaflet_address() -> str:
    return "data:text/javascript;base64," + _base64(
        _asset("js_lib_leaflet", "static/js_lib_leaflet/leaflet.js")
    )


class _Verbatim(folium.Element):
    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **_options: Any) -> str:
        return self._text


class _Day(folium.MacroElement):
    # streamlit-folium rewrites parts of the script. In base64, users' text passes untouched; the script then
    # only ever sets it as text.
    _template = Template("""
        {% macro header(this, kwargs) %}<style>{{ this.style }}</style>{% endmacro %}
        {% macro script(this, kwargs) %}
            (function () {
                {{ this.code }}
                const bytes = Uint8Array.from(atob("{{ this.data }}"), (c) => c.charCodeAt(0));
                drawDay({{ this._parent.get_name() }}, JSON.parse(new TextDecoder().decode(bytes)));
            })();
        {% endmacro %}
    """)

    def __init__(self, day: dict[str, Any]) -> None:
        super().__init__()
        self.data = _base64(json.dumps(day, separators=(",", ":")))
        self.code = "".join(_asset("gpsched.figures", name) for name in _SCRIPTS)
        self.style = (
            _asset("js_lib_leaflet", "static/js_lib_leaflet/leaflet.css")
            + _asset("gpsched.figures", "map.css")
            + f".day-map.leaflet-container {{ font-family: {FONT}; }}"
        )

    def render(self, **options: Any) -> Any:
        """Folium would parse all this code as a template, several times for each map."""
        page: Any = self.get_root()
        macros: Any = self._template.module
        page.header.add_child(_Verbatim(macros.header(self, options)), self.get_name())
        page.script.add_child(_Verbatim(macros.script(self, options)), self.get_name())


def leaflet_map(day: dict[str, Any]) -> folium.Map:
    drawn = folium.Map(
        tiles=None,
        crs="Simple" if day["plane"] else "EPSG3857",
        zoom_control=False,
        font_size="12px",
        zoom_snap=0.1,
        scroll_wheel_zoom=False,
    )
    drawn.default_js = [("leaflet", _leaflet_address())]
    drawn.default_css = []
    drawn.glyphicons_css = ""
    drawn.add_child(_Day(day))
    return drawn
