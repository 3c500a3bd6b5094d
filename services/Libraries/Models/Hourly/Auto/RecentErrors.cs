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

    private const float Fade = 0.87f;

    /// <param name="errors">Each earlier day's, the newest first, and NaN for a day that was not forecast.</param>
    /// <param name="features">The day's features, for the kinds of day.</param>
    public static RecentErrors Of(ReadOnlySpan<Profile> errors, DayFeatures features)
    {
        Profile yesterday = 0,
            lastWeek = 0,
            mean = 0,
            like = 0;
        float weight = 1 - Fade,
            likeWeight = 0.05f;
        for (var lag = 1; lag <= errors.Length; lag++, weight *= Fade)
        {
            if (float.IsNaN(errors[lag - 1][0]))
            {
                continue;
            }

            var error = errors[lag - 1].Clamp(-Largest, Largest);
            (yesterday, lastWeek, mean) = (
                lag == 1 ? error : yesterday,
                lag == 7 ? error : lastWeek,
                mean + (weight * error)
            );
            if (features.Kind(lag).IsOff == features.Kind(0).IsOff)
            {
                (like, likeWeight) = (like + (weight * error), likeWeight + weight);
            }
        }

        return new(yesterday, lastWeek, mean, like * (1 / likeWeight));
    }

    /// <summary>Writes the terms from which the error of the expert's new opinion is predicted.</summary>
    public void Describe(in Opinion opinion, Span<Profile> terms)
    {
        ReadOnlySpan<Profile> all =
        [
            Like,
            Mean,
            Yesterday,
            Yesterday.Mean,
            Yesterday[23],
            0.5f * LastWeek,
            2 * (Mean - Mean.Smooth()),
            opinion.Disagreement,
            0.2f * opinion.Blend,
        ];
        all.CopyTo(terms);
    }
}
