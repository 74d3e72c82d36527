"""Dates and durations: instances and numbers in IFC2X3, and ISO 8601 strings after it."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged
from express_meta.values import TypedParameter

_DURATION = re.compile(
    r"(-?)P(?:([\d.]+)Y)?(?:([\d.]+)M)?(?:([\d.]+)W)?(?:([\d.]+)D)?"
    r"(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?"
)
_DAY = 86_400
_SECONDS = (365 * _DAY, 30 * _DAY, 7 * _DAY, _DAY, 3600, 60, 1)
_TASK_TIMES = (
    *(f"{when}{end}" for when in ("Actual", "Early", "Late", "Schedule") for end in ("Start", "Finish")),
    *("ScheduleDuration", "ActualDuration", "RemainingTime", "FreeFloat", "TotalFloat"),
    *("IsCritical", "StatusTime", "Completion"),
)


def _text(instance: MigratingInstance) -> str:
    if instance.was("IfcCalendarDate"):
        return f"{instance['YearComponent']:04}-{instance['MonthComponent']:02}-{instance['DayComponent']:02}"
    if instance.was("IfcDateAndTime"):
        date, time = instance["DateComponent"], instance["TimeComponent"]
        if not (date.was("IfcCalendarDate") and time.was("IfcLocalTime")):
            raise TypeError
        return f"{_text(date)}T{_text(time)}"
    seconds = f"{instance['SecondComponent'] or 0:09.6f}".rstrip("0").rstrip(".")
    text = f"{instance['HourComponent']:02}:{instance['MinuteComponent'] or 0:02}:{seconds}"
    if (zone := instance["Zone"]) is None:
        return text
    minutes = (zone["HourOffset"] * 60 + (zone["MinuteOffset"] or 0)) * (
        -1 if zone["Sense"] == "BEHIND" else 1
    )
    minutes += 60 * (instance["DaylightSavingOffset"] or 0)
    return f"{text}{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


@unless_damaged
def _becomes_text(type: str, instance: MigratingInstance) -> None:
    instance.replace_with(TypedParameter(type, _text(instance)))


@unless_damaged
def _to_date(value: Any, holder: MigratingInstance) -> Any:
    if not (isinstance(value, MigratingInstance) and value.was("IfcDateAndTime")):
        return None
    date = _text(value).partition("T")[0]
    holder.report(f"'{_text(value)}' becomes '{date}'")
    return date


@unless_damaged
def _to_date_time(value: Any, holder: MigratingInstance) -> Any:
    if not (isinstance(value, MigratingInstance) and value.was("IfcCalendarDate")):
        return None
    holder.report(f"'{_text(value)}' is given the time 00:00:00")
    return f"{_text(value)}T00:00:00"


@unless_damaged
def _to_instances(form: str, value: Any, holder: MigratingInstance) -> Any:
    """`form` is "date", "time" for a date with a time, or "either"."""
    moment, create, has_time = datetime.fromisoformat(value), holder.create, "T" in value
    date = create(
        "IfcCalendarDate", DayComponent=moment.day, MonthComponent=moment.month, YearComponent=moment.year
    )
    if form != "either" and has_time != (form == "time"):
        holder.report(f"'{value}' {'loses its time' if has_time else 'is given the time 00:00:00'}")
    if form == "date" or (form == "either" and not has_time):
        return date
    time = create("IfcLocalTime", HourComponent=moment.hour, MinuteComponent=moment.minute)
    time["SecondComponent"] = moment.second + moment.microsecond / 1e6
    if (offset := moment.utcoffset()) is not None:
        hours, minutes = divmod(abs(int(offset.total_seconds())) // 60, 60)
        sense = "BEHIND" if offset.days < 0 else "AHEAD"
        time["Zone"] = create(
            "IfcCoordinatedUniversalTimeOffset", HourOffset=hours, MinuteOffset=minutes, Sense=sense
        )
    return create("IfcDateAndTime", DateComponent=date, TimeComponent=time)


def _to_duration(value: Any, holder: MigratingInstance) -> Any:
    if not isinstance(value, float):
        return None
    text = f"{'-' * (value < 0)}PT{f'{abs(value):f}'.rstrip('0').rstrip('.')}S"
    holder.report(f"{value} is taken for seconds, and becomes '{text}'")
    return text


@unless_damaged
def _to_seconds(value: Any, holder: MigratingInstance) -> Any:
    text = value["LagValue"].value if isinstance(value, MigratingInstance) else value
    if not isinstance(text, str) or not (match := _DURATION.fullmatch(text)):
        return None
    sign, *amounts = match.groups()
    seconds = sum(float(each or 0) * unit for each, unit in zip(amounts, _SECONDS, strict=True))
    holder.report(f"'{text}' becomes {seconds} seconds")
    return -seconds if sign else seconds


def _to_lag_time(value: Any, holder: MigratingInstance) -> Any:
    if (text := _to_duration(value, holder)) is None:
        return None
    return holder.create(
        "IfcLagTime", LagValue=TypedParameter("IFCDURATION", text), DurationType="NOTDEFINED"
    )


@unless_damaged
def _give_tasks_their_times(assignment: MigratingInstance) -> None:
    control, tasks = assignment["TimeForTask"], [x for x in assignment["RelatedObjects"] if x.was("IfcTask")]
    if not (tasks and control.was("IfcScheduleTimeControl")):
        return
    times = assignment.create("IfcTaskTime", Name=control["Name"])
    for name in _TASK_TIMES:
        value = control[name]
        if name != "Completion":
            value = _to_date_time(value, control) or _to_duration(value, control) or value
        times[name] = value
        del control[name]
    for task in tasks:
        task["TaskTime"] = times
    control.report(f"its times move to #{times.id}")


def _or_unchanged(
    convert: Callable[[Any, MigratingInstance], Any],
) -> Callable[[Any, MigratingInstance], Any]:
    return lambda value, holder: value if (result := convert(value, holder)) is None else result


CONVERSIONS = {
    name: _or_unchanged(convert)
    for name, convert in (
        ("IfcDate", _to_date),
        ("IfcDateTime", _to_date_time),
        ("IfcCalendarDate", partial(_to_instances, "date")),
        ("IfcDateAndTime", partial(_to_instances, "time")),
        ("IfcDateTimeSelect", partial(_to_instances, "either")),
        ("IfcDuration", _to_duration),
        ("IfcTimeMeasure", _to_seconds),
        ("IfcLagTime", _to_lag_time),
    )
}
REMOVED: dict[str, Any] = {
    "IfcCalendarDate": partial(_becomes_text, "IFCDATE"),
    "IfcLocalTime": partial(_becomes_text, "IFCTIME"),
    "IfcDateAndTime": partial(_becomes_text, "IFCDATETIME"),
    "IfcRelAssignsTasks": _give_tasks_their_times,
}
"""Hooks for entities that the target lacks."""
