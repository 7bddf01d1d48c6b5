"""Streamlit's own words, which it cannot translate. A script writes ours over them as they appear."""

import json
from pathlib import Path

from gpsched.i18n import N_, _, get_language

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
# Each exactly as Streamlit shows it, with a field for what varies.
WORDS = (
    N_("No results"),
    N_("Choose an option"),
    N_("Choose options"),
    N_("No options to select"),
    N_("No options"),
    N_("Select..."),
    N_("Select all"),
    N_("Select {count} matches"),
    N_("Copy to clipboard"),
    N_("Copied"),
    N_("view more"),
    N_("view less"),
    N_("Fullscreen"),
    N_("Close fullscreen"),
    N_("Add row"),
    N_("Delete row(s)"),
    N_("Clear selection"),
    N_("Show/hide columns"),
    N_("Download as CSV"),
    N_("Search"),
    N_("Type to search"),
    N_("{position} of {count} results"),
    N_("{position} of {count} result"),
    N_("{count} results"),
    N_("{count} result"),
    N_("Sort ascending"),
    N_("Sort descending"),
    N_("Autosize"),
    N_("Pin column"),
    N_("Unpin column"),
    N_("Hide column"),
    N_("Copy column name"),
    N_("Error"),
    N_("File must be {size} or smaller."),
    N_("Only one file is allowed."),
    N_("Number is outside the allowed range. Please enter a value between {least} and {most}."),
    N_("Number is below the allowed range. Please enter a value greater than or equal to {least}."),
    N_("Number is above the allowed range. Please enter a value less than or equal to {most}."),
    N_("Date set outside allowed range. Please select a date between {first} and {last}."),
    N_("Page not found"),
    N_("The page that you have requested does not seem to exist. Running the app's main page."),
    N_("Connection error"),
    N_("Connection timed out."),
)


def script() -> str:
    """For `st.html`. In English it only mends Streamlit's advice on a lost connection."""
    restart = _("gpsched is not answering. Your work is kept. Start it again, and reload this page.")
    words = {english: _(english) for english in WORDS} | {
        "Is Streamlit still running? If you accidentally stopped Streamlit, just restart it in your "
        "terminal:": restart,
        "Streamlit server is not responding. Are you connected to the internet?": restart,
        "streamlit run yourscript.py": "gpsched app",
    }
    changed = {english: ours for english, ours in words.items() if english != ours}
    return f"<script>({_SCRIPT})({json.dumps(changed)}, {json.dumps(get_language())})</script>"
