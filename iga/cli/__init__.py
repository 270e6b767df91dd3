"""The command line. Each command is a module with a `main`, imported only when it is called."""

import argparse
import atexit
import gc
import os
import sys
import warnings
from importlib import import_module
from keyword import iskeyword

import iga
from iga.cli.ctrl_c import ctrl_c_kept
from iga.common.errors import IgaError, InputError

COMMANDS = {
    "solve": "find a cheap cover for one problem",
    "reproduce": "run the paper's study, its rivals and iga_plus, then write the report",
    "run": "run a study or a sweep, and record it in MLflow",
    "debug": "repeat one run in the foreground, for a debugger or a profiler",
    "report": "turn recorded runs into tables, figures and verdicts",
    "list": "show the store's experiments, or the configurations of one",
    "delete": "delete configurations and their runs, so that they can be restored",
    "export": "write one experiment into a zip archive of plain files",
    "verify": "check the covers, costs and figures of an export, with no store",
    "import": "add an export, or the runs of another store, to this store",
    "ui": "browse recorded runs in the MLflow UI",
    "clock": "show this machine's DECstation factor, or measure it again",
}


def parser_for(command: str, examples: str, add_help: bool = True) -> argparse.ArgumentParser:
    purpose = COMMANDS[command]
    return _parser(f"iga {command}", f"{purpose[0].upper()}{purpose[1:]}.", examples, add_help)


def main() -> None:
    # Work is spread over processes, so threads in the libraries would only compete.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # MLflow makes millions of small objects, and the default looks them over far too often.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # Nor need they be looked over on the way out.
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
        warnings.filterwarnings("default", category=UserWarning, module=r"iga\.")
        warnings.formatwarning = lambda message, *_, **__: f"iga: note: {message}\n"
    sys.path.append(os.getcwd())  # A _target_ may name a module in the working folder.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    listing = "\n".join(f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
    parser = _parser(
        "iga",
        f"Set covering by an indirect genetic algorithm.\n\ncommands:\n{listing}",
        "iga solve demo11\niga reproduce suite=demo\niga run --help",
    )
    parser.add_argument("--version", action="version", version=f"iga {iga.__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of the above")
    arguments = sys.argv[1:] or ["--help"]
    sys.exit(_status_of(parser.parse_args(arguments[:1]).command, arguments[1:]))


def _parser(
    name: str, description: str, examples: str, add_help: bool = True
) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        name,
        add_help=add_help,
        description=description,
        epilog="examples:\n" + "\n".join(f"  {line}" for line in examples.splitlines()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _status_of(command: str, arguments: list[str]) -> int:
    try:
        with ctrl_c_kept():
            status: int = import_module(f"iga.cli.{command}{'_' * iskeyword(command)}").main(
                arguments
            )
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        resumable = command in ("run", "reproduce")
        return _fail("interrupted" + ". Repeat the command to go on from here." * resumable, 130)
    except BrokenPipeError:  # As after `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except MemoryError:
        return _fail("error: out of memory", 1)
    except (IgaError, OSError) as error:
        return _fail(f"error: {error}", 2 if isinstance(error, InputError) else 1)


def _fail(message: str, status: int) -> int:
    print(f"iga: {message}", file=sys.stderr)
    return status
