using Forecasting.Models.Outlooks;
using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>How a parent's peak or energy has related to the weighted sum of its members' own.</summary>
/// <param name="Factor">The parent's over that sum. It holds any losses too.</param>
/// <param name="Diversity">The spread of the sum over the sum of the spreads: 1 where all move together.</param>
internal readonly record struct Coincidence(double Factor, double Diversity)
{
    /// <summary>The factor is that of the newest years, since the mix of members drifts.</summary>
    public const int Years = 3;

    /// <summary>Fewer changes than this cannot show how far members move together.</summary>
    private const int FewestChanges = 5;

    /// <summary>The mean of the newest ratios that are known, or NaN.</summary>
    public static double FactorOf(IEnumerable<double> ratios) =>
        ratios.Where(double.IsFinite).TakeLast(Years).DefaultIfEmpty(double.NaN).Average();

    /// <summary>
    /// From the members' joint changes since a year earlier. With too few, they are taken to move together.
    /// </summary>
    /// <param name="members">Each member's weighted values, for the same times.</param>
    /// <param name="perYear">The values in a year.</param>
    public static double DiversityOf(IEnumerable<double[]> members, int perYear)
    {
        var changes = members
            .Select(values => values.Skip(perYear).Zip(values, (now, before) => now - before).ToArray())
            .ToList();
        var shared = Enumerable
            .Range(0, changes[0].Length)
            .Where(t => changes.TrueForAll(member => double.IsFinite(member[t])))
            .ToList();
        var apart = changes.Sum(member => shared.Select(t => member[t]).StandardDeviation());
        var together = shared.Select(t => changes.Sum(member => member[t])).StandardDeviation();
        return shared.Count >= FewestChanges && apart > 0 ? together / apart : 1;
    }

    /// <summary>The members that count for a period: those of its middle, which for a year is 1 July.</summary>
    public static List<Membership> MembersIn(Hierarchy hierarchy, string parent, int year, Season period)
    {
        var middle = new LocalDate(year, 1, 1).PlusMonths((period.Offsets.Start.Value + period.Offsets.End.Value) / 2);
        return [.. hierarchy.Under(parent).Where(row => row.Holds(middle))];
    }

    public static ForecastingException Missing(string parent, string reason) =>
        new(
            Codes.MemberMissing,
            $"'{parent}' has no forecast, since {reason}. Correct that, or its rows in the hierarchy."
        );

    /// <summary>Refuses what a forecast from the bottom up would pass over.</summary>
    public static void Check(Hierarchy hierarchy, Assumptions assumptions, QuantileLevels levels)
    {
        var named = assumptions
            .Drivers.Select(row => row.Series)
            .Concat(assumptions.Additions.Select(row => row.Series));
        if (hierarchy.Parents.Intersect(named, Assumptions.Names).FirstOrDefault() is { } parent)
        {
            throw Hierarchy.Refusal(
                Codes.InvalidHierarchy,
                $"The parent '{parent}' is the sum of its members, so it takes no drivers or additions. "
                    + "Give them to a member."
            );
        }

        if (levels.Count < 2 && hierarchy.Parents.Any(id => assumptions.For(id).Rating is not null))
        {
            throw Hierarchy.Refusal(
                Codes.InvalidQuantiles,
                "A parent's rating is judged by its band. Ask for two quantiles or more."
            );
        }
    }

    /// <summary>The standard error of a normal distribution with the same outermost quantiles.</summary>
    public static double DeviationOf(double[] quantiles, QuantileLevels levels) =>
        (quantiles[^1] - quantiles[0]) / (Normal.InvCDF(0, 1, levels.Values[^1]) - Normal.InvCDF(0, 1, levels[0]));

    public static double? ChanceOver(double? rating, double median, double[] quantiles, QuantileLevels levels)
    {
        if (rating is not { } limit)
        {
            return null;
        }

        var deviation = Math.Max(double.Epsilon, DeviationOf(quantiles, levels));
        return 1 - Normal.CDF(median, deviation, limit);
    }

    public double Sum<T>(List<(double Weight, T Value)> members, Func<T, double> valueOf) =>
        Factor * members.Sum(member => member.Weight * valueOf(member.Value));

    /// <summary>
    /// A quantile of the parent: its members' distances from their centres, as far as they do not cancel.
    /// </summary>
    public double Quantile<T>(
        List<(double Weight, T Value)> members,
        Func<T, double> centreOf,
        Func<T, double> quantileOf
    )
    {
        var distance = members.Sum(member =>
            Math.Abs(member.Weight) * (quantileOf(member.Value) - centreOf(member.Value))
        );
        return Sum(members, centreOf) + (Math.Abs(Factor) * Diversity * distance);
    }

    public List<AdditionEffect> Additions<T>(
        List<(double Weight, T Value)> members,
        Func<T, IEnumerable<AdditionEffect>> effectsOf
    )
    {
        var factor = Factor;
        return
        [
            .. members
                .SelectMany(
                    member => effectsOf(member.Value),
                    (member, effect) => (effect.Name, Value: member.Weight * effect.Value)
                )
                .GroupBy(
                    effect => effect.Name,
                    (name, effects) => new AdditionEffect(name, factor * effects.Sum(effect => effect.Value))
                ),
        ];
    }
}
