"""What the pages are made of. Import from the modules, so that `gpsched app` starts without the engine.

from gpsched.dashboard import background, widgets
from gpsched.dashboard.shell import page

with page(N_("Studies")) as work:
    if st.button(_("Run")):
        problem = work.problem
        background.start("study", lambda report, should_stop: study(problem, report, should_stop))
    if (result := background.watch("study")) is not None:
        work.memory["study"] = result
"""
