using Forecasting.Models.Methods;
using Forecasting.Models.Numerics;
using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hourly.Borrowing;

/// <summary>A longer series that resembles a new one.</summary>
/// <param name="Hours">Its screened hours, which end where the new series does.</param>
/// <param name="Shared">The hours that both have.</param>
/// <param name="Weight">Its share of the borrowed load.</param>
internal sealed record Donor(HourlySeries Hours, Comparable Shared, double Weight)
{
    /// <summary>Each one looked at may have to be fetched.</summary>
    private const int MostCandidates = 30;

    private const int MostDonors = 5;

    /// <summary>A donor must have load in this share of the new series' hours.</summary>
    private const double LeastShared = 0.8;

    /// <summary>Keeps the weight of an exact copy finite.</summary>
    private const double LeastDistance = 1e-6;

    /// <summary>A donor is older by at least this, and by the new series' own length.</summary>
    private static readonly Duration s_leastOlder = Duration.FromDays(8 * NodaConstants.DaysPerWeek);

    /// <summary>
    /// The nearest few, weighted by the inverse of their distances. Nothing after the new series' end is read.
    /// </summary>
    public static List<Donor> For(
        HourlySeries own,
        Comparable target,
        Func<double[], Comparable> compare,
        FitContext context
    )
    {
        var beginsBy = own.Start - Duration.Max(s_leastOlder, own.LoadEnd - own.Start);
        var nearest = context
            .Donors(beginsBy)
            .Where(other =>
                other.Info.Id != own.Info.Id && other.Info.Zone.Id == own.Info.Zone.Id && other.LoadStart <= beginsBy
            )
            .Take(MostCandidates)
            .Select(other =>
                other.Slice(other.IndexOf(beginsBy - BorrowedPast.Longest), other.IndexOf(own.LoadEnd)).ToHours()
            )
            .Where(other => Suits(own, other))
            .OrderBy(other => compare(SharedLoad(own, other)).DistanceTo(target))
            .Take(MostDonors)
            .Select(other => LevelShifts.OnNewestLevel(Screener.Screen(other).Series))
            .Where(other => Suits(own, other))
            .Select(other => new Donor(other, compare(SharedLoad(own, other)), Weight: 0))
            .Select(donor => donor with { Weight = 1 / (LeastDistance + donor.Shared.DistanceTo(target)) })
            .ToList();
        var total = nearest.Sum(donor => donor.Weight);
        return nearest.ConvertAll(donor => donor with { Weight = donor.Weight / total });
    }

    /// <summary>The weighted mean of what the donors know, or NaN.</summary>
    public static double Mean(List<Donor> donors, Func<Donor, double> valueOf)
    {
        var sum = 0.0;
        var weights = 0.0;
        foreach (var donor in donors)
        {
            var value = valueOf(donor);
            if (double.IsFinite(value))
            {
                sum += donor.Weight * value;
                weights += donor.Weight;
            }
        }

        return sum / weights;
    }

    private static double[] SharedLoad(HourlySeries own, HourlySeries other)
    {
        var first = other.IndexOf(own.Start);
        return [.. own.Load.Select((load, hour) => double.IsNaN(load) ? load : other.Load.At(first + hour))];
    }

    private static bool Suits(HourlySeries own, HourlySeries other)
    {
        var shared = SharedLoad(own, other);
        var lacksWeather =
            own.Inputs.ContainsKey(InputNames.Temperature) && !other.Inputs.ContainsKey(InputNames.Temperature);
        return !lacksWeather
            && shared.Count(double.IsFinite) >= LeastShared * own.Load.Count(double.IsFinite)
            && Comparable.SizeOf(shared) > 0;
    }
}
