"""The thesis' monitoring network, under awkward point names, saved in the ways that surveyors save it."""

import csv
import io
from dataclasses import dataclass, field
from decimal import Decimal

from . import EXAMPLES

NAMES = dict(zip("1234567", ("007", "7", "1.1", "1.10", "1E3", "Čuka", "Žabar")))
CYRILLIC = {"Čuka": "Чука", "Žabar": "Жабар"}


def _rows(name):
    with (EXAMPLES / "thesis" / name).open(encoding="utf-8") as file:
        return list(csv.reader(file))


def clean_tables():
    """Rows of text, header first: id, east, north and type, from, to, value, sd."""
    (point_header, *points), (header, *rows) = _rows("monitoring_points.csv"), _rows("monitoring_epoch0.csv")
    return (
        [point_header[:3], *([NAMES[name], f"{east}.0", f"{north}.0"] for name, east, north, *_ in points)],
        [header, *([kind, NAMES[start], NAMES[end], *rest] for kind, start, end, *rest in rows)],
    )


def _degrees(d, m, s):
    return int(d) + Decimal(m) / 60 + Decimal(s) / 3600


def angles(notation, sd_factor=1, header=None):
    """Rewrites each direction from its degrees, minutes and seconds."""

    def change(points, rows):
        body = [
            [*row[:3], notation(*row[3].split("-")), f"{float(row[4]) * sd_factor:.15g}"] if "-" in row[3] else row
            for row in rows[1:]
        ]
        return points, [header or rows[0], *body]

    return change


def headed(point_header, header, types=None):
    def change(points, rows):
        body = [[(types or {}).get(row[0], row[0]), *row[1:]] for row in rows[1:]]
        return [point_header.split(","), *points[1:]], [header.split(","), *body]

    return change


def numbers(spell):
    """Rewrites the cells that are measurements or coordinates."""

    def change(points, rows):
        return (
            [points[0], *([row[0], *map(spell, row[1:])] for row in points[1:])],
            [rows[0], *([*row[:3], *map(spell, row[3:])] for row in rows[1:])],
        )

    return change


def _grouped(thousands, decimal):
    def spell(text):
        whole, _, part = text.partition(".")
        return text if "-" in text or not part else f"{int(whole):,}".replace(",", thousands) + decimal + part

    return numbers(spell)


def three_columns(*names):
    def change(points, rows):
        body = [[*row[:3], *(row[3].split("-") if "-" in row[3] else (row[3], "", "")), row[4]] for row in rows[1:]]
        return points, [["type", "from", "to", *names, "sd"], *body]

    return change


def _in_feet(points, rows):
    def feet(text):
        return f"{float(text) / 0.3048:.12f}"

    body = [[*row[:3], row[3] if "-" in row[3] else feet(row[3]), row[4]] for row in rows[1:]]
    converted = [[name, feet(east), feet(north)] for name, east, north in points[1:]]
    return [["id", "east [ft]", "north_ft"], *converted], [["type", "from", "to", "value (ft)", "sd"], *body]


def _each(change):
    return lambda points, rows: (change(points), change(rows))


def _lined_up(rows):
    widths = [max(map(len, column)) + 2 for column in zip(*rows)]
    return "".join("".join(cell.ljust(width) for cell, width in zip(row, widths)) + "\n" for row in rows)


def _quoted(quoting):
    def write(rows):
        text = io.StringIO()
        csv.writer(text, quoting=quoting, lineterminator="\n").writerows(rows)
        return text.getvalue()

    return write


def joined(delimiter, before="", after="", end="\n"):
    return lambda rows: before + "".join(delimiter.join(row) + end for row in rows) + after


@dataclass(frozen=True)
class Way:
    change: object = lambda points, rows: (points, rows)
    write: object = field(default=joined(","))
    encoding: str = "utf-8"
    suffix: str = ".csv"
    angle_unit: str = "degrees"  # what the user has to choose
    renamed: dict = field(default_factory=dict)

    def save(self, folder):
        """The paths of the points and the observations."""
        paths = [folder / f"{name}{self.suffix}" for name in ("points", "observations")]
        for path, rows in zip(paths, self.change(*clean_tables())):
            text = self.write([[self.renamed.get(cell, cell) for cell in row] for row in rows])
            path.write_bytes(text.encode(self.encoding))
        return paths


_marks = angles(lambda d, m, s: f"{d}°{m}'{s}\"")
_spaced = angles(lambda *parts: " ".join(parts))
_commas = numbers(lambda text: text.replace(".", ","))


