"""The names of fields and observation types, with their common synonyms."""

from __future__ import annotations

import re
import unicodedata

from .kinds import BASELINES, Kind

# Columns that a layer's geometry adds to its table. No field can have these names.
GEOMETRY_COLUMNS = ("$east", "$north", "$height")


def _synonyms(**names: str) -> dict[str, tuple[str, ...]]:
    """Each name with its synonyms. Where a table has several of them, the earliest wins."""
    return {name.rstrip("_"): (name.replace("_", ""), *others.split()) for name, others in names.items()}


_FROM = "station fromid frompoint standpoint at od stanica von standpunkt"
_TO = "target toid topoint foresight do vizura nach ziel zielpunkt"

POINT_FIELDS = _synonyms(
    id="point pointid name pointname station pt tacka broj punkt punktnummer nr",
    east="e easting istok ost rechts rechtswert lon longitude",
    north="n northing sever nord hoch hochwert lat latitude",
    height="h z elevation elev visina kota hohe hoehe",
    x="",
    y="",
    fix="fixed held fest",
    datum="",
    sd_east="sde sigmaeast sigmae",
    sd_north="sdn sigmanorth sigman",
    sd_height="sdh sdz sigmaheight sigmah",
    role="uloga rolle",
    geoid="undulation separation",
)
OBSERVATION_FIELDS = _synonyms(
    id="",
    type="kind obstype tip vrsta typ art",
    from_=_FROM,
    to=_TO,
    back="backsight bs nazad ruckblick",
    value="val observed observation measurement vrednost merenje wert messwert",
    degrees="deg d stepeni",
    minutes="min m minuti",
    seconds="sec s sekunde",
    sd="sigma stdev stddev std deviation",
    set="setid girus satz",
    repeats="rounds repetitions",
    length="km",
    setups="stations",
    hi="instrumentheight ih",
    ht="targetheight th",
    enabled="use active aktiv",
    group="grupa gruppe",
)
BASELINE_FIELDS = _synonyms(
    from_=_FROM, to=_TO, dx="", dy="", dz="", cxx="", cxy="", cxz="", cyy="", cyz="", czz="", enabled="use active"
)
CORRELATION_FIELDS = _synonyms(a="", b="", correlation="corr rho")

_TYPE_SYNONYMS = {
    Kind.DIRECTION: "dir hz pravac richtung",
    Kind.ANGLE: "ang ugao winkel",
    Kind.AZIMUTH: "az bearing azimut direkcioniugao richtungswinkel",
    Kind.DISTANCE: "dist hd horizontaldistance duzina strecke horizontalstrecke",
    Kind.HEIGHT_DIFFERENCE: "dh levelling leveling visinskarazlika hohenunterschied hoehenunterschied",
    Kind.SLOPE_DISTANCE: "sdist sdistance slope kosaduzina schragstrecke schraegstrecke",
    Kind.ZENITH: "zenithangle zangle zenit zenitnougao zenitnaugao zenitnadaljina zenitwinkel",
    Kind.DELTA_EAST: "de",
    Kind.DELTA_NORTH: "dn",
    Kind.DELTA_HEIGHT: "du",
}
TYPE_NAMES = {
    name: kind
    for kind in Kind
    if kind not in BASELINES
    for name in (kind.label.replace("_", ""), *_TYPE_SYNONYMS.get(kind, "").split())
}

_UNIT = re.compile(r"(.+?)(?:\s*[\[(]\s*([^\])]*?)\s*[\])]|[\s_](mm|m|km|gon|mgon|cc|deg))", re.IGNORECASE)


def key_of(name: str) -> str:
    """A name without case, accents, spaces and punctuation."""
    plain = unicodedata.normalize("NFKD", name.casefold().replace("đ", "dj"))
    return "".join(letter for letter in plain if letter.isalnum())


def split_unit(header: str) -> tuple[str, str]:
    """`Value [gon]` as ('value', 'gon')."""
    match = _UNIT.fullmatch(header.strip())
    return (key_of(match[1]), (match[2] or match[3] or "").lower()) if match else (key_of(header), "")
