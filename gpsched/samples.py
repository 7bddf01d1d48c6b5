"""The made-up days that come with the package."""

from dataclasses import dataclass
from pathlib import Path

from gpsched.i18n import N_


def sample_folder() -> Path:
    """Inside the installed package, or else in the source tree."""
    package = Path(__file__).parent
    bundled = package / "_bundled" / "sample_data"
    return bundled if bundled.is_dir() else package.parent / "sample_data"


@dataclass(frozen=True)
class Sample:
    name: str
    # Show it through `_`.
    title: str

    @property
    def farms(self) -> Path:
        return sample_folder() / self.name / "farms.csv"

    @property
    def settings(self) -> Path:
        return sample_folder() / self.name / "settings.toml"


# The first is the one that the dashboard opens with.
SAMPLES = (
    Sample("county-25", N_("Luochuan peaches: 25 made-up farms")),
    Sample("mixed-100", N_("Two depots and three crops: 100 made-up farms")),
    Sample("peak-40-crews", N_("A peak day with too few trucks: 40 made-up farms")),
    Sample("county-500", N_("A whole county: 500 made-up farms")),
)
