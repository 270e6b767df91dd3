"""A job: one configuration, and the runs that are asked of it."""

from dataclasses import dataclass, replace

from iga.common.errors import InputError
from iga.common.folders import PACKAGE
from iga.common.progress import counted_off
from iga.library.best_known import given_values
from iga.solver.variants import Settings, Variant, flattened, load_variant
from iga.store.edits import part_digests
from iga.store.location import Location
from iga.store.metadata import InstanceMetadata
from iga.store.records import OWN, READING, Configuration
from iga.study.inputs.files import name_of, state_of
from iga.study.planning.cases import Case, load_case
from iga.study.planning.commands import configuration_overrides
from iga.study.planning.origin import origin_of
from iga.study.planning.readings import drawn
from iga.study.planning.settings import JobSettings
from iga.study.planning.sources import parts_of

OUR_FILES = "iga:"  # It begins the name of each part that is a file of iga's.


@dataclass(frozen=True)
class Job:
    """One configuration, with the instances and seeds on which it is to run."""

    settings: JobSettings
    configuration: Configuration
    origin: dict[str, str]
    cases: dict[Case, int]  # And the part that `split` gives each to.

    @property
    def parts(self) -> int:
        """The number of smaller jobs into which the setting `split` divides the instances."""
        return 1 + max(self.cases.values(), default=0)

    @property
    def runs(self) -> list[tuple[Case, int]]:
        """Each pair of an instance and a seed."""
        return [(case, seed) for case in self.cases for seed in self.settings.seeds]

    def metadata(self, location: Location) -> list[InstanceMetadata]:
        """Describe the job's instances for the store: their files, and how they are read."""
        table = self.settings.instances.best_known
        return [
            InstanceMetadata(
                case.instance,
                case.source,
                location.portable(case.source) if case.instance.origin == OWN else "",
                location.portable(table) if isinstance(table, str) else "",
                case.options.roles,
                case.options.format or "",
                case.options.transpose,
            )
            for case in self.cases
        ]

    def part(self, number: int | None) -> "Job":
        """Keep only the instances that the setting `split` puts into the group with this number.

        None keeps them all.
        """
        cases = {case: part for case, part in self.cases.items() if number in (None, part)}
        return replace(self, cases=cases)


def job_for(settings: JobSettings, command: str) -> Job:
    """Make a job from its settings: read its instances, and check that the solver suits them."""
    instances = settings.instances
    references = given_values(instances.best_known, instances.sources)
    cases: dict[str, tuple[Case, int]] = {}
    parts = list(parts_of(instances.sources, instances.split).items())
    for source, part in counted_off(parts, "Reading instances"):
        case = load_case(source, instances.options, references.get(source))
        try:
            settings.traits.check_suits(case.problem())
        except InputError as error:
            raise InputError(f"{settings.variant.name} on {source}: {error}") from None
        cases.setdefault(case.instance.key, (case, part))
    origin = origin_of(command, settings.code.files, settings.variant)
    return Job(settings, _configuration(settings), origin, dict(cases.values()))


def _configuration(settings: JobSettings) -> Configuration:
    variant = settings.variant
    flat, budget_and_reading = dict(flattened(variant.settings)), _budget_and_reading(settings)
    if clashes := flat.keys() & budget_and_reading.keys():
        raise InputError(f"{variant.name} has its own setting {min(clashes)}; rename it")
    changed = _changed_settings(variant)
    if settings.reading is not None:
        changed = [key for key in changed if key not in drawn(settings.reading)]
    return Configuration(
        variant.name,
        flat | budget_and_reading,
        [*changed, *budget_and_reading],
        settings.code.fingerprint,
        variant.author,
        variant.is_shipped,
        overrides=configuration_overrides(settings, changed),
        parts=part_digests(code_parts(settings)),
    )


def _budget_and_reading(settings: JobSettings) -> Settings:
    """Gather the budget and the `reading`, which identify a configuration beside its variant."""
    optional = {"budget.grace": settings.budget.grace, READING: settings.reading}
    given = {key: value for key, value in optional.items() if value is not None}
    return settings.budget.limits | given


def _changed_settings(variant: Variant) -> list[str]:
    """Name the settings in which a variant differs from its file."""
    flat = dict(flattened(variant.settings))
    try:
        usual = dict(flattened(load_variant(variant.name, None, variant.folder).settings))
    except InputError:  # A function, or a file with a value that must be given.
        usual = flat
    changed = [key for key in flat if key not in usual or flat[key] != usual[key]]
    # A setting that was deleted is a change too, unless its whole block was replaced.
    deleted = [key for key in usual if key not in flat]
    return changed + [key for key in deleted if not any(_overlap(key, other) for other in changed)]


def _overlap(key: str, other: str) -> bool:
    """Tell whether two dotted names are the same, or one lies within the other."""
    return f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}.")


def code_parts(settings: JobSettings) -> dict[str, str]:
    """Give a checksum or a version of each file, library and so on that makes up a solver's code.

    They are listed under names that stay the same if the project is moved.
    """
    parts = dict(settings.code.other_parts)
    for file in settings.code.files:
        if file.is_relative_to(PACKAGE):
            name = OUR_FILES + file.relative_to(PACKAGE).as_posix()
        else:
            name = name_of(file, settings.variant.homes)
        parts[name] = state_of(str(file), [file.parent])
    return parts