def _gon(*parts):
    return f"{_degrees(*parts) / Decimal('0.9'):.14f}"


def _packed(d, m, s):
    return f"{d}.{m}{s.replace('.', '')}"


WAYS = {
    "byte-order mark": Way(encoding="utf-8-sig"),
    "utf-16 with tabs": Way(write=joined("\t", end="\r\n"), encoding="utf-16", suffix=".txt"),
    "utf-16 without a mark": Way(encoding="utf-16-le"),
    "cp1250": Way(_marks, encoding="cp1250"),
    "cp852": Way(encoding="cp852"),
    "cp1251": Way(
        headed("тачка,исток,север", "врста,од,до,вредност,sd", {"direction": "правац", "distance": "дужина"}),
        encoding="cp1251",
        renamed=CYRILLIC,
    ),
    "carriage returns": Way(write=joined(",", end="\r")),
    "semicolons and decimal commas": Way(_commas, joined(";")),
    "quoted decimal commas": Way(_commas, _quoted(csv.QUOTE_MINIMAL)),
    "sep line": Way(_commas, joined(";", "sep=;\n")),
    "bars": Way(write=joined(" | ")),
    "spaces": Way(write=joined(" "), suffix=".txt"),
    "spaces and decimal commas": Way(_commas, joined("  "), suffix=".txt"),
    "spaces in angles too": Way(_spaced, joined(" "), suffix=".txt"),
    "lined up": Way(_spaced, _lined_up, suffix=".txt"),
    "title": Way(write=joined(",", "Bridge monitoring, epoch 0\nSurveyed,2024\n\n")),
    "comments": Way(write=joined(",", "# from, to: pillars\n// checked\n", "# end\n")),
    "header as a comment": Way(write=joined(" ", "# ")),
    "empty rows": Way(write=joined(";", ";;\n", ";;\n;;\n \n", end="\n\n")),
    "totals": Way(write=joined(",", after="Total,,12\n")),
    "padded capitals": Way(_each(lambda rows: [[f" {name.upper()} " for name in rows[0]], *rows[1:]]), joined(", ")),
    "columns reversed": Way(_each(lambda rows: [row[::-1] for row in rows])),
    "trailing delimiter": Way(write=joined(",", end=",\n")),
    "all quoted": Way(_marks, _quoted(csv.QUOTE_ALL)),
    "thousands commas": Way(_grouped(",", "."), _quoted(csv.QUOTE_MINIMAL)),
    "thousands points": Way(_grouped(".", ","), joined(";")),
    "thousands spaces": Way(_grouped("\xa0", ","), joined(";")),
    "units in headers": Way(headed("Point ID,East [m],North (m)", 'type,from,to,Value [m/°],sd [mm/"]')),
    "row of units": Way(
        _each(lambda rows: [rows[0], ["", "m", "m"] if len(rows[0]) == 3 else ["", "", "", "m", "mm"], *rows[1:]])
    ),
    "feet": Way(_in_feet),
    "serbian": Way(
        headed(
            "Tačka,Istok,Sever", "Vrsta,Stanica,Vizura,Vrednost,Sigma", {"direction": "Pravac", "distance": "dužina"}
        )
    ),
    "german": Way(
        headed(
            "Punkt,Rechtswert,Hochwert",
            "Art,Standpunkt,Zielpunkt,Messwert,Genauigkeit",
            {"direction": "Richtung", "distance": "Strecke"},
        )
    ),
    "x and y": Way(headed("id,x,y", "type,from,to,value,sd")),
    "decimal degrees": Way(angles(lambda *parts: f"{_degrees(*parts):.14f}")),
    "seconds marks": Way(_marks),
    "seconds marks, quoted as Excel does": Way(_marks, _quoted(csv.QUOTE_MINIMAL)),
    "typographic marks": Way(angles(lambda d, m, s: f"{d}º {m}’ {s}”")),
    "spaces in angles": Way(_spaced),
    "three columns": Way(three_columns("value", "min", "sec")),
    "three columns under one header": Way(three_columns("value", "", "")),
    "packed": Way(angles(_packed), angle_unit="packed"),
    "packed by header": Way(angles(_packed, header=["type", "from", "to", "value [DDD.MMSS]", "sd"])),
    "gon": Way(angles(_gon, 1 / 3.24), angle_unit="gon"),
    "gon by header": Way(angles(_gon, 10 / 3.24, ["type", "from", "to", "value [gon]", "sd [mm/cc]"])),
}
