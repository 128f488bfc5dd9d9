"""Writes assets/airports.tsv. Run `pip install airportsdata==20260905` first."""

from pathlib import Path

import airportsdata

COLUMNS = ["iata", "icao", "lid", "name", "city", "country", "tz", "lat", "lon"]

# Closed airports that appear in BTS history, and that airportsdata no longer lists.
CLOSED = [
    ["ISN", "KISN", "ISN", "Sloulin Field", "Williston", "US", "America/Chicago", 48.178, -103.642],
    ["PFN", "KPFN", "PFN", "Bay County Airport", "Panama City", "US", "America/Chicago", 30.212, -85.683],
]


def cell(value):
    return str(round(value, 4)) if isinstance(value, float) else " ".join(str(value).split())


rows = {row[0]: row for row in CLOSED}
for code, airport in airportsdata.load("IATA").items():
    # Where an airport has no ICAO code, airportsdata puts a local code or a placeholder in its place.
    icao = airport["icao"] if len(airport["icao"]) == 4 and airport["icao"][0].isalpha() else ""
    rows[code] = [icao if column == "icao" else airport[column] for column in COLUMNS]

lines = ["\t".join(map(cell, row)) + "\n" for row in [COLUMNS, *sorted(rows.values())]]
(Path(__file__).parent.parent / "airports.tsv").write_text("".join(lines), encoding="utf-8")
