using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>Lays out diagnoses as one fact a row, for programs.</summary>
internal static class DiagnosisFacts
{
    public static Table Of(
        IEnumerable<FileAccount> files,
        IEnumerable<Finding> findings,
        IEnumerable<Diagnosis> diagnoses
    )
    {
        var described = diagnoses.Where(diagnosis => diagnosis.Completeness is not null);
        var facts = files.Select(FactOf).Concat(findings.Select(FactOf)).Concat(described.SelectMany(FactsOf));
        return Table.Of(["series", "section", "name", "value", "p_value", "note"], facts, fact =>
            [fact.Series, fact.Section, fact.Name, fact.Value, fact.PValue, fact.Note]
        );
    }

    private static Fact FactOf(FileAccount file) =>
        new("file", file.Name, file.RowCount) { Note = DiagnosisView.Account(file) };

    private static Fact FactOf(Finding finding) =>
        new(Words.Of(finding.Severity), finding.Code, Value: null)
        {
            Series = finding.SeriesId,
            Note = FlagWording.Of(finding.Message),
        };

    private static IEnumerable<Fact> FactsOf(Diagnosis diagnosis)
    {
        IEnumerable<Fact> facts =
        [
            .. Extent(diagnosis),
            .. diagnosis.Tests.Select(FactOf),
            .. Shapes(diagnosis),
            .. Temperature(diagnosis.TemperatureResponse),
            .. diagnosis.Growth.SelectMany(Growth),
            .. diagnosis.Lags.Select(lag => new Fact(
                "lag correlation",
                $"{lag.Input} {lag.LagHours}h",
                lag.Correlation
            )),
            .. diagnosis.OutlierBands.Where(hour => hour.Outside).Select(hour => Outlier(hour, diagnosis)),
            .. Correlograms(diagnosis),
        ];
        return facts.Select(fact => fact with { Series = diagnosis.Series.Id });
    }

    private static IEnumerable<Fact> Extent(Diagnosis diagnosis)
    {
        var extent = diagnosis.Completeness;
        return
        [
            new("completeness", "steps", extent.StepCount) { Note = DiagnosisView.Span(diagnosis) },
            new("completeness", "missing", extent.MissingCount),
            new("completeness", "longest gap", extent.LongestGap),
            .. extent.InputPercents.Select(input => new Fact("completeness", $"{input.Name} percent", input.Value)),
            new("load", "minimum", extent.Minimum),
            new("load", "mean", extent.Mean),
            new("load", "maximum", extent.Maximum),
        ];
    }

    private static Fact FactOf(TestResult test) =>
        new("test", test.Name, test.Statistic)
        {
            PValue = Table.Optional(test.HasPValue, test.PValue),
            Note = test.Conclusion,
        };

    private static IEnumerable<Fact> Shapes(Diagnosis diagnosis)
    {
        foreach (var hour in diagnosis.DailyShape.Where(hour => hour.HasWorkingDayLoad))
        {
            yield return new("daily shape, working day", $"{hour.Hour:00}:00", hour.WorkingDayLoad);
        }

        foreach (var hour in diagnosis.DailyShape.Where(hour => hour.HasDayOffLoad))
        {
            yield return new("daily shape, day off", $"{hour.Hour:00}:00", hour.DayOffLoad);
        }

        foreach (var day in diagnosis.WeeklyShape)
        {
            yield return new("weekly shape", DiagnosisView.Weekday(day.Weekday), day.Load);
        }
    }

    private static IEnumerable<Fact> Temperature(TemperatureResponse? response)
    {
        if (response is not null)
        {
            yield return new("temperature", "balance celsius", response.BalanceCelsius);
            yield return new("temperature", "heating per degree", response.HeatingPerDegree);
            yield return new("temperature", "cooling per degree", response.CoolingPerDegree);
            yield return new("temperature", "r squared", response.RSquared);
        }
    }

    private static IEnumerable<Fact> Growth(YearGrowth year)
    {
        yield return new("growth percent", $"{year.Year}", year.GrowthPercent);
        foreach (var month in year.Months)
        {
            yield return new("growth percent", $"{year.Year}-{month.Month:00}", month.GrowthPercent);
        }
    }

    private static Fact Outlier(HourBand hour, Diagnosis diagnosis) =>
        new("outlier", DiagnosisView.TimeOf(hour, diagnosis), hour.Load)
        {
            Note = $"outside the 5-95% band, {hour.Low:G7} to {hour.High:G7}",
        };

    /// <summary>Only an annual series has both. An hourly one's week of lags would swamp the other facts.</summary>
    private static IEnumerable<Fact> Correlograms(Diagnosis diagnosis)
    {
        if (diagnosis.PartialAutocorrelations.Count == 0)
        {
            return [];
        }

        var plain = diagnosis.Autocorrelations.Select((value, index) => new Fact("acf", $"{index + 1}", value));
        var partial = diagnosis.PartialAutocorrelations.Select(
            (value, index) => new Fact("pacf", $"{index + 1}", value)
        );
        return plain.Concat(partial);
    }

    private sealed record Fact(string Section, string Name, double? Value)
    {
        public string? Series { get; init; }

        public double? PValue { get; init; }

        public string? Note { get; init; }
    }
}
