"""The export: a zip archive of plain files. docs/sharing.md describes them."""

import csv
import hashlib
import io
import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from iga.common.errors import InputError
from iga.common.files import spreadsheet_text
from iga.common.trace import Improvement
from iga.exchange.bundle import Bundle, Entry, OwnInstance
from iga.exchange.fields import check_configuration, check_name, check_record, check_subject
from iga.exchange.scrubbing import Scrubber
from iga.store.labels import labels_of
from iga.store.records import FAILED, Configuration, Record, Subject, deviation_pct
from iga.store.validity import is_number

FORMAT = 1
MOST_BYTES = 2_000_000_000  # Unpacked.
_RUN = ["configuration_key", "instance_key", "seed"]
_HEAD = ["variant", "label", "instance", "seed", "outcome", "cost", "reference", "deviation_pct"]
_TAIL = ["configuration_key", "instance_key", "cover"]
_DETAILS = "machine origin inputs error output traceback history unscored_trace unscored_columns"
_LATER_DETAILS = ["started", "ended"]  # The first exports lack them.


def archive_of(bundle: Bundle) -> bytes:
    scrub = Scrubber(entry.configuration.settings for entry in bundle.entries)
    settings = scrub.kept_apart([entry.configuration.settings for entry in bundle.entries])
    entries = [
        entry._replace(configuration=_with_settings(entry.configuration, own))
        for entry, own in zip(bundle.entries, settings, strict=True)
    ]
    labels = labels_of([it.configuration for it in sorted(entries, key=lambda it: it.asked)])
    runs, traces, details = [], [], []
    for configuration, _, records in entries:
        for record in sorted(records, key=lambda it: (it.subject.name, it.seed)):
            run = dict(zip(_RUN, (configuration.key, *record.key), strict=True))
            runs.append(run | _line(record, configuration.variant, labels[configuration.key]))
            traces += [run | step._asdict() for step in record.trace]
            details.append(run | _details(record, scrub))
    own = {key: {"constant": it.constant} for key, it in bundle.instances.items()}
    checksums = {it.configuration.key: _checksum(it.configuration) for it in entries}
    figures = sorted({name for run in runs for name in run} - {*_HEAD, *_TAIL})
    files = {
        "manifest.json": _json(
            {
                "format": FORMAT,
                "experiment": scrub(bundle.experiment),
                "runs": len(runs),
                "checksums": checksums,
                "lineages": _lineages(entries),
            }
        ),
        "runs.csv": _csv([*_HEAD, *figures, *_TAIL], runs),
        "traces.csv": _csv([*_RUN, *Improvement._fields], traces),
        "details.jsonl": "".join(json.dumps(line) + "\n" for line in details).encode(),
        "configurations.json": _json(
            {it.configuration.key: it.configuration.fields | {"asked": it.asked} for it in entries}
        ),
        "instances.json": _json(
            {key: asdict(it) | own.get(key, {}) for key, it in bundle.subjects.items()}
        ),
        **{f"instances/{key}.txt": it.text for key, it in bundle.instances.items()},
    }
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def read_archive(file: Path) -> tuple[Bundle, list[dict[str, str]]]:
    """The bundle, and the lines of runs.csv in the order of its records. Nothing is unpacked."""
    try:
        with zipfile.ZipFile(file) as archive:
            _check_members(archive.infolist())
            return _bundle(archive)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, csv.Error) as error:
        raise InputError(f"{file} cannot be read as an export: {error}") from None
    except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError) as error:
        fault = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{file} is no whole export: {fault}") from None


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    for member in members:
        path = PureWindowsPath(member.filename)  # It knows both kinds of slash.
        if path.anchor or ".." in path.parts or member.external_attr >> 28 == 0o12:
            raise InputError(f"the name {member.filename!r} leads outside the archive")
    if len({member.filename for member in members}) < len(members):
        raise InputError("it holds two files of one name")
    if sum(member.file_size for member in members) > MOST_BYTES:
        raise InputError(f"it unpacks to more than the limit of {MOST_BYTES:,} bytes")


