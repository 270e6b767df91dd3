"""The export: a zip archive of plain files. docs/sharing.md describes them."""

import csv
import hashlib
import io
import json
import zipfile
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from iga.common.files import spreadsheet_text
from iga.common.trace import Improvement
from iga.exchange.bundle import Bundle, Entry
from iga.exchange.scrubbing import Scrubber
from iga.report.naming.labels import labels_of
from iga.store.aggregate import FIGURES
from iga.store.records import Configuration, Record, deviation_pct

FORMAT = 1
RUN = ["configuration_key", "instance_key", "seed"]
HEAD = ["variant", "label", "instance", "seed", "outcome", "cost", "reference", "deviation_pct"]
TAIL = ["configuration_key", "instance_key", "cover"]
DETAILS = "machine origin inputs error output traceback history unscored_trace unscored_columns"
LATER_DETAILS = ["started", "ended", "remarks"]  # The first exports lack them.


def archive_of(bundle: Bundle) -> bytes:
    """Return an experiment as the bytes of a zip archive, without secrets and absolute paths."""
    scrub = Scrubber(entry.configuration.settings for entry in bundle.entries)
    scrubbed_settings = scrub.kept_apart([entry.configuration.settings for entry in bundle.entries])
    entries = [
        entry._replace(configuration=_with_settings(entry.configuration, settings))
        for entry, settings in zip(bundle.entries, scrubbed_settings, strict=True)
    ]
    by_asking = sorted(entries, key=lambda entry: entry.asked)
    labels = labels_of([entry.configuration for entry in by_asking])
    runs, traces, details = [], [], []
    for configuration, _, records, _ in entries:
        for record in sorted(records, key=lambda record: (record.instance.name, record.seed)):
            run = dict(zip(RUN, (configuration.key, *record.key), strict=True))
            runs.append(run | _line(record, configuration.variant, labels[configuration.key]))
            traces += [run | step._asdict() for step in record.trace]
            details.append(run | _details(record, scrub))
    constants = {key: {"constant": instance.constant} for key, instance in bundle.instances.items()}
    by_key = {entry.configuration.key: entry for entry in entries}
    checksums = {key: checksum(entry.configuration) for key, entry in by_key.items()}
    figures = sorted({name for run in runs for name in run} - {*HEAD, *TAIL})
    files = {
        "manifest.json": _json(
            {
                "format": FORMAT,
                "experiment": scrub(bundle.experiment),
                "runs": len(runs),
                "checksums": checksums,
                "lineages": _lineages(entries),
                "parts": {key: entry.configuration.parts for key, entry in by_key.items()},
            }
        ),
        "runs.csv": _csv([*HEAD, *figures, *TAIL], runs),
        "traces.csv": _csv([*RUN, *Improvement._fields], traces),
        "details.jsonl": "".join(json.dumps(line) + "\n" for line in details).encode(),
        "configurations.json": _json(
            {
                key: entry.configuration.fields | {"asked": entry.asked}
                for key, entry in by_key.items()
            }
        ),
        "remarks.json": _json(
            {
                "experiment": scrub(bundle.remarks),
                "configurations": {key: scrub(entry.remarks) for key, entry in by_key.items()},
            }
        ),
        "instances.json": _json(
            {key: asdict(info) | constants.get(key, {}) for key, info in bundle.infos.items()}
        ),
        **{f"instances/{key}.txt": instance.text for key, instance in bundle.instances.items()},
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _lineages(entries: list[Entry]) -> dict[str, int]:
    """Give each configuration's key a number that tells which import brought it.

    The store's own have 0, and the configurations of each import share a higher number.
    """
    marks = sorted({"", *(entry.configuration.lineage for entry in entries)})
    return {entry.configuration.key: marks.index(entry.configuration.lineage) for entry in entries}


def checksum(configuration: Configuration) -> str:
    """Return a checksum of a configuration as it is exported, to show later changes.

    Its key cannot serve for that: the key is a checksum of the settings before secrets and paths
    were taken out, and so cannot be worked out again.
    """
    return hashlib.sha256(json.dumps(configuration.fields).encode()).hexdigest()[:16]


def _with_settings(configuration: Configuration, settings: dict[str, Any]) -> Configuration:
    """Return the configuration with these `settings`, but with the key that it had before.

    They are its own settings, with secrets and paths taken out.
    """
    if settings == configuration.settings:
        return configuration
    return replace(configuration, settings=settings, known_as=configuration.key)


def _details(record: Record, scrub: Scrubber) -> dict[str, Any]:
    """Return a run's fields for details.jsonl, with secrets and paths taken out.

    The history and the input files' checksums stay as they are: they hold only numbers and
    checksums, whatever their names.
    """
    details = {name: vars(record)[name] for name in [*DETAILS.split(), *LATER_DETAILS]}
    inputs = {scrub(name): state for name, state in record.inputs.items()}
    return {**scrub(details), "history": record.history, "inputs": inputs}


def _line(record: Record, variant: str, label: str) -> dict[str, Any]:
    """Return a run's fields for runs.csv, other than those that identify the run."""
    instance, cost = record.instance, record.figures.get("cost")
    figures = {name: value for name, value in record.figures.items() if name in FIGURES}
    return (
        figures
        | record.logged
        | {
            "variant": spreadsheet_text(variant),
            "label": spreadsheet_text(label),
            "instance": spreadsheet_text(instance.name),
            "outcome": record.outcome,
            "reference": instance.reference,
            "deviation_pct": None if cost is None else deviation_pct(cost, instance.reference),
            "cover": " ".join(str(column + 1) for column in record.columns),
        }
    )


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1).encode()


def _csv(names: list[str], lines: Iterable[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, names, lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue().encode()
