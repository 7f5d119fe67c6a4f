"""One circular orbit, written in each format."""

import io
import json
from datetime import datetime, timedelta

import numpy as np

from phodcos_core import read_samples

RADIUS, RATE = 7000.0, 1.078e-3  # km and rad/s
EPOCH = datetime(2024, 2, 28, 23, 55)  # the rows cross midnight into a leap day
TIMES = 60.0 * np.arange(12)
STARS = "*" * 79 + "\n"


def read(content, columns=None, **options):
    return read_samples(io.BytesIO(content.encode()), columns, **options)


def states(times=TIMES):
    """Positions in km, then velocities in km/s."""
    first, second = np.array([[0.8, 0.36, 0.48], [-0.6, 0.48, 0.64]])
    cos, sin = np.cos(RATE * times)[:, None], np.sin(RATE * times)[:, None]
    return RADIUS * np.hstack([cos * first + sin * second, RATE * (cos * second - sin * first)])


def date(time, form="%Y-%m-%dT%H:%M:%S.%f"):
    return (EPOCH + timedelta(seconds=time)).strftime(form)


def cells(values, gap=" "):
    return gap.join(f"{value: .15E}" for value in values)


def oem_block(times=TIMES, rows=None, form="%Y-%m-%dT%H:%M:%S.%f", **keywords):
    rows = states(times) if rows is None else rows
    keywords = {
        "OBJECT_NAME": "PROBE",
        "OBJECT_ID": "2024-001A",
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "EME2000",
        "TIME_SYSTEM": "UTC",
        "START_TIME": date(times[0], form),
        "STOP_TIME": date(times[-1], form),
    } | keywords
    meta = "".join(f"{keyword} = {value}\n" for keyword, value in keywords.items())
    data = "".join(f"{date(t, form)} {cells(row)}\n" for t, row in zip(times, rows, strict=True))
    return f"\nMETA_START\nCOMMENT a note\n{meta}META_STOP\n\nCOMMENT step = 60 s\n{data}"


def oem(*blocks):
    header = "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2024-001T00:00:00\nORIGINATOR = TEST\n"
    return header + "".join(blocks or [oem_block()])


def covariance():
    triangle = "".join(cells([1e-6] * count) + "\n" for count in range(1, 7))
    return f"COVARIANCE_START\nEPOCH = {date(0)}\nCOV_REF_FRAME = RTN\n{triangle}COVARIANCE_STOP\n"


def oem_xml():
    def tags(**values):
        return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())

    names = "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    vectors = "".join(
        tags(stateVector=tags(EPOCH=date(time), **dict(zip(names, row, strict=True)))) + "\n"
        for time, row in zip(TIMES, states(), strict=True)
    )
    meta = tags(OBJECT_NAME="PROBE", CENTER_NAME="EARTH", REF_FRAME="EME2000", TIME_SYSTEM="UTC")
    body = tags(body=tags(segment=tags(metadata=meta, data=f"\n{vectors}")))
    return f'<?xml version="1.0"?>\n<oem id="CCSDS_OEM_VERS" version="2.0">\n{body}\n</oem>\n'


def stk(times=TIMES, rows=None, kind="TimePosVel", heading="DistanceUnit Kilometers", form=None):
    rows = states(times) if rows is None else rows
    data = "".join(
        f"{date(time, form) if form else time} {cells(row)}\n"
        for time, row in zip(times, rows, strict=True)
    )
    return (
        f"stk.v.12.0\n# a note\nBEGIN Ephemeris\nNumberOfEphemerisPoints {len(times)}\n"
        "ScenarioEpoch 28 Feb 2024 23:55:00.000\nCentralBody Earth\nCoordinateSystem ICRF\n"
        f"{heading}\n\nEphemeris{kind}\n\n{data}\nEND Ephemeris\n"
    )


def horizons(
    groups=("X Y Z", "VX VY VZ", "LT RG RR"),
    style="labels",
    time="JDTDB",
    units="KM-S",
    times=TIMES,
):
    length, duration = {"KM-S": (1, 1), "KM-D": (1, 86400), "AU-D": (149597870.7, 86400)}[units]
    groups = [group.split() for group in groups]
    heading, data = f"{time}\n" + "".join(f"   {'    '.join(group)}\n" for group in groups), ""
    for second, row in zip(
        times, states(times) / length * np.repeat([1, duration], 3), strict=True
    ):
        values = dict(zip(["X", "Y", "Z", "VX", "VY", "VZ"], row, strict=True))
        lines = [{name: f"{values.get(name, 0.5): .15E}" for name in group} for group in groups]
        instant = f"{2460369.5 + (second - 300) / 86400:.9f}", date(second, "A.D. %Y-%b-%d %T.0000")
        if style == "csv":
            names = [time, "" if time == "JDCT" else f"Calendar Date ({time[2:]:3})"]
            heading = ", ".join(names + [name for group in groups for name in group]) + ",\n"
            data += ", ".join([*instant, *(v for line in lines for v in line.values())]) + ",\n"
            continue
        data += " = ".join(instant) + (
            " (CT)\n" if time == "JDCT" else f" {time[2:]} [del_T= 69.18 s]\n"
        )
        for line in lines:
            labelled = (f"{name:2}={value}" for name, value in line.items())
            data += f" {' '.join(labelled if style == 'labels' else line.values())}\n"
    return (
        f"{STARS} Revised: Jan 01, 2024    Probe    -1\n  Mass, kg = 12.5    1 2 3\n{STARS}"
        "Target body name: Probe (-1)      {source: test}\n"
        "Center body name: Earth (399)     {source: test}\nCenter-site name: BODY CENTER\n"
        f"{STARS}Output units    : {units}\nReference frame : ICRF\n"
        f"{STARS}{heading}{STARS}$$SOE\n{data}$$EOE\n{STARS} X  X-component of position\n"
    )


def horizons_json(indent=None):
    return json.dumps({"signature": {"version": "1.2"}, "result": horizons()}, indent=indent)


def gmat(time="A1ModJulian", owners=("Sat.EarthMJ2000Eq",), times=TIMES, rows=None, gap="   "):
    spell = {
        "A1ModJulian": lambda second: f"{30369.5 + second / 86400:.11f}",
        "ElapsedSecs": str,
        "ElapsedDays": lambda second: str(second / 86400),
        "UTCGregorian": lambda second: date(second, "%d %b %Y %H:%M:%S.%f")[:-3],
    }[time]
    names = [f"{owner}.{name}" for owner in owners for name in ("X", "Y", "Z", "VX", "VY", "VZ")]
    lines = [gap.join([f"Sat.{time}", *names])]
    for second, row in zip(times, states(times) if rows is None else rows, strict=True):
        scaled = np.outer(np.arange(len(owners)) + 1, row).ravel()  # tells the owners apart
        lines.append(f"{spell(second)}{gap}{cells(scaled, gap)}")
    return "\n".join(lines) + "\n"


def freeflyer(time="ElapsedMinutes", unit="Minutes", spell=lambda second: second / 60):
    names = "".join(f"{'Sat.' + name:>34}" for name in (time, "X", "Y", "Z", "VX", "VY", "VZ"))
    units = "".join(f"{name:>33} " for name in (unit, *["Km"] * 3, *["Km/s"] * 3))
    data = "".join(
        f"{spell(second):>34}" + "".join(f"{value:34.9f}" for value in row) + "\n"
        for second, row in zip(TIMES, states(), strict=True)
    )
    return f"\n{names}\n{units}\n{data}"
