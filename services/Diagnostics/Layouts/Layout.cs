using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Numerics;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>A column of numbers.</summary>
/// <param name="Column">Its place; in a row a day, that of the first hour.</param>
/// <param name="Input">The input that it holds, or null for a load.</param>
/// <param name="Name">Its header.</param>
internal sealed record ValueColumn(int Column, string? Input, ColumnName Name);

/// <summary>What each column of a table holds.</summary>
internal sealed class Layout
{
    private const int FewestHoursAcross = 23;

    private readonly ColumnChoices columns;
    private readonly List<Finding> findings = [];

    public Layout(Table table, FileRole role, ReadOptions options, Limits limits)
    {
        (Table, Role) = (YearsAcross.Unfold(table, limits), role);
        var given = options
            .Columns.Where(choice => role == FileRole.Load || choice.Role is not ("load" or InputNames.Incumbent))
            .ToList();
        Preview = new(Table, given.ConvertAll(choice => choice.Name), limits);
        columns = new(Table, Preview, given, name =>
            role == FileRole.Load
            && name is "time" or "date" or "hour" or "year" or "series" or "load" or InputNames.Incumbent
        );
        if (
            role == FileRole.Weather
            && columns.Free.Count(column => Preview.Mostly(column, StampParser.IsStamp)) + columns.Of("time").Count()
                > 1
        )
        {
            columns.Guess(
                "issued",
                columns.Free.Where(column => Names[column].IsIssued && Preview.Mostly(column, StampParser.IsStamp))
            );
        }

        HoursAcross = FindHoursAcross();
        Time = TimeColumns.Find(Table, Preview, columns, HoursAcross.Count > 0);
        columns.Guess("series", SeriesCandidates());
        (Series, Issued) = (columns["series"], role == FileRole.Weather ? columns["issued"] : -1);
        if (HoursAcross.Count == 0 && role != FileRole.Incumbent && (Time.Date >= 0 || Time.Day >= 0))
        {
            GuessInputs();
        }

        if (role != FileRole.Weather && HoursAcross.Count == 0 && columns["load"] < 0)
        {
            GuessLoad();
        }

        Values =
            HoursAcross.Count > 0
                ? [new(HoursAcross[0].Column, role == FileRole.Weather ? InputNames.Temperature : null, new(""))]
                :
                [
                    .. columns
                        .Taken.Select(ToValueColumn)
                        .OfType<ValueColumn>()
                        .DistinctBy(value => value.Input ?? $"\0{value.Column}"),
                ];
        if (Values.Count == 0)
        {
            throw new ForecastingException(
                Codes.NoWeatherColumn,
                $"{Table.Name} has no column that is named like weather. Name one with --column temperature=NAME. It has: {List(columns.Free)}."
            );
        }
    }

    public Table Table { get; }

    public FileRole Role { get; }

    public Preview Preview { get; }

    public TimeColumns Time { get; }

    /// <summary>The column that names each row's series, or -1.</summary>
    public int Series { get; }

    /// <summary>The column that says when a weather forecast was issued, or -1.</summary>
    public int Issued { get; }

    public IReadOnlyList<ValueColumn> Values { get; }

    /// <summary>In a table with a row a day, each hour's column and time. Otherwise empty.</summary>
    public IReadOnlyList<(int Column, Stamp Time)> HoursAcross { get; }

    public IReadOnlyList<Finding> Findings => findings;

    public IEnumerable<ColumnRole> Roles =>
        columns
            .Taken.Where(choice => choice.Role != "across")
            .Select(choice => new ColumnRole { Role = choice.Role, Name = Preview.Label(choice.Column) })
            .Concat(
                HoursAcross
                    .Take(1)
                    .Select(first => new ColumnRole
                    {
                        Role = "load",
                        Name = $"{Preview.Label(first.Column)} to {Preview.Label(HoursAcross[^1].Column)}",
                    })
            );

    private ColumnName[] Names => Preview.Names;

    private ValueColumn? ToValueColumn((string Role, int Column) choice) =>
        choice.Role switch
        {
            "load" => new(choice.Column, null, Names[choice.Column]),
            _ when Role == FileRole.Incumbent => null,
            "input" => new(choice.Column, Preview.Label(choice.Column), Names[choice.Column]),
            InputNames.Temperature or InputNames.Humidity or InputNames.Price or InputNames.Incumbent => new(
                choice.Column,
                choice.Role,
                Names[choice.Column]
            ),
            _ => null,
        };

    private List<(int Column, Stamp Time)> FindHoursAcross()
    {
        var hours = columns
            .Free.Select(column =>
                (
                    Column: column,
                    Time: Names[column] is { IsTemperature: false, IsPrice: false, IsSeries: false, Text: var text }
                    && ClockParser.TryHour(text, out var time)
                        ? time
                        : default
                )
            )
            .Where(hour => hour.Time.Has(StampTraits.HasTime))
            .ToList();

        // Meters can be numbered like hours, but then the stamps have times of their own.
        var hasTimes =
            Preview
                .Body.Take(30)
                .SelectMany(row => row.Take(6))
                .Any(cell => StampParser.TryParse(cell, out var stamp) && stamp.Second != 0)
            || columns
                .Free.Except(hours.Select(hour => hour.Column))
                .Any(column => Names[column].IsHour && Preview.Cells(column).Distinct().Count() >= FewestHoursAcross);
        if (hours.Count < FewestHoursAcross || hasTimes || columns["load"] >= 0)
        {
            return [];
        }

        hours.ForEach(hour => columns.Take("across", hour.Column));

        // 00:30 ... 23:30, 00:00 closes with the next midnight.
        if (hours[^1].Time.Second == 0 && hours[0].Time.Second > 0 && !hours[0].Time.Has(StampTraits.Numbered))
        {
            hours[^1] = (hours[^1].Column, hours[^1].Time with { Second = Stamp.DaySeconds });
        }

        return hours;
    }

