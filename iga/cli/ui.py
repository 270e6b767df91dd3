"""iga ui"""

from iga.cli import parser_for
from iga.common import checks


def main(arguments: list[str]) -> int:
    parser = parser_for("ui", "iga ui\niga ui --port 5001 --experiment paper")
    parser.add_argument("--port", type=int, metavar="N", help="default: 5000, or else a free one")
    parser.add_argument(
        "--experiment", metavar="NAME", help="default: the experiment that ran last"
    )
    parser.add_argument(
        "--follow",
        action="store_true",
        help="with a tracking server: stay, and keep its ranks and reports up to date",
    )
    options = parser.parse_args(arguments)
    if options.port is not None:
        checks.whole("--port", options.port, most=65535)
    from iga.browsing.server import browse

    browse(options.experiment, options.port, options.follow)
    return 0
