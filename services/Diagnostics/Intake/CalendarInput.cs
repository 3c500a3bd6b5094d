using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Reads the dates that describe a series: holiday files and abnormal periods.</summary>
internal static class CalendarInput
{
    /// <summary>Every series carries the holidays in each of its parts, which must stay small.</summary>
    private const int MostHolidays = 5_000;

    private const int LongestName = 100;

    /// <summary>Rows of a date and a name, in either order, below any titles or header.</summary>
    public static IEnumerable<Holiday> Holidays(SourceFile file, ReadJob job)
    {
        var table = job.TablesOf(file)[0].Table;
        var days = new List<(Stamp Date, string Name)>();
        var nameColumn = -1;
        using (var rows = table.Open())
        {
            while (rows.Next())
            {
                job.Cells.SpendRow(table, rows);
                var cells = rows.ToArray();
                var date = default(Stamp);
                var dateColumn = Array.FindIndex(cells, cell =>
                    StampParser.TryParse(cell, out date) || (cell.Length == 8 && StampParser.TryNumeric(cell, out date))
                );
                if (dateColumn < 0)
                {
                    nameColumn =
                        days.Count == 0
                            ? Array.FindIndex(cells, cell => new ColumnName(cell).IsHolidayName)
                            : nameColumn;
                    if (cells is [[>= '0' and <= '9', ..], ..] && (days.Count > 0 || cells.Length > 1))
                    {
                        throw new ForecastingException(
                            Codes.InvalidDate,
                            $"{table.At(rows.Number)}: {CellText.Quote(cells[0])} is not a date. Write it as 2024-07-04."
                        );
                    }

                    continue;
                }

                var name =
                    table.Separator == ' ' ? string.Join(' ', cells.Where((_, column) => column != dateColumn))
                    : nameColumn >= 0 && nameColumn != dateColumn ? Preview.Cell(cells, nameColumn)
                    : cells.Where((cell, column) => column != dateColumn && cell.Any(char.IsLetter)).FirstOrDefault("");
                days.Add(
                    (
                        date with
                        {
                            Row = rows.Number,
                        },
                        name == "" ? "Holiday" : name[..Math.Min(name.Length, LongestName)]
                    )
                );
                if (days.Count > MostHolidays)
                {
                    throw new ForecastingException(
                        Codes.TooManyHolidays,
                        $"{table.Name} has over {MostHolidays:N0} dates. A holiday file lists only the days off."
                    );
                }
            }
        }

        var dates =
            days.Count > 0
                ? new Dates([(table, days.ConvertAll(day => day.Date))], job.Options, job.Findings)
                : throw new ForecastingException(
                    Codes.EmptyFile,
                    $"{table.Name} holds no dates. It needs rows such as 2024-07-04,Independence Day."
                );
        return days.Select(day => new Holiday(Dates.DateOf(dates.Day(day.Date, table)), day.Name));
    }

    /// <summary>Reads <c>FROM/TO</c>, or one date. A date stands for its whole day.</summary>
    public static Interval Period(string text, DateTimeZone zone, ReadJob job)
    {
        var plain = CellText.Tidy(text).ToString();
        var halves = Enumerable
            .Range(0, plain.Length)
            .Where(at => plain[at] == '/')
            .Select(at => (From: plain[..at].Trim(), To: plain[(at + 1)..].Trim()))
            .Append((plain, plain));
        foreach (var (from, to) in halves)
        {
            if (
                from.Length > 7
                && to.Length > 7
                && StampParser.TryParse(from, out var first)
                && StampParser.TryParse(to, out var last)
            )
            {
                var source = new Table($"--abnormal {text}", "", '\0', () => new ListedRows([
                        [plain],
                    ]));
                var timeline = new Timeline(
                    source,
                    new([(source, [first, last])], job.Options, []),
                    new(Stamp.HourSeconds, false, false),
                    new(zone),
                    "--timezone"
                );
                var (start, end) = (
                    timeline.Moment(first),
                    timeline.Moment(last.Has(StampTraits.HasTime) ? last : last with { Second = Stamp.DaySeconds })
                );
                if (start < end)
                {
                    return new(Instant.FromUnixTimeSeconds(start), Instant.FromUnixTimeSeconds(end));
                }
            }
        }

        throw new ForecastingException(
            Codes.InvalidPeriod,
            $"--abnormal {text} is not a period. Write FROM/TO with the earlier first, as 2020-03-23/2020-05-31 or 2021-02-15T01:00/2021-02-18T12:00."
        )
        {
            Field = "options.abnormal_periods",
        };
    }
}
