"""Imported once by the process that forks the commands, so that none of them waits for this."""

from importlib import import_module

import pandas as pd
import sqlalchemy.orm

from iga.store.tracking import schema_revision
from iga.study.planning.plan import plan

for name in (
    "iga.report.page.output",
    "iga.report.page.plot_files",
    "iga.report.page.terminal",
    "iga.study.running.application",
):
    import_module(name)
import_module("mlflow.store.tracking.sqlalchemy_store")
sqlalchemy.orm.configure_mappers()
schema_revision()
pd.DataFrame({"text": ["a"]}).groupby("text").size()
plan(["instances=demo11"], False, None)
