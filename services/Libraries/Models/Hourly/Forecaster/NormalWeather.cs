using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>What stands in for missing weather: the history's mean for that hour within a week of the date, or else the last week's.</summary>
internal sealed class NormalWeather(SavedNormalWeather saved)
{
    private const int Days = 366;
    private const int Reach = 7;

    /// <summary>Fewer days than this are a spell of weather, not a normal.</summary>
    private const int FewestDays = 4;

    public SavedNormalWeather Saved => saved;

    /// <summary>How far the weather usually is from normal.</summary>
    public double Deviation => saved.Deviation;

    public static NormalWeather Of(HourlyWindow history, string input)
    {
        var values = history.Input(input);
        var (sums, counts, cells) = (new double[Days * 24], new int[Days * 24], new int[values.Length]);
        for (var t = 0; t < values.Length; t++)
        {
            cells[t] =
                t > 0 && history.Day(t) == history.Day(t - 1)
                    ? cells[t - 1] - history.Hour(t - 1) + history.Hour(t)
                    : Cell(history, t);
            if (double.IsFinite(values[t]))
            {
                sums[cells[t]] += values[t];
                counts[cells[t]]++;
            }
        }

        var saved = new SavedNormalWeather { Input = input };
        for (var cell = 0; cell < sums.Length; cell++)
        {
            var (sum, count) = (0.0, 0);
            for (var day = -Reach; day <= Reach; day++)
            {
                var near = (cell + (day * 24) + sums.Length) % sums.Length;
                (sum, count) = (sum + sums[near], count + counts[near]);
            }

            saved.Means.Add(count >= FewestDays ? (float)(sum / count) : float.NaN);
        }

        var (squares, known) = (0.0, 0);
        for (var t = 0; t < values.Length; t++)
        {
            var anomaly = values[t] - saved.Means[cells[t]];
            (squares, known) = double.IsFinite(anomaly) ? (squares + (anomaly * anomaly), known + 1) : (squares, known);
        }

        saved.Deviation = known > 0 ? Math.Sqrt(squares / known) : 0;
        return new(saved);
    }

    /// <summary>The stand-in for an hour of a window, or NaN when there is none.</summary>
    public double At(HourlyWindow window, int index)
    {
        if (saved.Means[Cell(window, index)] is var mean && float.IsFinite(mean))
        {
            return mean;
        }

        var values = window.Input(saved.Input);
        var (sum, count) = (0.0, 0);
        for (var t = window.Origin - 1; t >= 0 && count < Reach; t--)
        {
            (sum, count) =
                window.Hour(t) == window.Hour(index) && double.IsFinite(values[t])
                    ? (sum + values[t], count + 1)
                    : (sum, count);
        }

        return sum / count;
    }

    private static int Cell(HourlyWindow window, int index) =>
        ((window.Date(index).DayOfYear - 1) * 24) + window.Hour(index);
}
