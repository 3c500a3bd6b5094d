using System.Globalization;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>Lays out diagnoses: as a page for people, and as one fact a row for programs.</summary>
internal static class DiagnosisView
{
    private const int LagsShown = 12;
    private const int OutliersShown = 10;

    private static readonly DateTimeFormatInfo s_names = CultureInfo.InvariantCulture.DateTimeFormat;

    public static Table Facts(
        IEnumerable<FileAccount> files,
        IEnumerable<V1.Finding> findings,
        IEnumerable<Diagnosis> diagnoses
    ) =>
        new(
            ["series", "section", "name", "value", "p_value", "note"],
            files
                .Select(file => new object?[] { null, "file", file.Name, file.RowCount, null, Account(file) })
                .Concat(
                    findings.Select(finding =>
                        new object?[]
                        {
                            finding.SeriesId,
                            Words.Of(finding.Severity),
                            finding.Code,
                            null,
                            null,
                            FlagWording.Of(finding.Message),
                        }
                    )
                )
                .Concat(
                    diagnoses.SelectMany(diagnosis =>
                        Facts(diagnosis)
                            .Select(fact =>
                                new object?[]
                                {
                                    diagnosis.Series.Id,
                                    fact.Section,
                                    fact.Name,
                                    fact.Value,
                                    fact.PValue,
                                    fact.Note,
                                }
                            )
                    )
                )
        );

    public static IEnumerable<object> Page(IEnumerable<FileAccount> files, IEnumerable<Diagnosis> diagnoses) =>
        files
            .Select(object (file) => $"{file.Name}: {file.RowCount:N0} rows of {Account(file)}.")
            .Concat(
                diagnoses
                    .Where(diagnosis => diagnosis.Completeness is not null)
                    .SelectMany(Page)
                    .Where(block => block is not Table table || table.Rows.Any())
            );

    private static string Account(FileAccount file) =>
        $"{file.Format}; {(file.HeaderRow == 0 ? "no header" : $"header in row {file.HeaderRow}")}; "
        + $"{string.Join(", ", file.Columns.Select(column => $"{column.Role} from '{column.Name}'"))}; {file.Times}";

    private static string Weekday(int number) => s_names.GetAbbreviatedDayName((DayOfWeek)(number % 7));

    private static string Span(Diagnosis diagnosis)
    {
        var (whole, zone) = (diagnosis.Completeness, Zones.Parse(diagnosis.Series.TimeZone));
        return $"{whole.StepCount:N0} {Words.Of(diagnosis.Series.Resolution)}s from "
            + (
                whole.StartTime is null ? $"{whole.FirstYear} to {whole.FirstYear + whole.StepCount - 1}"
                : diagnosis.Series.Resolution == Resolution.Day
                    ? $"{zone.DateOf(whole.StartTime.ToInstant()).Iso()} to {zone.DateOf(whole.EndTime.ToInstant()).PlusDays(-1).Iso()}"
                : $"{zone.Stamp(whole.StartTime.ToInstant())} to {zone.Stamp(whole.EndTime.ToInstant())} ({diagnosis.Series.TimeZone})"
            );
    }

    private static IEnumerable<Fact> Facts(Diagnosis diagnosis) =>
        diagnosis.Completeness is not { } whole
            ? []
            :
            [
                new("completeness", "steps", whole.StepCount) { Note = Span(diagnosis) },
                new("completeness", "missing", whole.MissingCount),
                new("completeness", "longest gap", whole.LongestGap),
                .. whole.InputPercents.Select(input => new Fact("completeness", $"{input.Name} percent", input.Value)),
                new("load", "minimum", whole.Minimum),
                new("load", "mean", whole.Mean),
                new("load", "maximum", whole.Maximum),
                .. diagnosis.Tests.Select(test => new Fact("test", test.Name, test.Statistic)
                {
                    PValue = test.HasPValue ? test.PValue : null,
                    Note = test.Conclusion,
                }),
                .. diagnosis
                    .DailyShape.Where(hour => hour.HasWorkingDayLoad)
                    .Select(hour => new Fact("daily shape, working day", $"{hour.Hour:00}:00", hour.WorkingDayLoad)),
                .. diagnosis
                    .DailyShape.Where(hour => hour.HasDayOffLoad)
                    .Select(hour => new Fact("daily shape, day off", $"{hour.Hour:00}:00", hour.DayOffLoad)),
                .. diagnosis.WeeklyShape.Select(day => new Fact("weekly shape", Weekday(day.Weekday), day.Load)),
                .. diagnosis.TemperatureResponse is not { } response
                    ? []
                    : new Fact[]
                    {
                        new("temperature", "balance celsius", response.BalanceCelsius),
                        new("temperature", "heating per degree", response.HeatingPerDegree),
                        new("temperature", "cooling per degree", response.CoolingPerDegree),
                        new("temperature", "r squared", response.RSquared),
                    },
                .. diagnosis.Growth.SelectMany(year =>
                    year.Months.Select(month => new Fact(
                            "growth percent",
                            $"{year.Year}-{month.Month:00}",
                            month.GrowthPercent
                        ))
                        .Prepend(new("growth percent", $"{year.Year}", year.GrowthPercent))
                ),
                .. diagnosis.Lags.Select(lag => new Fact(
                    "lag correlation",
                    $"{lag.Input} {lag.LagHours}h",
                    lag.Correlation
                )),
                .. diagnosis
                    .OutlierBands.Where(hour => hour.Outside)
                    .Select(hour => new Fact("outlier", Stamp(diagnosis, hour), hour.Load)
                    {
                        Note = $"outside the 5-95% band, {hour.Low:G7} to {hour.High:G7}",
                    }),
                .. diagnosis.PartialAutocorrelations.Count == 0
                    ? []
                    : diagnosis.Autocorrelations.Select((value, i) => new Fact("acf", $"{i + 1}", value)),
                .. diagnosis.PartialAutocorrelations.Select((value, i) => new Fact("pacf", $"{i + 1}", value)),
            ];

