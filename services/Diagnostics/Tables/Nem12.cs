using System.Globalization;
using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;
using NodaTime.Text;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Turns NEM12, the meter data format of Australia's market, into a row for each reading.</summary>
/// <remarks>
/// A 200 record starts a meter's channel. Each 300 record holds a day of its readings and their quality, and 400
/// records may give the quality of parts of that day. Quality N means that there is no reading.
/// </remarks>
internal static class Nem12
{
    private const int MeterColumn = 1;
    private const int ChannelColumn = 4;
    private const int UnitColumn = 7;
    private const int MinutesColumn = 8;
    private const int FirstValueColumn = 2;
    private const int QualityOfPartColumn = 3;

    /// <summary>The market keeps Brisbane's time in every state, all year.</summary>
    private static readonly DateTimeZone s_marketTime = DateTimeZone.ForOffset(Offset.FromHours(10));

    private static readonly LocalDatePattern s_date = LocalDatePattern.CreateWithInvariantCulture("uuuuMMdd");

    /// <summary>The table as <c>series,time,load,unit</c>, or null if it is not NEM12.</summary>
    public static Table? Unfold(Table table, List<TextRow> firstRows)
    {
        // Some retailers leave out the 100 record.
        var isNem12 =
            firstRows is [{ Cells: ["100", "NEM12", ..] }, ..] or [{ Cells: ["200", ..] }, { Cells: ["300", ..] }, ..];
        return isNem12
            ? table with
            {
                Open = () => new ListedRows(Readings(table)),
                Format = $"NEM12 in {table.Format}",
            }
            : null;
    }

    private static IEnumerable<(int, object[])> Readings(Table table)
    {
        yield return (1, ["series", "time", "load", "unit"]);
        foreach (var day in Days(table))
        {
            var id = $"{day.Channel[MeterColumn]} {day.Channel[ChannelColumn]}".TrimEnd();
            var length = Duration.FromDays(1) / day.Values.Length;
            foreach (var (index, value) in day.Values.Index())
            {
                var start = s_marketTime.Stamp(day.Start + (length * index));
                yield return (day.Row, [id, start, value, day.Channel[UnitColumn]]);
            }
        }
    }

    private static IEnumerable<Day> Days(Table table)
    {
        TextRow? channel = null;
        Day? day = null;
        using var rows = table.Open();
        while (rows.Next())
        {
            var record = new TextRow(rows.Number, rows.ToArray());
            if (record[0] == "200")
            {
                channel = record;
            }
            else if (record[0] == "300")
            {
                if (day is not null)
                {
                    yield return day;
                }

                day = DayOf(record, channel, table);
            }
            else if (record[0] == "400" && day is not null && record[QualityOfPartColumn].StartsWith('N'))
            {
                var first = Math.Clamp(WholeNumber(record[1]), 1, day.Values.Length);
                var last = Math.Clamp(WholeNumber(record[2]), first, day.Values.Length);
                day.Values.AsSpan((first - 1)..last).Fill("");
            }
        }

        if (day is not null)
        {
            yield return day;
        }
    }

    private static Day DayOf(TextRow record, TextRow? channel, Table table)
    {
        var minutes = WholeNumber(channel?[MinutesColumn]);
        if (channel is null || minutes <= 0 || NodaConstants.MinutesPerHour % minutes != 0)
        {
            throw Invalid("no 200 record above it gives the length of an interval, such as 5, 15 or 30");
        }

        if (
            !s_date.Parse(record[1]).TryGetValue(default, out var date)
            || date.Year is < 1900 or > DateParser.LatestLikelyYear
        )
        {
            throw Invalid($"{CellText.Quote(record[1])} is not a date such as 20240714");
        }

        var count = NodaConstants.MinutesPerDay / minutes;
        var values = record.Cells.Skip(FirstValueColumn).TakeWhile(cell => cell is not [>= 'A', ..]).ToArray();
        if (values.Length != count)
        {
            throw Invalid($"the day has {values.Length} values, and intervals of {minutes} minutes need {count}");
        }

        if (record[FirstValueColumn + count].StartsWith('N'))
        {
            Array.Fill(values, "");
        }

        return new(record.Number, channel, s_marketTime.StartOf(date), values);

        ForecastingException Invalid(string cause) =>
            new(
                Codes.DamagedFile,
                $"{table.At(record.Number)}: {cause}. Correct this NEM12 file, or download it again."
            );
    }

    private static int WholeNumber(string? cell) =>
        int.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private sealed record Day(int Row, TextRow Channel, Instant Start, string[] Values);
}