def _bundle(archive: zipfile.ZipFile) -> tuple[Bundle, list[dict[str, str]]]:
    def read(name: str) -> bytes:
        if name not in archive.namelist():
            raise ValueError(f"it has no {name} at its top")
        with archive.open(name) as member:  # Never more than it has declared.
            return member.read(archive.getinfo(name).file_size)

    manifest = json.loads(read("manifest.json"))
    if manifest["format"] != FORMAT:
        raise InputError(
            f"it has the format {manifest['format']}, and iga reads {FORMAT}: upgrade iga"
        )
    check_name("the experiment", manifest["experiment"])
    subjects, instances = {}, {}
    for key, fields in json.loads(read("instances.json")).items():
        if "constant" in fields:
            instances[key] = OwnInstance(read(f"instances/{key}.txt"), fields.pop("constant"))
        check_subject(subject := Subject(**fields))
        subjects[key] = subject
        if subject.key != key or (key in instances and not is_number(instances[key].constant)):
            raise ValueError(f"the instance {key!r} has another key, or no constant")
    entries = _entries(json.loads(read("configurations.json")), manifest)
    traces = defaultdict(list)
    for line in _lines(read("traces.csv")):
        count = int(line["evaluations"]) if line["evaluations"] else None
        traces[_run(line)].append(
            Improvement(float(line["cpu_seconds"]), count, float(line["cost"]))
        )
    details = {_run(it): it for it in map(json.loads, read("details.jsonl").splitlines())}
    places = {key: place for place, key in enumerate(entries)}
    lines = sorted(_lines(read("runs.csv")), key=lambda line: places[line["configuration_key"]])
    if not len({*map(_run, lines)}) == len(lines) == len(details) == manifest["runs"]:
        raise InputError(f"runs.csv must have each of its {manifest['runs']} runs once")
    for line in lines:
        given = details[_run(line)]
        own = {name: given[name] for name in [*_DETAILS.split(), *given.keys() & _LATER_DETAILS]}
        own["unscored_trace"] = [Improvement(*step) for step in own["unscored_trace"]]
        record = Record(
            subjects[line["instance_key"]],
            int(line["seed"]),
            {
                it: _number(line, it)
                for it in line
                if line[it] and (it == "cost" or it not in _HEAD + _TAIL)
            },
            [int(word) - 1 for word in line["cover"].split()],
            trace=traces[_run(line)],
            failed=line["outcome"] == FAILED,
            **own,
        )
        check_record(record)
        entries[line["configuration_key"]].records.append(record)
    if len(
        {(line["configuration_key"], line["instance_key"], int(line["seed"])) for line in lines}
    ) < len(lines):
        raise InputError("runs.csv has a run twice")
    has_checksums = "checksums" in manifest
    return Bundle(manifest["experiment"], list(entries.values()), instances, has_checksums), lines


def _entries(configurations: dict[str, Any], manifest: dict[str, Any]) -> dict[str, Entry]:
    """The first exports have neither checksums nor lineages."""
    entries, seen = {}, set()
    checksums, lineages = manifest.get("checksums"), manifest.get("lineages", {})
    for key, fields in configurations.items():
        asked = fields.pop("asked")
        check_configuration(configuration := Configuration(**fields))
        is_summed = checksums is None or checksums[key] == _checksum(configuration)
        if configuration.key != key or not re.fullmatch("[0-9a-f]{16}", key) or not is_summed:
            raise ValueError(f"the settings of {configuration.variant} are not those of its key")
        if not (is_number(asked) and 0 <= asked < 1e11):
            raise ValueError(f"{asked!r} is no time at which {configuration.variant} was asked for")
        # Two that one command asked for are not two versions, though scrubbing left them alike.
        twin = configuration.label(), repr(configuration.settings), asked
        lineage = f"{int(lineages.get(key, 0)):06d}" + key * (twin in seen)
        seen.add(twin)
        entries[key] = Entry(
            replace(configuration, lineage=lineage[:99], overrides=[]), float(asked), []
        )
    return entries


def _lineages(entries: list[Entry]) -> dict[str, int]:
    """By key: 0 for the store's own configurations, and a number for those of each import."""
    marks = sorted({"", *(entry.configuration.lineage for entry in entries)})
    return {it.configuration.key: marks.index(it.configuration.lineage) for it in entries}


def _checksum(configuration: Configuration) -> str:
    """A key is of the settings before they were scrubbed, and so cannot be worked out again."""
    return hashlib.sha256(json.dumps(configuration.fields).encode()).hexdigest()[:16]


def _with_settings(configuration: Configuration, settings: dict[str, Any]) -> Configuration:
    if settings == configuration.settings:
        return configuration
    return replace(configuration, settings=settings, known_as=configuration.key)


def _details(record: Record, scrub: Scrubber) -> dict[str, Any]:
    """The history and the inputs hold figures and digests, whatever their names."""
    details = {name: vars(record)[name] for name in [*_DETAILS.split(), *_LATER_DETAILS]}
    inputs = {scrub(name): state for name, state in record.inputs.items()}
    return {**scrub(details), "history": record.history, "inputs": inputs}


def _line(record: Record, variant: str, label: str) -> dict[str, Any]:
    subject, cost = record.subject, record.figures.get("cost")
    return record.figures | {
        "variant": spreadsheet_text(variant),
        "label": spreadsheet_text(label),
        "instance": spreadsheet_text(subject.name),
        "outcome": record.outcome,
        "reference": subject.reference,
        "deviation_pct": None if cost is None else deviation_pct(cost, subject.reference),
        "cover": " ".join(str(column + 1) for column in record.columns),
    }


def _number(line: dict[str, str], column: str) -> float:
    try:
        return float(line[column])
    except ValueError:
        run = f"{line['label']} on {line['instance']}, seed {line['seed']}"
        raise ValueError(f"in runs.csv, the {column} of {run} is {line[column]!r}") from None


def _run(line: dict[str, Any]) -> tuple[str, ...]:
    return tuple(str(line[name]) for name in _RUN)


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1).encode()


def _csv(names: list[str], lines: Iterable[dict[str, Any]]) -> bytes:
    writer = csv.DictWriter(text := io.StringIO(), names, lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue().encode()


def _lines(data: bytes) -> Iterator[dict[str, str]]:
    csv.field_size_limit(MOST_BYTES)
    return csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""))
