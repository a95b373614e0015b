"""Results and alerts: listing, explaining, verifying, exporting and reporting them."""

import shutil
import tempfile
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from fastapi import APIRouter, Depends, HTTPException, Query
from fastapi import Path as PathPart
from fastapi.responses import FileResponse
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from starlette.background import BackgroundTask

from host.records import findings, verification
from host.records.agreement import allowed_k, error_k
from host.records.export import export
from host.records.filters import read_filter
from host.records.latest import latest_results
from host.records.report import Batch, make_report
from host.records.rows import Filter, Record, Verification
from host.records.store import Store
from host.web.site import ThisSite
from shared_models.commands import Label
from shared_models.errors import InputError
from shared_models.messages import MAX_SEQUENCE, DeviceName
from shared_models.trace import Trace

router = APIRouter(tags=["Records"])

CONFLICT = 409  # Nothing was done, and a person should look before it is sent again.

_MAX_PAGE = 1000
_BULKY = ("trace", "csv")
_Number = Annotated[int, PathPart(ge=1, le=MAX_SEQUENCE)]


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


Real = Annotated[float, BeforeValidator(_not_a_flag)]
Whole = Annotated[int, BeforeValidator(_not_a_flag)]


class Row(BaseModel):
    """A stored message."""

    number: int | None = Field(description="Its place in this database")
    id: str
    device: str
    time: datetime
    time_source: str
    verdict: str | None
    fields: dict[str, Any] = Field(description="The payload, without trace and csv")
    refuted: bool = Field(False, description="In /records: a probe has shown this pass to be wrong")

    @classmethod
    def of(cls, record: Record, refuted: bool = False) -> Self:
        fields = {key: value for key, value in record.fields.items() if key not in _BULKY}
        return cls(**record._asdict(), fields=fields, refuted=refuted)


class Rows(BaseModel):
    rows: list[Row]
    more: bool


class Curves(BaseModel):
    """The measured curve with its fit, and the profile from the surface or probe inward."""

    model_config = ConfigDict(from_attributes=True)
    quantity: Literal["surface_c", "signal_v", "rise_k"]
    times_s: list[float]
    measured: list[float]
    fitted: list[float]
    residuals: list[float]
    depths_m: list[float]
    inside: list[float] = Field(description="In °C; for rise_k, the rise in K")


class Check(BaseModel):
    """A probe's reading against a result."""

    device: str
    time: datetime
    lot: str | None
    operator: str | None
    quantity: str
    estimate_c: float
    estimate_u95_k: float
    probe_c: float
    error_k: float = Field(description="The estimate minus the probe")
    covered: bool = Field(description="Whether the two agree within their intervals")
    refutes_pass: bool = Field(description="It passed, but the probe is on the unsafe side")
    limit_c: float | None
    meets_limit: bool | None = Field(description="Whether the probe is on the limit's safe side")
    warning: str | None = Field(description="What the probe says against the food or its pass")
    finding: str = Field(description="The warning, or else what the reading shows")
    outcome: str = Field(description="pass only if the food is shown safe and the two agree")

    @classmethod
    def of(cls, check: Verification, result: Record) -> Self:
        return cls(
            **check._asdict(),
            error_k=error_k(check),
            covered=abs(error_k(check)) <= allowed_k(check),
            **findings.of(result, check)._asdict(),
        )


class Result(BaseModel):
    row: Row
    trace: Curves | None
    checks: list[Check]


class ProbeReading(BaseModel, extra="forbid"):
    probe_c: Real = Field(ge=-80, le=140)
    probe_u95_k: Real = Field(0.5, ge=0.01, le=3)
    against: Literal["core_c", "peak_core_c", "reached_c"] | None = Field(
        None, description="By default reached_c for a taught product, else core_c"
    )
    operator: str = ""
    sure: bool = Field(False, description="Without it, a reading that looks like a slip gets 409")


class Verified(BaseModel):
    check: Check
    checks: list[Check] = Field(description="All of this result's, oldest first")
    alert: str | None = Field(description="Set if a drift begins with this reading")


class Report(BaseModel):
    batches: list[Batch]
    not_passed: list[Row] = Field(description="The first 200")
    alerts: list[Row] = Field(description="The first 200")
    alert_count: int
    checks: list[Check]
    changes: list[Row] = Field(description="Every alert of changed settings, whatever its lot")


