using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Backtesting;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using NodaTime;

namespace Forecasting.Testing.Reference;

/// <summary>
/// Published load of zones, substations or finer steps, which lies beside the checkout, with its test span.
/// </summary>
public sealed record DistributionSet(string Name, string Zone, string Holidays, int Minutes, DateInterval Test)
{
    public static DistributionSet Victoria { get; } =
        new("victoria", "Australia/Melbourne", "AU-VIC", 30, new(new(2014, 1, 1), new(2014, 12, 31)));

    public static DistributionSet Stentaway { get; } =
        new("stentaway", "Europe/London", "GB-ENG", 30, new(new(2019, 7, 3), new(2020, 7, 2)));

    public static DistributionSet Liander { get; } =
        new("liander", "Europe/Amsterdam", "NL", 15, new(new(2020, 12, 1), new(2021, 1, 27)));

    /// <summary>Each day of the test span from its midnight, with one fit on what precedes it.</summary>
    public BacktestPlan DayAhead =>
        new()
        {
            First = Test.Start,
            Last = Test.End,
            Rolling = new(),
        };

    /// <summary>
    /// The mean absolute error in % of the mean absolute load, and the band's coverage, against load as published.
    /// </summary>
    public static (double Error, double Coverage) Score(HourlySeries series, MethodRun run)
    {
        List<Outcome> outcomes =
        [
            .. from forecast in run.Forecasts.Select(issue => (HourlyForecast)issue.Forecast)
            from step in Enumerable.Range(0, forecast.Load.Length)
            let actual = series.Load.ElementAtOrDefault(series.IndexOf(forecast.Start) + step)
            where double.IsFinite(actual)
            select new Outcome(actual, forecast.Load[step], forecast.QuantilesAt(step).ToArray()),
        ];
        var scores = Scores.Of(outcomes, QuantileLevels.Default)!;
        return (
            100 * scores.Accuracy.Mae / outcomes.Average(outcome => Math.Abs(outcome.Actual)),
            scores.CoveragePercent!.Value
        );
    }

    /// <summary>Skips the running test when the file is absent.</summary>
    /// <param name="inputs">Columns to use besides the temperature.</param>
    public List<HourlySeries> Read(params string[] inputs)
    {
        var file = SourceFile.Of(Name, V1.FileRole.Load, File.ReadAllBytes(Repository.Data($"grid/{Name}.csv.gz")));
        var options = new V1.ReadOptions
        {
            TimeZone = Zone,
            Calendar = new() { HolidayCodes = { Holidays } },
            Columns = { inputs.Select(name => new V1.ColumnRole { Role = "input", Name = name }) },
            StepMinutes = Minutes,
            DeferScreening = true,
        };
        return
        [
            .. Reader.Read([file], options, Limits.Default, default).Series.Select(read => (HourlySeries)read.Series),
        ];
    }
}
