using Forecasting.Models.Hourly.Auto.Features;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>An expert's errors on the days before one, on that day's scale.</summary>
/// <param name="Yesterday">The last day's.</param>
/// <param name="LastWeek">Those of seven days before.</param>
/// <param name="Mean">A mean of the last two weeks that favours the newest days.</param>
/// <param name="Like">The same over days that are worked, or not, as this one is.</param>
internal readonly record struct RecentErrors(Profile Yesterday, Profile LastWeek, Profile Mean, Profile Like)
{
    /// <summary>No error counts for more than this, so that one bad reading cannot steer the days after it.</summary>
    public const float Largest = 2;

    public const int TermCount = 9;

    /// <summary>Each day counts this much less than the one after it.</summary>
    private const float Decay = 0.87f;

    /// <summary>
    /// The weight of an error of zero among the like days, which shrinks their mean when they are few.
    /// </summary>
    private const float PriorWeight = 0.05f;

    /// <param name="errors">Each earlier day's, the newest first, and NaN for a day that was not forecast.</param>
    /// <param name="day">The day, for the kinds of day.</param>
    public static RecentErrors Of(ReadOnlySpan<Profile> errors, ModelledDay day)
    {
        Profile mean = 0;
        Profile like = 0;
        var likeWeight = PriorWeight;
        var weight = 1 - Decay;
        for (var lag = 1; lag <= errors.Length; lag++, weight *= Decay)
        {
            if (!IsKnown(errors[lag - 1]))
            {
                continue;
            }

            var weighted = weight * Bounded(errors[lag - 1]);
            mean += weighted;
            if (day.Kind(lag).IsOff == day.Kind(0).IsOff)
            {
                like += weighted;
                likeWeight += weight;
            }
        }

        return new(Bounded(errors[0]), Bounded(errors[DaysPerWeek - 1]), mean, like * (1 / likeWeight));
    }

    /// <summary>Writes the terms from which the error of the expert's new prediction is predicted.</summary>
    public void WriteTerms(in ExpertPrediction prediction, Span<Profile> terms)
    {
        ReadOnlySpan<Profile> all =
        [
            Like,
            Mean,
            Yesterday,
            Yesterday.Mean,
            Yesterday.Last,
            0.5f * LastWeek,
            2 * (Mean - Mean.Smooth()),
            prediction.Disagreement,
            0.2f * prediction.Blend,
        ];
        all.CopyTo(terms);
    }

    private static bool IsKnown(in Profile error) => !float.IsNaN(error[0]);

    private static Profile Bounded(in Profile error) => IsKnown(error) ? error.Clamp(-Largest, Largest) : 0;
}
