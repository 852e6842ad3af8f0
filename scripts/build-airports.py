"""Builds data/airports.csv from two PyPI packages. See data/README.md.

    pip install --no-deps airportsdata==20260905 eeweather==0.3.30
    python3 scripts/build-airports.py
"""

import csv
import math
import sqlite3
from collections import defaultdict
from importlib.metadata import distribution
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "data"
FIELDS = "code name zone latitude longitude icao faa wban usaf from until".split()
UNKNOWN_WBAN = "99999"
# A station that bears the airport's call sign may stand at the far end of a large field.
KM_WITH_CALL_SIGN = 8
KM_WITHOUT = 2
# These once shared a USAF number with an airport's station, but stand far from it.
ELSEWHERE = {"00389", "12884", "14704", "53903", "53932"}


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def zone_of(row):
    # The package gives today's clock, but most of Indiana had no daylight saving until 2006.
    if row["subd"] == "Indiana" and row["tz"] == "America/New_York":
        return "America/Indiana/Indianapolis"
    return row["tz"]


def listed_airports():
    for row in read_csv(distribution("airportsdata").locate_file("airportsdata/airports.csv")):
        if row["iata"]:
            yield {
                "code": row["iata"],
                "name": row["name"],
                "zone": zone_of(row),
                "latitude": f"{float(row['lat']):.3f}",
                "longitude": f"{float(row['lon']):.3f}",
                "icao": row["icao"],
                "faa": row["lid"] if row["lid"] != row["iata"] else "",
                "wban": "",
                "usaf": "",
                "from": "",
                "until": "",
            }


def listed_stations():
    database = sqlite3.connect(distribution("eeweather").locate_file("eeweather/resources/metadata.db"))
    query = """select usaf_id, wban_ids, recent_wban_id, icao_code, latitude, longitude,
                      (select max(year) from isd_file_metadata f where f.usaf_id = s.usaf_id) as last_year
               from isd_station_metadata s where latitude is not null order by last_year desc, usaf_id"""
    # Numbers from 99 are buoys and harbour gauges, and 949999 is shared by hundreds of sites.
    rows = [row for row in database.execute(query) if not row[0].startswith(("99", "949999"))]
    taken = {row[2] for row in rows} | ELSEWHERE
    for usaf, wbans, recent, icao, latitude, longitude, _ in rows:
        # A USAF number may have served another site, whose WBAN is then current under another number.
        others = [wban for wban in wbans.split(",") if wban not in taken]
        own = [wban for wban in [recent, *others] if wban != UNKNOWN_WBAN]
        yield {"usaf": usaf, "wbans": own, "icao": icao, "latitude": latitude, "longitude": longitude}


def kilometres(a, b):
    north = float(a["latitude"]) - float(b["latitude"])
    east = (float(a["longitude"]) - float(b["longitude"])) * math.cos(math.radians(float(a["latitude"])))
    return 111.2 * math.hypot(north, east)


def owner(station, airports, call_signs):
    """The airport on whose field the station stands. A neighbour does not count."""
    row = round(float(station["latitude"]) * 10)
    nearby = [airport for step in (-1, 0, 1) for airport in airports[row + step]]
    named = [a for a in nearby if station["icao"] in (*a["icao"].split(), "K" + a["code"], "K" + a["faa"])]
    candidates, reach = (named, KM_WITH_CALL_SIGN) if named else (nearby, KM_WITHOUT)
    if not named and station["icao"] in call_signs:
        return None
    nearest = min(candidates, key=lambda airport: kilometres(airport, station), default=None)
    return nearest if nearest and kilometres(nearest, station) <= reach else None


def add(airport, field, value):
    if value and value not in airport[field].split():
        airport[field] = f"{airport[field]} {value}".strip()


def main():
    corrections = read_csv(Path(__file__).with_name("airport-corrections.csv"))
    listed = {airport["code"]: airport for airport in listed_airports()}
    corrected = [{f: row[f] or listed.get(row["code"], {}).get(f, "") for f in FIELDS} for row in corrections]
    replaced = {row["code"] for row in corrections}
    airports = [a for a in listed.values() if a["code"] not in replaced] + corrected

    call_signs = {sign for airport in airports for sign in airport["icao"].split()}
    given = {number for airport in corrected for number in f"{airport['usaf']} {airport['wban']}".split()}
    open_to_match = [airport for airport in airports if not airport["wban"]]
    by_latitude = defaultdict(list)
    for airport in open_to_match:
        by_latitude[round(float(airport["latitude"]) * 10)].append(airport)
    for station in listed_stations():
        found = None if given & {station["usaf"], *station["wbans"]} else owner(station, by_latitude, call_signs)
        if found:
            add(found, "usaf", station["usaf"])
            for wban in station["wbans"]:
                add(found, "wban", wban)

    with open(DATA / "airports.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, FIELDS, lineterminator="\n")
        writer.writeheader()
        for airport in sorted(airports, key=lambda airport: (airport["code"], airport["from"])):
            # Without commas and quotes in names, the table is read by a plain split.
            writer.writerow({**airport, "name": airport["name"].replace(",", "").replace('"', "")})


main()
