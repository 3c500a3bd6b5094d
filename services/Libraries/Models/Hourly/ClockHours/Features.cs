using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using static NodaTime.NodaConstants;
using Kind = Forecasting.Models.Saved.SavedFeature.Types.Kind;

namespace Forecasting.Models.Hourly.ClockHours;

/// <summary>The regressors of Najibi et al. (2022).</summary>
internal static class Features
{
    /// <summary>52 weeks in hours, which keeps the weekday.</summary>
    public const int Year = 364 * HoursPerDay;

    /// <summary>How many weeks further back a forecast looks for a lag that is missing.</summary>
    public const int StandInWeeks = 3;

    /// <summary>
    /// The share of the training hours for which a feature must be known, if it is one that can be done without.
    /// </summary>
    private const double LeastKnownShare = 0.7;

    /// <summary>
    /// The paper always uses price. A spot price is too spiky for its formula to forecast, and the errors pass into the
    /// load.
    /// </summary>
    public static Setting UsePrice { get; } =
        new(
            "use-price",
            "false",
            "Whether price is a feature, as in the paper: true or false. Price is forecast either way."
        );

    public static IReadOnlyList<SavedFeature> Ratios { get; } =
    [
        .. new[] { HoursPerDay, Year, 2 * Year }.Select(lag => new SavedFeature { Kind = Kind.ScaledLoad, Lag = lag }),
        new() { Lag = 1 },
    ];

    /// <remarks>
    /// The paper multiplies each year's lag by the growth since. Standardizing a column undoes any such factor, so it
    /// is left out.
    /// </remarks>
    public static IReadOnlyList<SavedFeature> Conditions { get; } =
    [
        .. new[] { 1, HoursPerDay, Year, 2 * Year }.Select(lag => new SavedFeature { Lag = lag }),
        .. new[] { InputNames.Price, InputNames.Temperature, InputNames.Humidity }.SelectMany(input =>
            new[] { 1, HoursPerDay }.Select(lag => new SavedFeature
            {
                Kind = Kind.Input,
                Input = input,
                Lag = lag,
            })
        ),
        new() { Kind = Kind.WorkingDay },
        new() { Kind = Kind.NormalConditions },
    ];

    /// <summary>The features wanted, without the inputs and the years that the history lacks.</summary>
    public static List<SavedFeature> Available(IEnumerable<SavedFeature> wanted, HourlyWindow history, int[] hours)
    {
        var read = Array.FindAll(hours, t => double.IsFinite(history.Load[t]));
        return [.. wanted.Where(feature => !IsOptional(feature) || IsMostlyKnown(feature))];

        bool IsMostlyKnown(SavedFeature feature) =>
            read.Count(t => double.IsFinite(Value(feature, history, t, standInWeeks: 0)))
            >= LeastKnownShare * read.Length;
    }

    /// <summary>Whether a fit can do without a feature: an input, or the load of an earlier year.</summary>
    public static bool IsOptional(SavedFeature feature) => feature.Kind == Kind.Input || feature.Lag >= Year;

    public static double[] Row(IReadOnlyList<SavedFeature> features, HourlyWindow window, int index, int standInWeeks)
    {
        var row = new double[features.Count];
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = Value(features[i], window, index, standInWeeks);
        }

        return row;
    }

    /// <summary>A lag; or, if it is missing, the same hour of one of the weeks before.</summary>
    public static double LagOrEarlier(
        this HourlyWindow window,
        ReadOnlySpan<double> column,
        int index,
        int lag,
        int standInWeeks
    )
    {
        var value = double.NaN;
        for (var weeks = 0; weeks <= standInWeeks && !double.IsFinite(value) && column.Length > 0; weeks++)
        {
            value = window.Lag(column, index, lag + (weeks * HoursPerWeek));
        }

        return value;
    }

    public static string Name(SavedFeature feature)
    {
        var lag = feature.Lag < Year ? $"{feature.Lag}" : $"{feature.Lag / HoursPerDay}d";
        return feature.Kind switch
        {
            Kind.Load => $"L(t-{lag})",
            Kind.ScaledLoad => $"L(t-{lag})·L(t-1)/L(t-1-{lag})",
            Kind.Input => $"{feature.Input}(t-{lag})",
            Kind.WorkingDay => "working day",
            _ => "normal conditions",
        };
    }

    private static double Value(SavedFeature feature, HourlyWindow window, int index, int standInWeeks)
    {
        return feature.Kind switch
        {
            Kind.Load => Load(feature.Lag),
            Kind.ScaledLoad => Load(feature.Lag + 1) is > 0 and var divisor
                ? Load(feature.Lag) * Load(1) / divisor
                : double.NaN,
            Kind.Input => window.LagOrEarlier(window.Input(feature.Input), index, feature.Lag, standInWeeks),
            Kind.WorkingDay => window.Calendar.IsWorkingDay(window.Date(index)) ? 1 : 0,
            _ => window.Info.IsAbnormal(window.TimeAt(index)) ? 0 : 1,
        };

        double Load(int lag) => window.LagOrEarlier(window.Load, index, lag, standInWeeks);
    }
}
