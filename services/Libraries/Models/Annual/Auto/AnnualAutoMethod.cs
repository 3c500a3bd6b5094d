using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual.Auto;

/// <summary>The default. It combines, because a few dozen years cannot tell which one method is best.</summary>
internal sealed class AnnualAutoMethod : IAnnualMethod
{
    /// <summary>With fewer years, the spread of the changes is itself a guess.</summary>
    private const int ComfortableYears = 10;

    public string Name => "auto";

    public string Summary =>
        "Averages three cautious extensions of recent growth, with intervals that allow for a wrong trend.";

    public IReadOnlyList<Setting> Settings => [];

    public int YearsNeeded(MethodSettings settings) => CombinedGrowth.FewestYears;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var rule = new CombinedGrowth(
            new()
            {
                Parts =
                {
                    new SavedGrowthPart
                    {
                        Name = "damped increase",
                        Damping = 0.95,
                        Shrinkage = 1,
                    },
                    new SavedGrowthPart
                    {
                        Name = "steady increase",
                        Damping = 1,
                        Shrinkage = 2,
                    },
                    new SavedGrowthPart
                    {
                        Name = "damped growth rate",
                        Damping = 0.9,
                        Shrinkage = 1,
                        Compounds = true,
                    },
                },
            }
        );
        var parts = rule.PartsFor(load);
        return new(
            rule,
            new()
            {
                Formula = $"y(t+h) = the mean of: {string.Join(", ", parts.Select(part => part.Name))}",
                Parameters = [.. parts.Select(part => (part.Name, Describe(part, load)))],
                Parts = [.. parts.Select(part => (part.Name, 1.0 / parts.Count))],
                Findings = [.. Findings(load)],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) =>
        new CombinedGrowth(SavedAnnualAuto.Parser.ParseFrom(saved));

    private static string Describe(SavedGrowthPart part, double[] load)
    {
        var (level, growth) = CombinedGrowth.Start(part, load);
        var pace = part.Compounds ? $"{100 * (Math.Exp(growth) - 1):G4}%" : Notation.Show(growth);
        return $"{pace} a year from {Notation.Show(level)}{(part.Damping < 1 ? $", damped by {part.Damping} a year" : "")}";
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
    }
}
