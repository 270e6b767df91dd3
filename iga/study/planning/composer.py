"""Building Hydra's config from YAML files and overrides, with errors that suggest near matches."""

import copy
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, OverrideType
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from iga.common.checks import near_matches
from iga.common.errors import InputError
from iga.common.folders import CONF, EXPERIMENTS
from iga.common.overrides import quoted
from iga.solver.defaults import has_unlisted
from iga.solver.hydra_files import own_hydra, search_path
from iga.solver.variants import Settings, config_errors, flattened
from iga.study.planning.primary import OwnFiles, register_primary
from iga.study.planning.search_path import SEARCH_PATH, searched_folders

_TEXT = re.compile(r"^\+{0,2}(tracking\.(?:note|tags\.[^=]+))=(.*)$", re.DOTALL)


def study_files(*user_folders: Path | None) -> dict[str, Path]:
    """Find the YAML files of saved studies, by name.

    A user's file hides iga's of the same name. Among `user_folders`, the first wins.
    """
    folders = [
        EXPERIMENTS,
        *(folder / "experiments" for folder in reversed(user_folders) if folder),
    ]
    return {file.stem: file for folder in folders for file in sorted(folder.glob("*.yaml"))}


@contextmanager
def composing(files: OwnFiles, overrides: list[str]) -> Iterator["Composer"]:
    """Set Hydra up with the user's files, and give a `Composer` for use within the block.

    Each file of an `experiments` folder becomes an option of `experiment`.
    """
    ConfigStore.instance().repo.pop("experiment", None)  # An earlier study's folder had its own.
    search_paths = [line.partition("=")[2] for line in overrides if _sets_search_path(line)]
    with config_errors():
        config_name = register_primary(files.primary)
        folders = [files.folder] if files.folder else []
        folders += searched_folders(search_paths[-1] if search_paths else None, files.primary)
        for name, file in study_files(*folders).items():
            ConfigStore.instance().store(name, OmegaConf.load(file), "experiment", "_global_")
    with own_hydra(), initialize_config_dir(str(CONF), version_base="1.3"):
        yield Composer(folders, config_name)


