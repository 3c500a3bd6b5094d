using Forecasting.Models.Methods;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>What the experts learn from: rows for each day of a history.</summary>
/// <param name="Rows">The features, with each hour's departure from the reference as the target.</param>
/// <param name="Steps">The step expert's targets.</param>
/// <param name="Shared">How many of the features the networks read.</param>
internal sealed record AutoExamples(DayRows Rows, Profile[] Steps, int Shared)
{
    /// <summary>A day is learnt from once it has this many days with load before it.</summary>
    public const int LeadInDays = 7;

    private const int FewestDays = 7;
    private const float HalfLifeYears = 6;

    /// <summary>A holiday is learnt as this many days, since holidays are few and watched closely.</summary>
    private const float HolidayEmphasis = 3;

    /// <summary>A holiday says little about the response to weather.</summary>
    private const float HolidayResponseWeight = 0.1f;

    /// <summary>Fits the layout's response to weather, which the features need, and makes the rows. Null if too few days are of use.</summary>
    public static AutoExamples? Gather(SavedAutoLayout layout, HourlyWindow window, FitContext context)
    {
        if (layout.Knots.Count > 0)
        {
            if (
                Walk(layout, window, DayFeatures.ResponseOf, HolidayResponseWeight, context.Cancellation)
                is not { Rows: var changes }
            )
            {
                return null;
            }

            layout.WeatherResponse = Expert.Pack(
                HourlyRidge.Fit(changes, changes.Targets, new(Hourly: 30, Pooled: 300), context.Parallel)
            );
        }

        return Walk(layout, window, DayFeatures.Of, HolidayEmphasis, context.Cancellation);
    }

    private static AutoExamples? Walk(
        SavedAutoLayout layout,
        HourlyWindow window,
        Func<DayTable, int, DayFeatures> describe,
        float holidayWeight,
        CancellationToken cancellation
    )
    {
        var (first, shared) = (window.Day(0) + LeadInDays, 0);
        var steps = new Profile[Math.Max(0, layout.LastDay - first + 1)];
        DayRows? rows = null;
        for (var day = first; day <= layout.LastDay; day++)
        {
            cancellation.ThrowIfCancellationRequested();
            var table = DayTable.Read(layout, window, day, 1);
            var yesterday = table.Measured[DayTable.Past - 1];
            if (float.IsNaN(yesterday[21]) && float.IsNaN(yesterday[23]) || !table.FillLoad([]))
            {
                continue;
            }

            var features = describe(table, DayTable.Past);
            (rows, shared) = (rows ?? new(steps.Length, features.Values.Length), features.Shared);
            var (load, weights) = table.Lesson(features.Scale, features.Reference);
            if (shared > 0)
            {
                features.See(load);
            }

            rows.Set(day - first, features.Values);
            rows.Targets[day - first] = load - features.Reference;
            steps[day - first] =
                weights.Shift(1, 1) * (WithinDay.Steps(load, features.Earlier(1)[23]) - features.ReferenceSteps);
            rows.Weights[day - first] =
                weights
                * (features.Kind(0).IsHoliday ? holidayWeight : 1)
                * MathF.Pow(0.5f, (layout.LastDay - day) / (365 * HalfLifeYears));
        }

        return rows is { UsefulDays: >= FewestDays } ? new(rows, steps, shared) : null;
    }
}
