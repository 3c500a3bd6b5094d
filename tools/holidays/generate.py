"""Writes the table of holidays that the Series library embeds, from the `holidays` package (MIT licence).

Run it from this folder, with `holidays` 0.93 installed. `adjustments.toml` says where the table departs from it.

The table is a zip file with one entry for each country. Each region in an entry starts with a line
`region CODE FIRST_YEAR LAST_YEAR`, and goes on with lines of these kinds, whose fields are separated by tabs:

    weekend    WEEKDAYS  DAYS   The weekly days off, from 1 for Monday, and the day from which they hold.
    worked     -         DAYS   Weekend days that a decree made working days.
    holiday    NAME      DAYS   Of two holidays on one date, the earlier line names the day.
    estimated  NAME      DAYS   The same, for lunar dates that are not yet announced.

DAYS are separated by spaces. The first counts from 1970-01-01, and each further one from the one before.
"""

import re
import tomllib
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import holidays

VERSION = "0.93"
YEARS = range(1970, 2101)
EPOCH = date(1970, 1, 1)
DAY = timedelta(days=1)
OBSERVED = " (observed)"
TABLE = Path("../../services/Libraries/Series/Calendars/holidays.zip")
ADJUSTMENTS = tomllib.loads(Path("adjustments.toml").read_text(encoding="utf-8"))

# A country's table ends where this share of the holidays of the years that the package knows best is lost for good.
LOST_SHARE = 0.15
BEST_KNOWN_YEARS = range(2026, 2030)


class Holiday(NamedTuple):
    day: date
    name: str
    is_estimate: bool


def calendar_of(code: str, years: range, every_category: bool = False) -> holidays.HolidayBase:
    """The package's calendar in English: its public holidays, or also its optional and religious ones."""
    country, _, subdivision = code.partition("-")
    categories = ADJUSTMENTS["categories"].get(code)
    if every_category:
        categories = holidays.country_holidays(country).supported_categories
    return holidays.country_holidays(country, subdivision or None, years, language="en_US", categories=categories)


def listed(calendar: holidays.HolidayBase) -> Iterator[Holiday]:
    """Each holiday under a name that is the same in every year."""
    for day in sorted(calendar):
        for text in calendar.get_list(day):
            name = re.sub(r" \((observed|estimated|observed, estimated)\)", "", text)
            name = re.sub(r"^(Eid al-\w+) Holiday$", r"\1", name)
            name = re.sub(r"^Day off \(substituted from .*\)$", "Day off by decree", name)
            suffix = OBSERVED if "(observed" in text else ""
            # Swedish law counts every Sunday as a holiday.
            if name != "Sunday":
                yield Holiday(day, name + suffix, "estimated)" in text)


def numbered(days: Iterable[Holiday]) -> Iterator[Holiday]:
    """Adds "(day 2)" and so on to the later days of a feast."""
    numbers: dict[tuple[date, str], int] = {}
    for holiday in sorted(set(days)):
        number = numbers.get((holiday.day - DAY, holiday.name), 0) + 1
        numbers[holiday.day, holiday.name] = number
        is_later_day = number > 1 and not holiday.name.endswith(OBSERVED)
        yield holiday._replace(name=f"{holiday.name} (day {number})") if is_later_day else holiday


def feast_of(name: str) -> str:
    return re.sub(r" \((observed|day \d+)\)$", "", name)


def released_name(code: str, holiday: Holiday) -> str:
    """The name that the first release gave a holiday, on which stored models match."""
    names: dict[str, str] = ADJUSTMENTS["names"].get(code[:2], {}) | ADJUSTMENTS["names"].get(code, {})
    for key in (f"{holiday.name}, {holiday.day:%B}", f"{holiday.name}, {holiday.day:%A}", holiday.name):
        if key in names:
            return names[key]
    feast = feast_of(holiday.name)
    return names.get(feast, feast) + holiday.name.removeprefix(feast)


def days_off(code: str, source: str, public: holidays.HolidayBase) -> list[Holiday]:
    """The public holidays that stop work, and the other days that people take off by habit."""
    worked = ADJUSTMENTS["worked"].get(code, [])
    days = [holiday for holiday in listed(public) if feast_of(holiday.name) not in worked]
    habits = ADJUSTMENTS["habits"].get(code, [])
    years = range(min(public.years), max(public.years) + 1)
    for lender in [source, *ADJUSTMENTS["habits_from"].get(code, [])] if habits else []:
        optional = listed(calendar_of(lender, years, every_category=True))
        days += [holiday for holiday in optional if feast_of(holiday.name) in habits]
    return list(numbered(days))


