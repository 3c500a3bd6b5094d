namespace Forecasting.Models;

/// <summary>The experts' errors on the days before one, on that day's scale.</summary>
/// <param name="Yesterday">The last day's.</param>
/// <param name="LastWeek">Those of seven days before.</param>
/// <param name="Mean">A mean of the last two weeks that favours the newest days.</param>
/// <param name="Like">The same over days that are worked, or not, as this one is.</param>
/// <param name="Size">The like mean of their sizes.</param>
internal readonly record struct RecentErrors(Profile Yesterday, Profile LastWeek, Profile Mean, Profile Like, float Size)
{
    private const float Fade = 0.87f;

    /// <summary>No error counts for more than this, so that one bad reading cannot steer the days after it.</summary>
    public const float Largest = 2;

    public static RecentErrors Before(DayTable table, int row, ReadOnlySpan<Profile> forecasts, LoadScale scale)
    {
        Profile yesterday = 0, lastWeek = 0, mean = 0, like = 0;
        float weight = 1 - Fade, likeWeight = 0.05f, size = 0;
        for (var lag = 1; lag <= AutoState.Days; lag++, weight *= Fade)
        {
            if (row - lag > DayTable.Past || float.IsNaN(forecasts[row - lag][0]))
            {
                continue;
            }

            var error = (scale.Forward(table.Load[row - lag]) - scale.Forward(forecasts[row - lag])).Clamp(-Largest, Largest);
            (yesterday, lastWeek) = (lag == 1 ? error : yesterday, lag == 7 ? error : lastWeek);
            (mean, size) = (mean + (weight * error), size + (weight * error.Abs().Mean));
            if (table.Kinds[row - lag].IsOff == table.Kinds[row].IsOff)
            {
                (like, likeWeight) = (like + (weight * error), likeWeight + weight);
            }
        }

        return new(yesterday, lastWeek, mean, like * (1 / likeWeight), size);
    }
}
