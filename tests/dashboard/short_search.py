"""Cuts the automatic search short. Run as a script, this is the `gpsched` command with that change, and
without automatic backups, since tests empty a server's store by deleting it."""

import sys

# A farm of this name provokes an error inside a real server.
BREAKS_THE_SEARCH = "Divide by zero"


def shortened(optimise, most_farms_in_full=0):
    def search(problem, *given, **options):
        if any(farm.name == BREAKS_THE_SEARCH for farm in problem.table.farms):
            raise ZeroDivisionError
        unlimited = not (options.get("seconds") or options.get("iterations") or options.get("generations"))
        if unlimited and len(problem.table.farms) > most_farms_in_full:
            options["iterations"] = 3000
        return optimise(problem, *given, **options)

    return search


if __name__ == "__main__":
    # The pages are not imported here: Streamlit serves the map only if a page is the first to import it.
    from gpsched import dispatch
    from gpsched.cli import main
    from gpsched.service.keeper import KEEPER

    KEEPER.stop()

    # The sample is planned at every first visit. The tests' own days are smaller, and get the real search.
    dispatch.optimise = shortened(dispatch.optimise, most_farms_in_full=10)
    sys.exit(main())
