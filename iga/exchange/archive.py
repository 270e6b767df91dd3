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
    scrub = Scrubber(entry.configuration.settings for entry in bundle.entries)
    settings = scrub.kept_apart([entry.configuration.settings for entry in bundle.entries])
    entries = [
        entry._replace(configuration=_with_settings(entry.configuration, own))
        for entry, own in zip(bundle.entries, settings, strict=True)
    ]
    labels = labels_of([it.configuration for it in sorted(entries, key=lambda it: it.asked)])
    runs, traces, details = [], [], []
    for configuration, _, records, _ in entries:
        for record in sorted(records, key=lambda it: (it.instance.name, it.seed)):
            run = dict(zip(RUN, (configuration.key, *record.key), strict=True))
            runs.append(run | _line(record, configuration.variant, labels[configuration.key]))
            traces += [run | step._asdict() for step in record.trace]
            details.append(run | _details(record, scrub))
    own = {key: {"constant": it.constant} for key, it in bundle.instances.items()}
    checksums = {it.configuration.key: checksum(it.configuration) for it in entries}
    figures = sorted({name for run in runs for name in run} - {*HEAD, *TAIL})
    files = {
        "manifest.json": _json(
            {
                "format": FORMAT,
                "experiment": scrub(bundle.experiment),
                "runs": len(runs),
                "checksums": checksums,
                "lineages": _lineages(entries),
                "parts": {it.configuration.key: it.configuration.parts for it in entries},
            }
        ),
        "runs.csv": _csv([*HEAD, *figures, *TAIL], runs),
        "traces.csv": _csv([*RUN, *Improvement._fields], traces),
        "details.jsonl": "".join(json.dumps(line) + "\n" for line in details).encode(),
        "configurations.json": _json(
            {it.configuration.key: it.configuration.fields | {"asked": it.asked} for it in entries}
        ),
        "remarks.json": _json(
            {
                "experiment": scrub(bundle.remarks),
                "configurations": {it.configuration.key: scrub(it.remarks) for it in entries},
            }
        ),
        "instances.json": _json(
            {key: asdict(it) | own.get(key, {}) for key, it in bundle.infos.items()}
        ),
        **{f"instances/{key}.txt": it.text for key, it in bundle.instances.items()},
    }
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _lineages(entries: list[Entry]) -> dict[str, int]:
    """By key: 0 for the store's own configurations, and a number for those of each import."""
    marks = sorted({"", *(entry.configuration.lineage for entry in entries)})
    return {it.configuration.key: marks.index(it.configuration.lineage) for it in entries}


def checksum(configuration: Configuration) -> str:
    """A key is of the settings before they were scrubbed, and so cannot be worked out again."""
    return hashlib.sha256(json.dumps(configuration.fields).encode()).hexdigest()[:16]


def _with_settings(configuration: Configuration, settings: dict[str, Any]) -> Configuration:
    if settings == configuration.settings:
        return configuration
    return replace(configuration, settings=settings, known_as=configuration.key)


def _details(record: Record, scrub: Scrubber) -> dict[str, Any]:
    """The history and the inputs hold figures and digests, whatever their names."""
    details = {name: vars(record)[name] for name in [*DETAILS.split(), *LATER_DETAILS]}
    inputs = {scrub(name): state for name, state in record.inputs.items()}
    return {**scrub(details), "history": record.history, "inputs": inputs}


def _line(record: Record, variant: str, label: str) -> dict[str, Any]:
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
    writer = csv.DictWriter(text := io.StringIO(), names, lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue().encode()
