"""The command line. Each command is a module with `add_arguments(parser)` and `run(options)`.

Commands import the engine inside `run`, so that `--help` answers at once.
"""

import argparse
import errno
import io
import locale
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from gpsched import __version__
from gpsched.cli.searching import notify, with_flag
from gpsched.errors import InputError
from gpsched.i18n import LANGUAGES, N_, _, language, language_of
from gpsched.weights import weight_unit

COMMANDS = {
    "app": N_("open the dashboard"),
    "solve": N_("plan a day"),
    "check": N_("show what was read, assumed and refused"),
    "evaluate": N_("price any plan and list the rules that it breaks"),
    "sweep": N_("plan a day once for each value of a setting"),
    "replay": N_("plan the season's stored days again with one truck more or fewer"),
    "roads": N_("find road distances in an OpenStreetMap file"),
    "edit": N_("move visits by hand, pin them, and optimise the rest"),
    "explain": N_("say why a farm is late or unserved, and what else could be done"),
    "quote": N_("find the times that can be offered for a late order"),
    "replan": N_("plan the rest of a day that has begun"),
    "stress": N_("replay a plan over simulated days with delays"),
}
BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)

    def command() -> int | None:
        options = _parser(arguments).parse_args(arguments)
        with weight_unit(getattr(options, "weights", "kg")):
            return options.run(options)

    return run_reporting(command, arguments)


def run_reporting(work: Callable[[], int | None], arguments: Sequence[str] = ()) -> int:
    """Do the work in the user's language. Bad input, Ctrl-C and a closed pipe become an exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A console in GBK lacks some characters that a farm's name may have.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with language(_chosen_language(arguments)):
        try:
            status = work() or 0
            sys.stdout.flush()
            return int(status)
        except InputError as error:
            notify("\n".join(map(with_flag, error.faults)))
            return BAD_INPUT
        except KeyboardInterrupt:
            return INTERRUPTED
        except OSError as error:
            if not _is_closed_pipe(error):
                raise
            # The reader has gone, as with `| head`. Python would complain again as it flushes on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument, as it does a bad file name; but that error names its file."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (on_windows and not sys.stdout.isatty())


def _chosen_language(arguments: Sequence[str]) -> str:
    early = argparse.ArgumentParser("gpsched", add_help=False, allow_abbrev=False)
    early.add_argument("--lang")
    given = early.parse_known_args(arguments)[0].lang
    return language_of(given or os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0])


def _parser(arguments: list[str]) -> argparse.ArgumentParser:
    # Flags may not be shortened: a flag added later would break a script that shortened another.
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument(
        "--lang",
        type=_language_code,
        choices=LANGUAGES,
        default=argparse.SUPPRESS,
        help=_("the language of messages and files"),
    )
    description = _("Plans a harvest day for mobile graders and pre-coolers.")
    parser = argparse.ArgumentParser("gpsched", description=description, parents=[common], allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"gpsched {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=_(summary), description=_(summary), parents=[common], allow_abbrev=False
        )
        if name in arguments:
            module = import_module(f"gpsched.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _language_code(text: str) -> str:
    """zh_CN and zh-Hans are zh."""
    return text.lower().replace("_", "-").split("-")[0]
