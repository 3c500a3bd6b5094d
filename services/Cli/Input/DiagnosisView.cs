using System.Globalization;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>Lays out diagnoses as sentences and tables for people.</summary>
internal static class DiagnosisView
{
    private const int LagsShown = 12;
    private const int OutliersShown = 10;

    /// <summary>Well inside the range of a decimal.</summary>
    private const double LargestGrowthShown = 1e15;

    private static readonly DateTimeFormatInfo s_names = CultureInfo.InvariantCulture.DateTimeFormat;

    public static IEnumerable<object> Page(IEnumerable<FileAccount> files, IEnumerable<Diagnosis> diagnoses)
    {
        var page = new List<object>(files.Select(file => $"{file.Name}: {file.RowCount:N0} rows of {Account(file)}."));
        foreach (var diagnosis in diagnoses.Where(diagnosis => diagnosis.Completeness is not null))
        {
            page.Add("");
            page.AddRange(Sentences(diagnosis));
            page.AddRange(Tables(diagnosis, withCurves: true).Where(table => table.Rows.Any()));
        }

        return page;
    }

    /// <summary>How a file was read, in a line.</summary>
    public static string Account(FileAccount file)
    {
        var header = file.HeaderRow == 0 ? "no header" : $"header in row {file.HeaderRow}";
        var columns = string.Join(", ", file.Columns.Select(column => $"{column.Role} from '{column.Name}'"));
        return $"{file.Format}; {header}; {columns}; {file.Times}";
    }

    /// <summary>The short name of a day of the week, counted from 1 for Monday.</summary>
    public static string Weekday(int number) => s_names.GetAbbreviatedDayName((DayOfWeek)(number % 7));

    public static string TimeOf(HourBand hour, Diagnosis diagnosis) =>
        Zones.Parse(diagnosis.Series.TimeZone).Stamp(hour.StartTime.ToInstant());

    /// <summary>Such as <c>24 years from 1996 to 2019</c>.</summary>
    public static string Span(Diagnosis diagnosis)
    {
        var extent = diagnosis.Completeness;
        var steps = $"{extent.StepCount:N0} {Words.Of(diagnosis.Series.Resolution)}s";
        if (extent.StartTime is null)
        {
            return $"{steps} from {extent.FirstYear} to {extent.FirstYear + extent.StepCount - 1}";
        }

        var zone = Zones.Parse(diagnosis.Series.TimeZone);
        var start = extent.StartTime.ToInstant();
        var end = extent.EndTime.ToInstant();
        return diagnosis.Series.Resolution == Resolution.Day
            ? $"{steps} from {zone.DateOf(start).Iso()} to {zone.DateOf(end).PlusDays(-1).Iso()}"
            : $"{steps} from {zone.Stamp(start)} to {zone.Stamp(end)} ({diagnosis.Series.TimeZone})";
    }

    /// <summary>Its span, its gaps, its range and, where it is known, its response to temperature.</summary>
    public static IEnumerable<string> Sentences(Diagnosis diagnosis)
    {
        var extent = diagnosis.Completeness;
        var unit = diagnosis.Series.Unit == "" ? "" : $" {diagnosis.Series.Unit}";
        var inputs = extent.InputPercents.Select(input => $"; {input.Name} is known for {input.Value:0.#}%");
        yield return $"{diagnosis.Series.Id}: {Span(diagnosis)}.";
        yield return $"{Gaps(extent)}{string.Concat(inputs)}.";
        yield return $"Load runs from {Table.Rounded(extent.Minimum)} to {Table.Rounded(extent.Maximum)}{unit}, "
            + $"with a mean of {Table.Rounded(extent.Mean)}.";
        if (diagnosis.TemperatureResponse is { } response)
        {
            yield return $"On working days it changes by {Table.Rounded(response.HeatingPerDegree)}{unit} "
                + $"for each degree below {response.BalanceCelsius} °C "
                + $"and by {Table.Rounded(response.CoolingPerDegree)} for each above, "
                + $"which explains {response.RSquared * 100:0}% of the variance between days.";
        }
    }

    /// <param name="diagnosis">The series' description.</param>
    /// <param name="withCurves">False where charts show the shapes and correlations instead.</param>
    public static IEnumerable<Table> Tables(Diagnosis diagnosis, bool withCurves)
    {
        yield return FitSummary.Tests(diagnosis.Tests);
        if (withCurves)
        {
            yield return Autocorrelations(diagnosis).Titled("Autocorrelation");
            yield return DailyShape(diagnosis).Titled("Daily shape");
            yield return WeeklyShape(diagnosis).Titled("Weekly shape");
        }

        yield return Growth(diagnosis).Titled("Growth of the mean daily peak over a year earlier, %");
        yield return Lags(diagnosis).Titled("Lags, by correlation with the load");
        yield return Outliers(diagnosis);
    }

    private static string Gaps(Completeness extent)
    {
        var percent = 100.0 * extent.MissingCount / extent.StepCount;
        return extent.MissingCount == 0
            ? "None is missing"
            : $"{extent.MissingCount:N0} missing ({percent:0.####}%), at most {extent.LongestGap:N0} in a row";
    }

    private static Table Autocorrelations(Diagnosis diagnosis) =>
        Table.Of(["lag", "acf", "pacf"], diagnosis.PartialAutocorrelations.Index(), partial =>
            [partial.Index + 1, diagnosis.Autocorrelations[partial.Index], partial.Item]
        );

    private static Table DailyShape(Diagnosis diagnosis) =>
        Table.Of(["hour", "working day", "day off"], diagnosis.DailyShape, hour =>
            [
                $"{hour.Hour:00}:00",
                Table.Optional(hour.HasWorkingDayLoad, hour.WorkingDayLoad),
                Table.Optional(hour.HasDayOffLoad, hour.DayOffLoad),
            ]
        );

    private static Table WeeklyShape(Diagnosis diagnosis) =>
        Table.Of(["day", "load"], diagnosis.WeeklyShape, day => [Weekday(day.Weekday), day.Load]);

    private static Table Lags(Diagnosis diagnosis) =>
        Table.Of(["input", "hours", "correlation"], diagnosis.Lags.Take(LagsShown), lag =>
            [lag.Input, lag.LagHours, lag.Correlation]
        );

    private static Table Outliers(Diagnosis diagnosis)
    {
        var outside = diagnosis.OutlierBands.Where(hour => hour.Outside).ToList();
        var furthest = outside.OrderByDescending(hour => Math.Max(hour.Low - hour.Load, hour.Load - hour.High));
        var table = Table.Of(["hour", "load", "low", "high"], furthest.Take(OutliersShown), hour =>
            [TimeOf(hour, diagnosis), hour.Load, hour.Low, hour.High]
        );
        var share = $"{outside.Count:N0} of the last {diagnosis.OutlierBands.Count:N0} lie outside";
        return table.Titled($"Readings furthest outside the 5-95% bands ({share})");
    }

    private static Table Growth(Diagnosis diagnosis) =>
        Table.Of(["year", .. s_names.AbbreviatedMonthNames[..12], "mean"], diagnosis.Growth, year =>
        {
            var months = new object?[12];
            foreach (var month in year.Months)
            {
                months[month.Month - 1] = Tenths(month.GrowthPercent);
            }

            return [year.Year, .. months, Tenths(year.GrowthPercent)];
        });

    /// <summary>As a decimal with one place, which it keeps where a double would be drawn with five digits.</summary>
    private static decimal Tenths(double value) =>
        (decimal)Math.Round(Math.Clamp(value, -LargestGrowthShown, LargestGrowthShown), 1) + 0.0m;
}