class Composer:
    """A builder of Hydra's config, which builds each only once and explains Hydra's errors."""

    def __init__(self, folders: list[Path], config_name: str) -> None:
        self._loader = GlobalHydra.instance().config_loader()
        self._composed: dict[tuple[str, ...], tuple[DictConfig, Any]] = {}
        self._listed: dict[tuple[str, ...], Settings] = {}
        self.folders, self.config_name = folders, config_name
        self.search_path = [search_path(*folders)]

    def parsed(self, lines: list[str]) -> list[Override]:
        """Parse a command's overrides, with globs expanded, and notes and tags taken as text."""
        lines = [line for line in lines if not _sets_search_path(line)]  # Ours holds it already.
        # Many Hydra applications need a + before these groups, and the habit does no harm.
        lines = [re.sub(r"^\+\+?(?=(experiment|variant)=)", "", line) for line in lines]
        lines = [
            _TEXT.sub(lambda match: f"++{match[1]}={_as_text(match[2])}", line) for line in lines
        ]
        return [self._without_glob(override) for override in _parsed(lines)]

    def compose(self, overrides: list[Override], lenient: bool = False) -> tuple[DictConfig, Any]:
        """Build Hydra's config for one job. Give the job's settings and the `hydra` section apart.

        If `lenient`, overrides of a variant's settings are left out: they depend on which variant
        is swept to.
        """
        kept = [
            override
            for override in overrides
            if not (lenient and override.key_or_group.startswith("variant."))
        ]
        lines = tuple(self.lines(kept))
        if lines not in self._composed:
            try:
                config = compose(self.config_name, list(lines), return_hydra_config=True)
            except HydraException as error:
                raise InputError(self._explained(error, overrides)) from None
            except (
                ValueError,
                TypeError,
                LookupError,
                AssertionError,
                AttributeError,
                OSError,
            ) as error:
                raise InputError(f"the configuration is faulty: {error}") from None
            hydra = config.hydra
            with open_dict(config):
                config.pop("hydra")
            self._composed[lines] = config, hydra
        return self._composed[lines]

    def compose_job(self, overrides: list[Override]) -> tuple[DictConfig, Any]:
        """Give the same settings as `compose`, but quickly for the many jobs of a sweep.

        Hydra takes long to read its files. So it does that once for each variant, whose settings
        are then changed in a copy, by the call that Hydra itself makes. The `hydra` section is
        shared, and does not list those overrides. All that is unusual is left to Hydra.
        """
        changes = [it for it in overrides if it.key_or_group.startswith("variant.")]
        if not changes or not all(map(_is_plain, overrides)):
            return self.compose(overrides)
        unchanged, hydra = self.compose(overrides, lenient=True)
        config = copy.deepcopy(unchanged)
        try:
            for change in changes:
                may_add = self._line(change, overrides).startswith("++")
                OmegaConf.update(config, change.key_or_group, change.value(), force_add=may_add)
        except (OmegaConfBaseException, ValueError, TypeError, LookupError, AssertionError):
            return self.compose(overrides)  # For its message.
        return self.compose(overrides) if "hydra" in str(config) else (config, hydra)

    def lines(self, overrides: list[Override]) -> list[str]:
        """Write the overrides as Hydra must be given them, after one that sets its search path."""
        return [*self.search_path, *(self._line(override, overrides) for override in overrides)]

    def _without_glob(self, override: Override) -> Override:
        """Replace `glob(...)` in an override by the list of its matches.

        By itself, Hydra looks for them in iga's own folder alone.
        """
        if not isinstance(glob := override.value(), Glob):
            return override
        options = self._loader.get_group_options(
            override.key_or_group, config_name=self.config_name, overrides=self.search_path
        )
        if not (matches := glob.filter(options)):
            raise InputError(f"{override.input_line} has no values")
        (listing,) = _parsed([f"{override.get_key_element()}={','.join(map(quoted, matches))}"])
        return listing

    def _line(self, override: Override, overrides: list[Override]) -> str:
        """Write one override as Hydra must be given it.

        A solver's setting that its dataclass has, but the variant's file lacks, needs `++` before
        it.
        """
        group, _, key = override.key_or_group.partition(".")
        is_change = group == "variant" and key and override.type is OverrideType.CHANGE
        if is_change and has_unlisted(self._listed_settings(_groups(overrides)), key):
            return f"++{override.input_line}"
        return str(override.input_line)

    def _listed_settings(self, groups: list[Override]) -> Settings:
        """Give the variant's settings as they stand in the files that these overrides choose."""
        lines = tuple(str(override.input_line) for override in groups)
        if lines not in self._listed:
            variant = self.compose(groups)[0].get("variant")
            listed = OmegaConf.to_container(variant) if isinstance(variant, DictConfig) else {}
            self._listed[lines] = cast(Settings, listed)
        return self._listed[lines]

    def _explained(self, error: HydraException, overrides: list[Override]) -> str:
        if isinstance(error, MissingConfigException) and error.options:
            group, _, name = str(error.missing_cfg_file).rpartition("/")
            message = (
                f"there is no {group} {name!r}.{near_matches(name, error.options)} "
                f"Known: {', '.join(error.options)}."
            )
            if "hydra" in group:
                message += " Launchers and sweepers are extras: see docs/studies.md."
            return message
        unknown = re.match(r"Could not override '([^']*)'", str(error))
        if unknown is None:
            cause = f" {str(error.__cause__).splitlines()[0]}" if error.__cause__ else ""
            return str(error).partition("\n\nConfig search path")[0] + cause
        if (groups := _groups(overrides)) == overrides:
            return str(error)
        config = cast(Settings, OmegaConf.to_container(self.compose(groups)[0]))
        known = ["variant", "experiment", *dict(flattened(config))]
        variant = self.compose(groups)[1].runtime.choices.get("variant")
        where = f" in the variant {variant}" if unknown[1].startswith("variant.") else ""
        return f"there is no setting {unknown[1]}{where}.{near_matches(unknown[1], known)}"


def _is_plain(override: Override) -> bool:
    """Tell whether an override chooses a file or sets one value, so that order matters little."""
    is_setting = override.type in (OverrideType.CHANGE, OverrideType.FORCE_ADD)
    is_block = isinstance(override.value(), dict) and override.key_or_group == "variant"
    return is_setting and override.package is None and not is_block


def _sets_search_path(line: str) -> bool:
    return line.lstrip("+").startswith(f"{SEARCH_PATH}=")


def _parsed(lines: list[str]) -> list[Override]:
    try:
        return OverridesParser.create().parse_overrides(lines)
    except OverrideParseException as error:
        raise InputError(
            f"cannot read the override {error.override}: write NAME=VALUE, and quote unusual "
            "characters for Hydra as well as the shell, as in \"instances=['ä (1).txt']\""
        ) from None


def _as_text(value: str) -> str:
    """Quote a note or a tag, so that a comma in it is no sweep, and 1.10 is no number."""
    return value if value == "null" or value.startswith(("'", '"')) else quoted(value)


def _groups(overrides: list[Override]) -> list[Override]:
    return [
        override for override in overrides if override.key_or_group in ("variant", "experiment")
    ]