    private IEnumerable<int> SeriesCandidates()
    {
        var timeColumns = columns
            .Taken.Where(choice =>
                choice.Role is "time" or "date" or "hour" or "year" or "month" or "day" or "minute" or "issued"
            )
            .ToList();
        var times = Preview.Body.ConvertAll(row =>
            string.Join('\t', timeColumns.Select(choice => Preview.Cell(row, choice.Column)))
        );
        var timesRepeat = times.Distinct().Count() < 0.7 * times.Count;
        bool IsText(int column) =>
            Preview.Cells(column).Count > 0
            && !Preview.Mostly(column, cell => NumberParser.IsNumber(cell) || StampParser.IsStamp(cell));
        int Keys(int column) =>
            times.Zip(Preview.Body, (time, row) => (time, Preview.Cell(row, column))).Distinct().Count();
        bool Separates(int column) => Keys(column) >= 0.95 * times.Count;

        // Series of very different spans share few times or none, so a column's name, or its telling those few apart, has to do.
        bool NamesUnevenSeries(int column) =>
            Names[column].Text.Trim().Equals("series", StringComparison.OrdinalIgnoreCase)
            || (Keys(column) > times.Distinct().Count() && Preview.Cells(column).Distinct().Count() <= times.Count / 2);

        return columns
            .Free.Where(column =>
                Names[column].IsSeries ? Names[column].LoadScore < 2 || IsText(column) : timesRepeat && IsText(column)
            )
            .Where(column =>
                timesRepeat
                    ? Separates(column)
                    : (Preview.Cells(column).Distinct().Count() == 1 || NamesUnevenSeries(column))
                        && Preview.Cells(column).Count == times.Count
                        && columns.Free.Count() > 1
            )
            .OrderBy(column => (!Names[column].IsSeries, !IsText(column)));
    }

    private IEnumerable<int> Numeric() =>
        columns.Free.Where(column =>
            Preview.Cells(column).Count == 0
                ? Names[column].Text != ""
                : Preview.Cells(column).Exists(NumberParser.IsNumber)
        );

    private void GuessInputs()
    {
        var temperatures = Numeric()
            .Where(column => Names[column] is { IsTemperature: true, LoadScore: < 2 })
            .OrderBy(column => Names[column].IsSideTemperature)
            .ToList();
        if (columns[InputNames.Temperature] < 0 && temperatures.Count > 1)
        {
            findings.Add(
                Finding.Warning(
                    Codes.SeveralTemperatures,
                    $"{Table.Name}: the temperature is taken from '{Preview.Label(temperatures[0])}', not from {List(temperatures.Skip(1))}. "
                        + "--column temperature=NAME picks another, and --column input=NAME adds one."
                )
            );
        }

        columns.Guess(InputNames.Temperature, temperatures);
        columns.Guess(InputNames.Humidity, Numeric().Where(column => Names[column].IsHumidity));
        columns.Guess(InputNames.Price, Numeric().Where(column => Names[column].IsPrice));
    }

    private void GuessLoad()
    {
        var numeric = Numeric().Where(column => !IsCounter(column)).ToList();
        int Score(int column) =>
            Names[column] switch
            {
                { IsForecast: true } => Role == FileRole.Incumbent ? 4 : -1,
                { IsPrice: true }
                or { IsHumidity: true }
                or { IsTemperature: true, LoadScore: < 2 }
                or { IsTime: true, LoadScore: < 1 } => -2,
                { LoadScore: < 2 } when Preview.Cells(column).Count == 0 => -1,
                { LoadScore: var score } => score,
            };

        var best = numeric.Where(column => Score(column) > -2).GroupBy(Score).MaxBy(group => group.Key)?.ToList() ?? [];

        // A lone column is the load even if no cell is a number, so that the error can name the row.
        best = best.Count == 0 && columns.Free.ToList() is [var only] && Score(only) > -2 ? [only] : best;
        if (best.Count != 1)
        {
            throw best.Count == 0
                ? new ForecastingException(
                    Codes.NoLoadColumn,
                    $"{Table.At(Preview.FirstRow)}: no column holds a load. Name it with --column load=NAME. The columns are: {List(Enumerable.Range(0, Names.Length))}."
                )
                : new ForecastingException(
                    Codes.AmbiguousLoadColumn,
                    $"{Table.Name}: the load could be any of {List(best)}. Name it with --column load=NAME; repeat that for several series."
                );
        }

        columns.Take("load", best[0]);
        if (numeric.Where(column => column != best[0] && Score(column) > -2).ToList() is { Count: > 0 } others)
        {
            findings.Add(
                Finding.Info(
                    Codes.ColumnsUnused,
                    $"{Table.Name}: the load is taken from '{Preview.Label(best[0])}'. Not used: {List(others)}. --column changes that."
                )
            );
        }
    }

    /// <summary>Row numbers, as pandas and R write them.</summary>
    private bool IsCounter(int column) =>
        Names[column].LoadScore < 1
        && Numeric().Skip(1).Any()
        && Preview.Cells(column).Take(3).ToList() is ["0", "1", "2"] or ["1", "2", "3"];

    private string List(IEnumerable<int> some) =>
        string.Join(", ", some.Take(30).Select(column => CellText.Quote(Preview.Label(column))));
}