    /// <summary>Its span, its gaps, its range and, where it is known, its response to temperature.</summary>
    public static IEnumerable<string> Sentences(Diagnosis diagnosis)
    {
        var (whole, unit) = (diagnosis.Completeness, diagnosis.Series.Unit == "" ? "" : $" {diagnosis.Series.Unit}");
        yield return $"{diagnosis.Series.Id}: {Span(diagnosis)}.";
        yield return (
            whole.MissingCount == 0
                ? "None is missing"
                : $"{whole.MissingCount:N0} missing ({100.0 * whole.MissingCount / whole.StepCount:0.####}%), at most {whole.LongestGap:N0} in a row"
        ) + $"{string.Concat(whole.InputPercents.Select(input => $"; {input.Name} is known for {input.Value:0.#}%"))}.";
        yield return $"Load runs from {Table.Rounded(whole.Minimum)} to {Table.Rounded(whole.Maximum)}{unit}, with a mean of {Table.Rounded(whole.Mean)}.";
        if (diagnosis.TemperatureResponse is { } response)
        {
            yield return $"On working days it changes by {Table.Rounded(response.HeatingPerDegree)}{unit} for each degree below {response.BalanceCelsius} °C and by "
                + $"{Table.Rounded(response.CoolingPerDegree)} for each above, which explains {response.RSquared * 100:0}% of the variance between days.";
        }
    }

    /// <param name="diagnosis">The series' description.</param>
    /// <param name="withCurves">False where charts show the shapes and correlations instead.</param>
    public static IEnumerable<Table> Tables(Diagnosis diagnosis, bool withCurves)
    {
        yield return FitSummary.Tests(diagnosis.Tests);
        if (withCurves)
        {
            yield return Titled(
                "Autocorrelation",
                ["lag", "acf", "pacf"],
                diagnosis.PartialAutocorrelations.Select(
                    (partial, i) => new object?[] { i + 1, diagnosis.Autocorrelations[i], partial }
                )
            );
            yield return Titled(
                "Daily shape",
                ["hour", "working day", "day off"],
                diagnosis.DailyShape.Select(hour =>
                    new object?[]
                    {
                        $"{hour.Hour:00}:00",
                        hour.HasWorkingDayLoad ? hour.WorkingDayLoad : null,
                        hour.HasDayOffLoad ? hour.DayOffLoad : null,
                    }
                )
            );
            yield return Titled(
                "Weekly shape",
                ["day", "load"],
                diagnosis.WeeklyShape.Select(day => new object?[] { Weekday(day.Weekday), day.Load })
            );
        }

        yield return Titled(
            "Growth of the mean daily peak over a year earlier, %",
            ["year", .. s_names.AbbreviatedMonthNames[..12], "mean"],
            diagnosis.Growth.Select(GrowthRow)
        );
        yield return Titled(
            "Lags, by correlation with the load",
            ["input", "hours", "correlation"],
            diagnosis.Lags.Take(LagsShown).Select(lag => new object?[] { lag.Input, lag.LagHours, lag.Correlation })
        );
        yield return Titled(
            $"Readings furthest outside the 5-95% bands ({diagnosis.OutlierBands.Count(hour => hour.Outside):N0} of the last {diagnosis.OutlierBands.Count:N0} lie outside)",
            ["hour", "load", "low", "high"],
            diagnosis
                .OutlierBands.Where(hour => hour.Outside)
                .OrderByDescending(hour => Math.Max(hour.Low - hour.Load, hour.Load - hour.High))
                .Take(OutliersShown)
                .Select(hour => new object?[] { Stamp(diagnosis, hour), hour.Load, hour.Low, hour.High })
        );
    }

    private static IEnumerable<object> Page(Diagnosis diagnosis) =>
        ["", .. Sentences(diagnosis), .. Tables(diagnosis, withCurves: true)];

    private static string Stamp(Diagnosis diagnosis, HourBand hour) =>
        Zones.Parse(diagnosis.Series.TimeZone).Stamp(hour.StartTime.ToInstant());

    private static Table Titled(string title, string[] columns, IEnumerable<object?[]> rows) =>
        new(columns, rows) { Title = title };

    // As decimals, which keep their one place where a double would be drawn with five digits.
    private static object?[] GrowthRow(YearGrowth year) =>
        [
            year.Year,
            .. Enumerable
                .Range(1, 12)
                .Select(number =>
                    year.Months.FirstOrDefault(month => month.Month == number) is { } month
                        ? (object)Tenths(month.GrowthPercent)
                        : null
                ),
            Tenths(year.GrowthPercent),
        ];

    private static decimal Tenths(double value) => (decimal)Math.Round(Math.Clamp(value, -1e15, 1e15), 1) + 0.0m;

    private sealed record Fact(string Section, string Name, double Value)
    {
        public double? PValue { get; init; }

        public string? Note { get; init; }
    }
}