def _wanted(
    start: Annotated[str, Query(alias="from", description="Like 2026-03-01T06:00Z")] = "",
    to: Annotated[str, Query(description="A month or day is included; a moment is not")] = "",
    device: str = "",
    product: str = "",
    lot: str = "",
    verdict: Annotated[str, Query(description="pass, fail or uncertain")] = "",
) -> Filter:
    given = {"from": start, "to": to, "device": device, "product": product}
    given |= {"lot": lot, "verdict": verdict}
    return read_filter({name: value for name, value in given.items() if value})


_Wanted = Annotated[Filter, Depends(_wanted)]


@router.get("/records")
def records(
    site: ThisSite,
    wanted: _Wanted,
    kind: Literal["result", "alert", "recording", "ack"] = "result",
    limit: Annotated[int, Query(ge=1, le=_MAX_PAGE)] = 100,
    before: Annotated[
        int | None, Query(ge=1, le=MAX_SEQUENCE, description="The last page's last number")
    ] = None,
) -> Rows:
    """One page of stored messages, newest first."""
    after = find_record(site.store, Filter(kind, number=before)) if before else None
    found = site.store.records(wanted._replace(kind=kind), limit + 1, after, newest_first=True)
    rows = map(Row.of, found[:limit], findings.refuted(site.store, found))
    return Rows(rows=list(rows), more=len(found) > limit)


@router.get("/devices/{device}/results")
def latest(
    site: ThisSite, device: str, limit: Annotated[int, Query(ge=1, le=_MAX_PAGE)] = 100
) -> list[Row]:
    """A device's latest results, newest first by sequence, whatever its clock did."""
    name = DeviceName("device", "the device's name").read(device)
    return [Row.of(each) for each in latest_results(site.store, name, limit)]


@router.get("/results/{number}")
def result(site: ThisSite, number: _Number) -> Result:
    """A result, what it was drawn from, and the probe readings against it."""
    record, curves = find_record(site.store, Filter(number=number)), None
    with suppress(InputError):
        curves = Curves.model_validate(Trace.parse(str(record.fields.get("trace"))))
    return Result(row=Row.of(record), trace=curves, checks=_checks_of(site.store, record))


@router.post("/results/{number}/checks")
def verify(site: ThisSite, number: _Number, given: ProbeReading) -> Verified:
    """Store what a piercing probe read in this item, as `corecast verify` does."""
    record = find_record(site.store, Filter(number=number))
    operator = Label("operator", "who probed it").read(given.operator) or None
    check = verification.compare(record, given.against, given.probe_c, given.probe_u95_k, operator)
    if not given.sure and (question := findings.question(record, check)):
        raise HTTPException(CONFLICT, f"{question} To save it as it is, enter it again.")
    alerts = verification.record(site.store, check)
    return Verified(
        check=Check.of(check, record),
        checks=_checks_of(site.store, record),
        alert=alerts[0].fields["text"] if alerts else None,
    )


def _checks_of(store: Store, record: Record) -> list[Check]:
    return [Check.of(each, record) for each in store.verifications(record.device, record.id)]


@router.get("/export", response_class=FileResponse)
def export_file(
    site: ThisSite,
    wanted: _Wanted,
    kind: Literal["result", "alert", "ack", "verification", "malformed"] = "result",
    file: Literal["xlsx", "csv"] = "xlsx",
) -> FileResponse:
    """The file that `corecast export` writes."""
    with ExitStack() as cleanup:
        path = Path(tempfile.mkdtemp(prefix="corecast-"), f"corecast-{kind}s.{file}")
        cleanup.callback(shutil.rmtree, path.parent)
        export(site.store, wanted._replace(kind=kind), path)
        return FileResponse(
            path, filename=path.name, background=BackgroundTask(cleanup.pop_all().close)
        )


@router.get("/report")
def report(site: ThisSite, wanted: _Wanted) -> Report:
    """A shift's totals, exceptions, alerts and probe checks. It covers every verdict."""
    made = make_report(site.store, wanted)
    return Report(
        batches=made.batches,
        not_passed=[Row.of(each) for each in made.not_passed],
        alerts=[Row.of(each) for each in made.alerts],
        alert_count=made.alert_count,
        checks=[
            Check.of(check, verification.find_result(site.store, check.id, check.device))
            for check in made.verifications
        ],
        changes=[Row.of(each) for each in made.changes],
    )


def find_record(store: Store, wanted: Filter) -> Record:
    found = store.records(wanted, limit=1)
    if not found:
        raise HTTPException(404, f"there is no {wanted.kind} number {wanted.number}")
    return found[0]