def with_substitutes(days: list[Holiday], fixed: dict[str, list[int]]) -> Iterator[Holiday]:
    """Keeps some holidays on their own dates, and makes the next free weekday the substitute of each."""
    yield from (holiday for holiday in days if feast_of(holiday.name) not in fixed)
    kept = {(holiday.day.year, holiday.name) for holiday in days if holiday.name in fixed}
    taken: set[date] = set()
    for own, name in sorted((date(year, *fixed[name]), name) for year, name in kept):
        yield Holiday(own, name, False)
        substitute = own
        while substitute.isoweekday() > 5 or substitute in taken:
            substitute += DAY
        taken.add(substitute)
        if substitute != own:
            yield Holiday(substitute, name + OBSERVED, False)


def adjusted(code: str, days: list[Holiday]) -> list[Holiday]:
    named = [holiday._replace(name=released_name(code, holiday)) for holiday in days]
    substituted = with_substitutes(named, ADJUSTMENTS["substitutes"].get(code[:2], {}))
    given = {date.fromisoformat(day): name for day, name in ADJUSTMENTS["dates"].get(code, {}).items()}
    others = {holiday for holiday in substituted if holiday.day not in given}
    return sorted(others | {Holiday(day, name, False) for day, name in given.items()})


def last_year(days: list[Holiday]) -> int:
    """The last year before the package's lunar tables run out."""
    feasts: dict[int, set[str]] = defaultdict(set)
    for holiday in days:
        feasts[holiday.day.year].add(feast_of(holiday.name))
    usual = set.intersection(*(feasts[year] for year in BEST_KNOWN_YEARS))
    whole = [year for year in YEARS if len(usual - feasts[year]) <= LOST_SHARE * len(usual)]
    return max(whole)


def weekends(calendar: holidays.HolidayBase) -> Iterator[tuple[date, set[int]]]:
    """Each weekend that the region has had, with its first day."""

    def week_from(first: date) -> set[int]:
        week = (first + offset * DAY for offset in range(7))
        return {day.isoweekday() for day in week if calendar.is_weekend(day)}

    weekend = week_from(EPOCH)
    yield EPOCH, weekend
    if all(week_from(date(year, 7, 1)) == weekend for year in YEARS):
        return
    for offset in range((date(YEARS[-1], 1, 1) - EPOCH).days):
        day = EPOCH + offset * DAY
        if calendar.is_weekend(day) != (day.isoweekday() in weekend):
            weekend = week_from(day)
            yield day, weekend


def line(kind: str, label: str, days: Iterable[date]) -> str:
    distances = ((after - before).days for before, after in pairwise([EPOCH, *sorted(days)]))
    return f"{kind}\t{label}\t{' '.join(map(str, distances))}\n"


def region(code: str, source: str) -> Iterator[str]:
    public = calendar_of(source, YEARS)
    days = adjusted(code, days_off(code, source, public))
    yield f"region\t{code}\t{max(YEARS[0], public.start_year)}\t{last_year(days)}\n"
    for first, weekend in weekends(public):
        yield line("weekend", "".join(map(str, sorted(weekend))), [first])
    if worked := [day for day in public.weekend_workdays if day >= EPOCH]:
        yield line("worked", "-", worked)

    dates: dict[tuple[str, bool], list[date]] = defaultdict(list)
    for holiday in days:
        dates[holiday.name, holiday.is_estimate].append(holiday.day)
    # A holiday's own day comes before another's substitute.
    for name, is_estimate in sorted(dates, key=lambda key: (key[0].endswith(OBSERVED), key)):
        yield line("estimated" if is_estimate else "holiday", name, dates[name, is_estimate])


def main() -> None:
    if holidays.__version__ != VERSION:
        raise SystemExit(f"This needs holidays {VERSION}. Check the adjustments before changing that.")
    # The package warns of each year outside its lunar tables, which `last_year` finds for itself.
    warnings.simplefilter("ignore")
    aliases: dict[str, str] = ADJUSTMENTS["aliases"]
    with zipfile.ZipFile(TABLE, "w") as table:
        for country, subdivisions in sorted(holidays.list_supported_countries(include_aliases=False).items()):
            names = [country, *(f"{country}-{subdivision}" for subdivision in subdivisions)]
            sources = {name.upper().replace(" ", "-"): name for name in names}
            sources |= {code: source for code, source in aliases.items() if code[:2] == country}
            text = "".join(text for code, source in sources.items() for text in region(code, source))
            # An entry without a time makes every run give the same bytes.
            table.writestr(zipfile.ZipInfo(country), text, zipfile.ZIP_DEFLATED, compresslevel=9)


if __name__ == "__main__":
    main()
