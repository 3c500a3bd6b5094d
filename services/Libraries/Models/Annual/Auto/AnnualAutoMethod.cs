using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Annual.Auto;

/// <summary>The default. It combines, because a few dozen years cannot tell which one method is best.</summary>
internal sealed class AnnualAutoMethod : IAnnualMethod
{
    /// <summary>With fewer years, the spread of the changes is itself a guess.</summary>
    private const int ComfortableYears = 10;

    /// <summary>Noise is judged on the last so many years, where there are at least a few.</summary>
    private const int NoiseYears = 12;
    private const int FewestYearsForNoise = 5;

    /// <summary>A trend is swamped by swings of at least this share that are worth this many years of it.</summary>
    private const double LeastSwing = 0.03;
    private const double SwampingYears = 3;

    public string Name => "auto";

    public string Summary =>
        "Averages three cautious extensions of recent growth, with intervals that allow for a wrong trend.";

    public IReadOnlyList<Setting> Settings => [];

    /// <summary>Format 2 restates the years before a lasting step.</summary>
    public int FormatVersion => 2;

    public bool TakesDrivers => true;

    public int YearsNeeded(MethodSettings settings) => CombinedGrowth.FewestYears;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        SavedGrowthPart[] all =
        [
            new()
            {
                Name = "damped increase",
                Damping = 0.95,
                Shrinkage = 1,
            },
            new()
            {
                Name = "steady increase",
                Damping = 1,
                Shrinkage = 2,
            },
            new()
            {
                Name = "damped growth rate",
                Damping = 0.9,
                Shrinkage = 1,
                Compounds = true,
            },
        ];
        var rule = new CombinedGrowth(new() { Parts = { all }, RestatesBreaks = true });
        var parts = rule.PartsFor(load);
        var restated = LevelBreaks.Restate(load);
        var report = new ModelReport
        {
            Formula = $"y(t+h) = the mean of: {string.Join(", ", parts.Select(part => part.Name))}",
            Parameters = [.. parts.Select(part => (part.Name, Describe(part, restated)))],
            Parts = [.. parts.Select(part => (part.Name, 1.0 / parts.Count))],
            Findings = [.. Findings(restated)],
        };
        return new(rule, report);
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) =>
        new CombinedGrowth(SavedAnnualAuto.Parser.ParseFrom(saved));

    private static string Describe(SavedGrowthPart part, double[] load)
    {
        var (level, growth) = CombinedGrowth.Start(part, load);
        var pace = part.Compounds ? $"{100 * (Math.Exp(growth) - 1):G4}%" : Notation.Show(growth);
        var damping = part.Damping < 1 ? $", damped by {part.Damping} a year" : "";
        return $"{pace} a year from {Notation.Show(level)}{damping}";
    }

    private static IEnumerable<Finding> Findings(double[] load)
    {
        if (load.Min() <= 0)
        {
            yield return Finding.Info(
                Codes.GrowthRateLeftOut,
                "The series has a zero or negative year, so only amounts are extended, not a rate of growth."
            );
        }

        if (load.Length < ComfortableYears)
        {
            yield return Finding.Warning(
                Codes.ShortHistory,
                $"The trend and its intervals rest on {load.Length} years. "
                    + $"With {ComfortableYears} or more they are much firmer."
            );
        }

        if (NoisyTrend(load) is { } noisy)
        {
            yield return noisy;
        }
    }

    /// <summary>
    /// Warns where one year's swing is worth several years of the trend, as weather makes it in peaks.
    /// </summary>
    private static Finding? NoisyTrend(double[] load)
    {
        double[] recent = [.. load.TakeLast(NoiseYears)];
        if (recent.Length < FewestYearsForNoise || recent.Min() <= 0)
        {
            return null;
        }

        var logs = Array.ConvertAll(recent, Math.Log);
        var swing = Years.Difference(logs).StandardDeviation();
        var trend = MathNet.Numerics.Fit.Line([.. logs.Select((_, year) => (double)year)], logs).B;
        if (swing < LeastSwing || swing < SwampingYears * Math.Abs(trend))
        {
            return null;
        }

        return Finding.Warning(
            Codes.NoisyTrend,
            $"The load swings by {100 * swing:F1}% from year to year, against a trend of {100 * trend:+0.0;-0.0;0.0}% "
                + "a year. One hot or cool year therefore moves this forecast, and its direction says little."
        );
    }
}
