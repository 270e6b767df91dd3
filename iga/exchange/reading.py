"""Reading an export, which may be faulty or forged."""

import csv
import io
import json
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from iga.common.errors import InputError
from iga.common.trace import Improvement
from iga.exchange.archive import DETAILS, FORMAT, HEAD, LATER_DETAILS, RUN, TAIL, checksum
from iga.exchange.bundle import Bundle, Entry, OwnInstance
from iga.exchange.fields import (
    check_configuration,
    check_instance,
    check_name,
    check_parts,
    check_record,
    check_remarks,
)
from iga.store.records import FAILED, Configuration, InstanceInfo, Record
from iga.store.validity import is_number

MOST_BYTES = 2_000_000_000  # Unpacked.
_LONGEST_EXPERIMENT_TAG = 20_000  # That any MLflow takes.


def read_archive(file: Path) -> tuple[Bundle, list[dict[str, str]]]:
    """Read an export, and return the experiment in it and the lines of its runs.csv.

    The lines come in the order of the experiment's runs. Nothing is unpacked to the disk. A faulty
    export raises an `InputError`.
    """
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
        raise InputError(f"{file} is not a complete export: {fault}") from None


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    """Refuse an archive that is too large, repeats a name, or has a link or a path out of it."""
    for member in members:
        path = PureWindowsPath(member.filename)  # It knows both kinds of slash.
        if path.anchor or ".." in path.parts or member.external_attr >> 28 == 0o12:
            raise InputError(f"the name {member.filename!r} leads outside the archive")
    if len({member.filename for member in members}) < len(members):
        raise InputError("it holds two files of one name")
    if sum(member.file_size for member in members) > MOST_BYTES:
        raise InputError(f"it unpacks to more than the limit of {MOST_BYTES:,} bytes")


def _bundle(archive: zipfile.ZipFile) -> tuple[Bundle, list[dict[str, str]]]:
    """Decode and check an open export, and return its experiment and the lines of its runs.csv."""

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
    infos, instances = {}, {}
    for key, fields in json.loads(read("instances.json")).items():
        if "constant" in fields:
            instances[key] = OwnInstance(read(f"instances/{key}.txt"), fields.pop("constant"))
        instance = InstanceInfo(**fields)
        check_instance(instance)
        infos[key] = instance
        if instance.key != key or (key in instances and not is_number(instances[key].constant)):
            raise ValueError(f"the instance {key!r} has another key, or no constant")
    remarks = json.loads(read("remarks.json")) if "remarks.json" in archive.namelist() else {}
    experiment_remarks = remarks.get("experiment", {})
    check_remarks(experiment_remarks, _LONGEST_EXPERIMENT_TAG)
    entries = _entries(
        json.loads(read("configurations.json")), manifest, remarks.get("configurations", {})
    )
    traces = defaultdict(list)
    for line in _lines(read("traces.csv")):
        count = int(line["evaluations"]) if line["evaluations"] else None
        traces[_run(line)].append(
            Improvement(float(line["cpu_seconds"]), count, float(line["cost"]))
        )
    details = {_run(line): line for line in map(json.loads, read("details.jsonl").splitlines())}
    places = {key: place for place, key in enumerate(entries)}
    lines = sorted(_lines(read("runs.csv")), key=lambda line: places[line["configuration_key"]])
    if not len({*map(_run, lines)}) == len(lines) == len(details) == manifest["runs"]:
        raise InputError(f"runs.csv must have each of its {manifest['runs']} runs once")
    for line in lines:
        record = _record(line, details[_run(line)], traces[_run(line)], infos)
        check_record(record)
        entries[line["configuration_key"]].records.append(record)
    # As texts, the seeds 1 and 01 passed for two runs above.
    runs = {(line["configuration_key"], line["instance_key"], int(line["seed"])) for line in lines}
    if len(runs) < len(lines):
        raise InputError("runs.csv has a run twice")
    name, has_checksums = manifest["experiment"], "checksums" in manifest
    return Bundle(name, list(entries.values()), instances, has_checksums, experiment_remarks), lines


def _record(
    line: dict[str, str],
    details: dict[str, Any],
    trace: list[Improvement],
    infos: dict[str, InstanceInfo],
) -> Record:
    """Build a run's record from its line in runs.csv, its line in details.jsonl and its trace."""
    fields = {name: details[name] for name in [*DETAILS.split(), *details.keys() & LATER_DETAILS]}
    fields["unscored_trace"] = [Improvement(*step) for step in fields["unscored_trace"]]
    instance, seed = infos[line["instance_key"]], int(line["seed"])
    figures = {
        name: _number(line, name)
        for name in line
        if line[name] and (name == "cost" or name not in HEAD + TAIL)
    }
    columns = [int(word) - 1 for word in line["cover"].split()]
    failed = line["outcome"] == FAILED
    return Record(instance, seed, figures, columns, trace=trace, failed=failed, **fields)


def _entries(
    configurations: dict[str, Any], manifest: dict[str, Any], remarks: dict[str, Any]
) -> dict[str, Entry]:
    """Decode and check an export's configurations, and return them by key, as yet without runs.

    The earliest exports lack the checksums of the settings, the numbers that tell imports apart
    (`lineages`), the checksums of a solver's files (`parts`), and a user's tags and descriptions.
    """
    entries, seen = {}, set()
    checksums, lineages = manifest.get("checksums"), manifest.get("lineages", {})
    for key, fields in configurations.items():
        asked_at = fields.pop("asked")
        configuration = Configuration(**fields)
        check_configuration(configuration)
        is_intact = checksums is None or checksums[key] == checksum(configuration)
        if configuration.key != key or not re.fullmatch("[0-9a-f]{16}", key) or not is_intact:
            raise ValueError(f"the settings of {configuration.variant} are not those of its key")
        if not (is_number(asked_at) and 0 <= asked_at < 1e11):
            raise ValueError(
                f"{asked_at!r} is no time at which {configuration.variant} was asked for"
            )
        # Two that one command asked for are not two versions, though scrubbing left them alike.
        twin = configuration.label(), repr(configuration.settings), asked_at
        lineage = f"{int(lineages.get(key, 0)):06d}"
        if twin in seen:
            lineage += key
        seen.add(twin)
        entry_remarks = remarks.get(key, {})
        check_remarks(entry_remarks)
        parts = manifest.get("parts", {}).get(key, {})
        check_parts(parts)
        configuration = replace(configuration, lineage=lineage[:99], overrides=[], parts=parts)
        entries[key] = Entry(configuration, float(asked_at), [], entry_remarks)
    return entries


def _number(line: dict[str, str], column: str) -> float:
    """Read a cell of runs.csv as a number. The error for any other text names the run."""
    try:
        return float(line[column])
    except ValueError:
        run = f"{line['label']} on {line['instance']}, seed {line['seed']}"
        raise ValueError(f"in runs.csv, the {column} of {run} is {line[column]!r}") from None


def _run(line: dict[str, Any]) -> tuple[str, ...]:
    """Return the configuration's key, the instance's key and the seed of a line's run."""
    return tuple(str(line[name]) for name in RUN)


def _lines(data: bytes) -> Iterator[dict[str, str]]:
    csv.field_size_limit(MOST_BYTES)
    return csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""))
